using Multistage.Sampling;
using Multistage.Workloads;
using Lanes = System.Runtime.Intrinsics.Vector512<uint>;

namespace Multistage.Buffered;

/// <summary>Tells from a trial run whether unlimited queues at inputs or sources grow without bound.</summary>
internal sealed class GrowthWatch
{
    // A queue is unstable once its mean over the lanes is so many deviations and packets, twice running. A stable
    // queue, however slow, stays near a half-normal's 1.3 deviations or below.
    private const double GrowingDeviations = 4;
    private const double GrowingLength = 16;
    private const double LeastGrowth = 1.5;

    // A trial that has taken these operations without settling is worth a run at saturation.
    private const double PatientOperations = 5e7;

    // The load must pass the saturation throughput by twice the reach of its interval, at this confidence or more.
    private const double LeastConfidence = 0.95;
    private const double Clearance = 2;

    // What an overloaded network carries counts as its saturation throughput unless this share of it is still too much.
    private const double CheckedShare = 0.93;

    private readonly TrialRun trial;
    private readonly ClockedSystem system;
    private readonly SolveOptions options;
    private readonly bool isProbe;
    private readonly int[] unlimited;

    // By queue: its mean length when it was last seen to be growing.
    private Dictionary<int, double> growing = [];
    private Interval? atFullLoad;

    public GrowthWatch(TrialRun trial, SolveOptions options, bool isProbe)
    {
        this.trial = trial;
        this.options = options;
        this.isProbe = isProbe;
        system = trial.Simulated.System;

        // A queue without a limit refuses nothing, so no packet waits at a source before it.
        bool atSwitches = system.Switches.Buffer is null;
        IEnumerable<int> queues = Enumerable.Range(
            0,
            Stability.IsDecidedByFlows(system.Switches) ? 0 : system.Queues.Length
        );
        unlimited =
        [
            .. queues.Where(queue =>
                system.Queues[queue].Capacity is null && (system.Queues[queue].Stage > 0) == atSwitches
            ),
        ];
    }

    public bool HasQueues => unlimited.Length > 0;

    /// <summary>
    /// Whether the traffic favours no queue, so that on an even wiring all saturate together. A hot sink holds up all
    /// sources alike only if full queues block.
    /// </summary>
    private bool TrafficIsEven =>
        system is { Scenario.OwnDestinations: null, Workload.Failed: [] }
        && system.Scenario.Loads.Distinct().Count() == 1
        && system.Network.Reach[..system.Network.SourceCount].Distinct().Count() == 1
        && (system.Switches.Buffer is not null || system.Scenario.Weights.Distinct().Count() == 1)
        && (!system.Network.IsFolded || HostsSaturateTogether);

    /// <summary>
    /// In a folded network, packets that turn early pass by an overloaded level, and some hosts are nearer than others
    /// to a hot sink or a thin branch. So queues must block, and the sinks and the nodes of each level be alike.
    /// </summary>
    private bool HostsSaturateTogether =>
        system.Switches.Buffer is not null
        && system.Scenario.Weights.Distinct().Count() == 1
        && Enumerable
            .Range(0, system.Network.FirstSink)
            .GroupBy(node => system.Network.Depth[node], Shape)
            .All(level => level.Distinct(SequenceComparer.Instance).Count() == 1);

    /// <summary>
    /// Whether a network that carries less at load 1 than it is offered is unstable, which shows far sooner than a
    /// queue's growth does. There are no trains at load 1.
    /// </summary>
    private bool FullLoadTells => !isProbe && !system.Switches.Trains && TrafficIsEven;

    /// <summary>At the end of each window that has not settled.</summary>
    /// <exception cref="UnstableException">A queue grows without bound.</exception>
    public void Look(long cycles)
    {
        if (HasQueues && FullLoadTells && cycles * trial.CycleCost > PatientOperations)
        {
            Interval saturated = AtFullLoad();
            double offered = system.Scenario.Offered.ToDouble() / system.Network.SinkCount;
            if (offered > saturated.Value + (Clearance * saturated.Reach))
            {
                throw Unstable("the network is offered more than it carries in simulation at load 1");
            }
        }

        Dictionary<int, double> before = growing;
        growing = unlimited.Select(queue => (queue, Mean: SteepMean(queue))).Where(one => one.Mean > 0).ToDictionary();
        foreach ((int queue, double mean) in growing)
        {
            if (before.TryGetValue(queue, out double earlier) && mean > LeastGrowth * earlier)
            {
                string name = system.Queues[queue].Name(system.Network);
                throw Unstable($"the unlimited queue {name} grows steadily in simulation");
            }
        }
    }

    public UnstableException Unstable(string reason) =>
        isProbe ? new(reason) : Stability.Saturated(reason, Saturation().Quantity);

    /// <summary>An overloaded run gives a far narrower interval than a search, but holds only if all saturate together.</summary>
    private Interval Saturation()
    {
        var search = new SaturationSearch(system, options);
        if (!TrafficIsEven)
        {
            return search.Bracket();
        }

        Interval carried = FullLoadTells ? AtFullLoad() : trial.Throughput();
        return search.IsPassedAt(CheckedShare * carried.Low) ? search.Bracket() : carried;
    }

    /// <summary>The channels and the sinks of each of a node's directions, counted.</summary>
    private int[] Shape(int node) =>
        [
            .. system
                .Network.Directions[node]
                .Select(way => (Channels: way.Channels.Length, Sinks: system.Network.SinkSets[way.SinkSet].Length))
                .Order()
                .SelectMany(way => new[] { way.Channels, way.Sinks }),
        ];

    /// <summary>A queue's mean over the lanes, if that is large beside their spread; else 0.</summary>
    private double SteepMean(int queue)
    {
        Lanes lengths = trial.Simulator.Network.Length(queue);
        double[] byLane = [.. Enumerable.Range(0, LaneMath.Count).Select(lane => (double)lengths[lane])];
        double mean = byLane.Average();
        double variance = byLane.Sum(length => (length - mean) * (length - mean)) / (byLane.Length - 1);
        return mean >= Math.Max(GrowingLength, GrowingDeviations * Math.Sqrt(variance)) ? mean : 0;
    }

    private Interval AtFullLoad()
    {
        if (atFullLoad is null)
        {
            BufferedSwitches switches = system.Switches with { SourceBuffer = 1, Burst = null };
            Workload workload = system.Workload with { Load = 1, SourceLoads = Values.NoEntries<string, Expr>() };
            var full = new ClockedSystem(system.Intact, switches, workload, options.Sampling.Seed);
            double confidence = Math.Max(LeastConfidence, options.Sampling.Confidence);
            SolveOptions sure = options with { Sampling = options.Sampling with { Confidence = confidence } };
            atFullLoad = new TrialRun(new(full, options, byQueue: true), sure).Throughput();
        }

        return atFullLoad.Value;
    }
}
