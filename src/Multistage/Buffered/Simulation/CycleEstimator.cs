using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Sharding;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>Reads a clocked network's results from the counters of its simulators.</summary>
internal sealed class CycleEstimator : SteadyEstimator<BufferedAnalysis>
{
    private readonly SimulatedSystem simulated;
    private readonly ClockedSystem system;
    private readonly CycleCounters at;
    private readonly SystemTraits traits;
    private readonly double stay;
    private readonly Measure throughput;
    private readonly Measure loss;
    private readonly Measure transitTime;
    private readonly Measure watched;

    /// <summary>For the paper's question, which has no table of queues.</summary>
    public CycleEstimator(BufferedNetwork network, SolveOptions options)
        : this(new(network.AsSystem(options), options, byQueue: false), _ => SystemTraits.Of(network, options), options)
    { }

    /// <exception cref="UnstableException">An unlimited queue grows steadily.</exception>
    public CycleEstimator(ClockedSystem system, SolveOptions options)
        : this(new(system, options, byQueue: true), simulated => SystemTraits.Of(simulated, options), options) { }

    private CycleEstimator(
        SimulatedSystem simulated,
        Func<SimulatedSystem, SystemTraits> traitsOf,
        SolveOptions options
    )
    {
        this.simulated = simulated;
        system = simulated.System;
        at = simulated.At;
        traits = traitsOf(simulated);
        stay = traits.Scales.Stay;
        throughput = Throughput(simulated, stay);
        loss = Measure
            .Proportion("loss", c => c[CycleCounters.Dropped], c => c[CycleCounters.Offered], stay)
            .AtItsLeastIf(traits.IsLossless);
        int[] paths = [.. system.PathLengths];
        var delay = new Measure("transit_time", c => c[CycleCounters.Delay], c => c[at.Delivered], stay)
        {
            Least = paths.Min(),
        };
        transitTime = delay.AtItsLeastIf(traits.NeverWaits && paths.Length == 1);
        watched = options.Sampling.Watched(BufferedNetwork.Results) switch
        {
            "loss" => loss,
            "transit_time" => transitTime,
            _ => throughput,
        };
    }

    /// <summary>
    /// While this holds for the loss, the loss is watched in place of the result that the options name.
    /// </summary>
    public Func<Interval, bool>? IsUndecided { get; init; }

    /// <summary>The operations for each offered packet.</summary>
    public static double PacketCost(ClockedSystem system) =>
        StepCost(system) / (system.Packets?.Length ?? system.Scenario.Offered.ToDouble());

    /// <summary>The mean over the sinks, which take at most a packet on each channel.</summary>
    public static Measure Throughput(SimulatedSystem simulated, double stay)
    {
        Network network = simulated.System.Network;
        int delivered = simulated.At.Delivered;
        double sinks = network.SinkCount;
        return new("throughput", c => c[delivered], c => c[CycleCounters.Cycles] * sinks, stay)
        {
            Most = Math.Min(network.SourceCount, IntoSinks(network).Count()) / sinks,
        };
    }

    public override SteadySystem Describe() =>
        new(Replica, at.Count, StepCost(system), traits.Scales.Relaxation, simulated.Bytes)
        {
            Lanes = LaneMath.Count,
            Restless = traits.Scales.Restless,
            ReadWithoutLanes = ReadRelease1,
        };

    public override Interval Watched(BatchMeans run)
    {
        bool watchesLoss = IsUndecided is not null && IsUndecided(run.Of(loss));
        return run.Of(watchesLoss ? loss : watched);
    }

    public override BufferedAnalysis Report(BatchMeans run) =>
        new(
            run.Of(throughput).Quantity,
            run.Of(loss).Quantity,
            run.Of(transitTime).Quantity,
            [.. system.StageRanges.Index().Skip(1).Select(stage => Stage(run, stage.Index, system.Queues[stage.Item]))]
        )
        {
            Outputs = system.Network.SinkCount,
            LatencyPercentiles = run.Percentiles(at.Latencies, at.Bins, stay, AtLeastThePath),
            Notes = [.. traits.Notes, .. PmfNote()],
        };

    public override BufferedAnalysis Complete(BufferedAnalysis report, BatchMeans run)
    {
        BatchMeans pooled = run.Pooled();
        return report with { Queues = [.. Enumerable.Range(0, at.Queues).Skip(system.FirstListed).Select(Queue)] };

        QueueUse Queue(int queue)
        {
            QueueSite site = system.Queues[queue];
            (Quantity utilization, Quantity lost, Quantity meanQueue) = Means(pooled, [site], sum =>
                at.OfQueue(queue, sum)
            );
            return new(site.Name(system.Network), site.Stage, utilization, lost, meanQueue);
        }
    }

    private static IEnumerable<Channel> IntoSinks(Network network) =>
        network.Channels.Where(channel => channel.To >= network.FirstSink);

    /// <summary>A trace's idle cycles are skipped.</summary>
    private static double StepCost(ClockedSystem system)
    {
        double cycleCost = SimulatedSystem.CycleCost(system);
        if (system.Packets is not { } packets)
        {
            return cycleCost;
        }

        long crossing = system.Network.Stages + 1;
        double cycles = packets.Zip(packets.Skip(1), (a, b) => Math.Min(b.Cycle - a.Cycle, crossing)).Sum() + crossing;
        double sending = packets.CountBy(packet => packet.Source).Max(source => source.Value);
        return (Math.Max(cycles, system.Switches.SourceBuffer == 1 ? 0 : sending) * cycleCost) + packets.Length;
    }

    private ILaneSimulator Replica(RandomStream random) => simulated.Start(random, traits.Scales.FullSources);

    /// <summary>There, what the last stage served stood for the deliveries.</summary>
    private double[] ReadRelease1(UnitReader record)
    {
        if (at.Queues > 0)
        {
            throw UnitReader.Mismatch();
        }

        double[] counters = record.Floats(at.Delivered);
        return [.. counters, counters[at.OfStage(at.Stages, QueueSum.Served)]];
    }

    /// <summary>No packet is faster than a cycle a switch.</summary>
    private Interval AtLeastThePath(Interval latency) =>
        latency with
        {
            Low = Math.Max(transitTime.Least, latency.Low),
        };

    private BufferedStage Stage(BatchMeans run, int stage, QueueSite[] sites)
    {
        if (sites.Length == 0)
        {
            Quantity none = Interval.Certain(0).Quantity;
            return new(none, none, none, [Interval.Certain(1).Quantity]);
        }

        (Quantity utilization, Quantity lost, Quantity meanQueue) = Means(run, sites, sum => at.OfStage(stage, sum));
        int listed = sites.Max(SimulatedSystem.Listed);
        Quantity[] pmf = Pmf(run, listed, length => at.SeenAt(stage, length), QueueCycles(sites), stay);
        return new(utilization, lost, meanQueue, pmf);
    }

    /// <summary>The utilization, losses and length of a queue, as the mean over some of one stage.</summary>
    private (Quantity, Quantity, Quantity) Means(BatchMeans run, QueueSite[] sites, Func<QueueSum, int> counterOf)
    {
        bool losesNone =
            traits.IsLossless || sites[0].Capacity is null || (system.Switches.Blocks && sites[0].Stage > 0);
        return (
            Mean("utilization", QueueSum.Served, most: 1),
            Mean("lost", QueueSum.Lost, losesNone ? 0 : double.PositiveInfinity),
            Mean("mean_queue", QueueSum.Held, sites.Max(site => site.Capacity) ?? double.PositiveInfinity)
        );

        Quantity Mean(string name, QueueSum sum, double most)
        {
            int counter = counterOf(sum);
            return run.Of(new Measure(name, c => c[counter], QueueCycles(sites), stay) { Most = most }).Quantity;
        }
    }

    private static Func<double[], double> QueueCycles(QueueSite[] sites) =>
        counters => counters[CycleCounters.Cycles] * sites.Length;

    private IEnumerable<string> PmfNote()
    {
        if (system.Queues.Any(site => site.Stage > 0 && !(site.Capacity < at.Listed)))
        {
            yield return $"Each pmf lists the first {at.Listed} probabilities.";
        }
    }
}
