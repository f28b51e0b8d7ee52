using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Queueing;

/// <summary>
/// Reads the model's results from the counters of a <see cref="PacketSimulator"/>. Times are in mean services until
/// they are reported.
/// </summary>
internal sealed class PacketEstimator(PacketPlan plan, SolveOptions options) : SteadyEstimator<QueueingAnalysis>
{
    // In operations and bytes.
    private const double EventCost = 35;
    private const double QueueBytes = 28;
    private const double PacketBytes = 64;

    // The intervals of single queues, which are thousands, come from so many batches.
    private const int QueueBatches = 16;

    private readonly string watched = options.Sampling.Watched(QueueingNetwork.Results);
    private readonly PacketCounters at = plan.Counters;
    private readonly double stay = plan.Scales.Stay;
    private readonly PathLengths paths = plan.Paths;

    /// <summary>
    /// While this holds for the loss, the loss is watched in place of the result that the options name.
    /// </summary>
    public Func<Interval, bool>? IsUndecided { get; init; }

    /// <summary>The operations for one offered packet.</summary>
    public double StepCost => EventCost * (1 + plan.Scales.Services);

    /// <summary>Whether the packets that arrive have neither stood in a line nor been blocked.</summary>
    private bool NeverWaits => paths.Longest == 0 || (plan.Buffer == 1 && (!plan.Blocks || paths.Longest == 1));

    private bool IsDelayCertain =>
        paths.Longest == 0 || (plan.IsFixed && NeverWaits && paths.Shortest == paths.Longest);

    private double LeastDelay => plan.IsFixed ? paths.Shortest : 0;

    public override SteadySystem Describe()
    {
        const double FewestPackets = 100;
        return new(
            plan.Start,
            at.Count,
            StepCost,
            Relaxation: Math.Max(FewestPackets, Math.Round(plan.Arrivals * plan.Scales.Relaxation)),
            Bytes: (plan.Stages.Sum(stage => stage.Queues) * QueueBytes) + (plan.Scales.Packets * PacketBytes)
        );
    }

    public override Interval Watched(BatchMeans run)
    {
        bool isLossUndecided = IsUndecided is not null && IsUndecided(Loss(run));
        return watched switch
        {
            _ when isLossUndecided => Loss(run),
            "delay" => Delay(run),
            "waiting" => Waiting(run),
            "loss" => Loss(run),
            _ => Throughput(run),
        };
    }

    public override QueueingAnalysis Report(BatchMeans run) =>
        new(
            Delay(run).Quantity,
            Waiting(run).Quantity,
            Throughput(run).Quantity,
            Loss(run).Quantity,
            [.. Enumerable.Range(0, at.Stages).Select(stage => Stage(run, stage))]
        )
        {
            LatencyPercentiles = run.Percentiles(at.Latencies, at.Bins, stay, Latency),
            Notes = [.. Notes()],
        };

    public override QueueingAnalysis Complete(QueueingAnalysis report, BatchMeans run)
    {
        if (plan.Wiring is not { } system)
        {
            return report;
        }

        BatchMeans coarse = run.Coarsened(QueueBatches);
        return report with { Queues = [.. system.Queues.Select((_, queue) => Queue(coarse, system, queue))] };
    }

    private static double Time(double[] counters) => counters[PacketCounters.Time];

    private Interval AsTime(Interval services) => services.Affine(0, 1 / plan.ServiceRate);

    private Interval AsRate(Interval perService) => perService.Affine(0, plan.ServiceRate);

    private double Delivered(double[] counters) => counters[at.Delivered];

    /// <summary>
    /// A packet that is not blocked, as at the last stage none is, waits for at most the other places of one server.
    /// This bounds the wait at a stage that the run's packets happened never to reach.
    /// </summary>
    private double LongestMeanWait(int stage)
    {
        bool mayBeBlocked = plan.Blocks && stage < at.Stages - 1;
        return plan.Buffer is { } places && !mayBeBlocked ? places - 1 : double.PositiveInfinity;
    }

    private Interval Delay(BatchMeans run)
    {
        Measure delay = new("delay", c => c[PacketCounters.Delay], Delivered, stay) { Least = LeastDelay };
        return AsTime(run.Of(delay.AtItsLeastIf(IsDelayCertain)));
    }

    private Interval Latency(Interval services) =>
        AsTime(
            IsDelayCertain ? Interval.Certain(LeastDelay) : services with { Low = Math.Max(LeastDelay, services.Low) }
        );

    private Interval Waiting(BatchMeans run)
    {
        Measure waiting = new("waiting", c => c[PacketCounters.Waiting], Delivered, stay);
        return AsTime(run.Of(waiting.AtItsLeastIf(NeverWaits)));
    }

    private Interval Throughput(BatchMeans run) => AsRate(run.Of(new("throughput", Delivered, Time, stay)));

    private Interval Loss(BatchMeans run)
    {
        Measure loss = Measure.Proportion("loss", c => c[PacketCounters.Lost], c => c[at.Sent], stay);
        bool canOverflow = plan.Buffer is not null && plan.Stages.Any(stage => stage.IsUsed);
        return run.Of(loss.AtItsLeastIf(!canOverflow && !plan.Strands));
    }

    private QueueingStage Stage(BatchMeans run, int stage)
    {
        StageSize size = plan.Stages[stage];
        if (!size.IsUsed)
        {
            Quantity none = Interval.Certain(0).Quantity;
            return new(none, none, none, none, [Interval.Certain(1).Quantity]);
        }

        Measure arrivals = new("arrival_rate", c => c[at.Offered(stage)], QueueTime, stay);
        Measure departures = new("departure_rate", c => c[at.Served(stage)], QueueTime, stay);
        Measure waiting = new("waiting", c => c[at.Waited(stage)], c => c[at.Served(stage)], stay)
        {
            Most = LongestMeanWait(stage),
        };
        Measure meanQueue = new("mean_queue", c => c[at.PacketTime(stage)], QueueTime, stay)
        {
            Most = (double?)plan.Buffer * size.Servers ?? double.PositiveInfinity,
        };
        return new(
            AsRate(run.Of(arrivals)).Quantity,
            AsRate(run.Of(departures)).Quantity,
            AsTime(run.Of(waiting)).Quantity,
            run.Of(meanQueue).Quantity,
            Pmf(run, plan.Listed(size), length => at.TimeAt(stage, length), QueueTime, stay)
        );

        double QueueTime(double[] counters) => Time(counters) * size.Queues;
    }

    private StationUse Queue(BatchMeans run, PacketSystem system, int queue)
    {
        QueueSite site = system.Queues[queue];
        int servers = site.Channels.Length;
        bool isBesideSources = system.Network.Depth[site.Node] == 1;
        bool losesNone = site.Capacity is null || (plan.Blocks && !isBesideSources);
        return new(
            site.Name(system.Network),
            site.Stage,
            ArrivalRate: AsRate(Mean(StationSum.Offered, double.PositiveInfinity)).Quantity,
            Utilization: Mean(StationSum.ServerTime, servers).Affine(0, 1.0 / servers).Quantity,
            Lost: AsRate(Mean(StationSum.Lost, losesNone ? 0 : double.PositiveInfinity)).Quantity,
            MeanQueue: Mean(StationSum.PacketTime, site.Capacity ?? double.PositiveInfinity).Quantity
        );

        Interval Mean(StationSum sum, double most)
        {
            int counter = at.OfQueue(queue, sum);
            return run.Unjudged(new("queues", c => c[counter], Time, stay) { Most = most });
        }
    }

    private IEnumerable<string> Notes()
    {
        yield return "A sample is one offered packet.";
        if (plan.Wiring?.Queues.Any(site => !(site.Capacity < at.Listed)) == true)
        {
            yield return $"Each pmf lists the first {at.Listed} probabilities.";
        }
    }
}
