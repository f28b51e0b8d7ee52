using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>All that the replicas of one simulation share, and its price.</summary>
internal sealed class SimulatedSystem
{
    // In operations for one lane and cycle: a queue, more for one that may be long, and a line that a direction tests.
    private const double QueueCost = 1;
    private const double LongQueueCost = 1.5;
    private const double PairCost = 0.1;

    private const int ShortPlaces = 8;

    // Dealing a wide switch's line costs as much as so many tests.
    private const double DealtPairs = 100;

    // And weighing a channel for a line, where packets may choose.
    private const double ChoicePairs = 2;

    private readonly SolveOptions options;
    private readonly SwitchPlan plan;
    private readonly RandomSource[] sources;

    /// <param name="system">It has no symbols.</param>
    /// <param name="options">For the budget and the cancellation.</param>
    /// <param name="byQueue">Whether each queue has sums of its own.</param>
    public SimulatedSystem(ClockedSystem system, SolveOptions options, bool byQueue)
    {
        System = system;
        this.options = options;
        BufferedSwitches switches = system.Switches;
        int stages = system.Network.Stages;

        // An output queue that drops sends all that it holds within its buffer's cycles.
        bool isBounded = switches is { Queues: QueueSide.Output, WaitsAtSources: false };
        long? longestLatency = isBounded ? (long)stages * switches.Buffer : null;
        LatencyBins bins = LatencyBins.Cycles((uint)Math.Min(longestLatency ?? uint.MaxValue, uint.MaxValue));
        int listed = system.Queues.Where(site => site.Stage > 0).Select(Listed).DefaultIfEmpty().Max();
        At = new(stages, listed, bins, byQueue ? system.Queues.Length : 0);
        plan = new(system, At);
        sources = system.Packets is null ? RandomSource.Of(system, plan.Codes) : [];
    }

    public ClockedSystem System { get; }

    public CycleCounters At { get; }

    /// <summary>The memory of one replica with short queues.</summary>
    public double Bytes => (plan.Cells + (2.0 * At.Tallies) + plan.SinkLines.Length) * LaneArray.BytesEach;

    /// <summary>The operations of a cycle in one lane.</summary>
    public static double CycleCost(ClockedSystem system)
    {
        Network network = system.Network;
        double pairs = Enumerable.Range(0, network.FirstSink).Sum(Pairs);
        double queues = system.Queues.Sum(site =>
            site.Heads * (site.Capacity <= ShortPlaces ? QueueCost : QueueCost + LongQueueCost)
        );
        return queues + (network.SinkCount * QueueCost) + (pairs * PairCost);

        double Pairs(int node)
        {
            double lines = network.Inputs[node].Length;
            if (network.HasChoices)
            {
                int outputs = network.Directions[node].Sum(direction => direction.Channels.Length);
                return Math.Max(1, lines) * ((ChoicePairs * outputs) + (lines / 2));
            }

            return lines * (lines < SwitchPlan.WideLines ? network.Directions[node].Length + (lines / 2) : DealtPairs);
        }
    }

    /// <summary>How many chances of a queue's lengths are listed.</summary>
    public static int Listed(QueueSite site) =>
        site.Capacity is { } places
            ? (int)Math.Min(places + 1, CycleEstimator.MostListed)
            : OutputQueue.ListedOfUnlimited;

    public CycleSimulator WithRandomSources(RandomStream random)
    {
        var dice = new LaneDice(random);
        return new(Empty(dice), sources, System.Switches, dice);
    }

    /// <summary>A replica, whose queues are empty except at these sources.</summary>
    public ILaneSimulator Start(RandomStream random, IReadOnlySet<int> fullSources)
    {
        if (System.Packets is { } packets)
        {
            return new TraceSimulator(Empty(new(random)), packets, plan.Codes, options.Cancellation);
        }

        CycleSimulator simulator = WithRandomSources(random);
        simulator.Fill(fullSources, System.Switches.SourceBuffer ?? 0, At);
        return simulator;
    }

    private LaneNetwork Empty(LaneDice dice) => new(System, plan, At, options.Budget, dice);
}
