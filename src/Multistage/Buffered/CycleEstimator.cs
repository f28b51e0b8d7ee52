using Multistage.Sampling;

namespace Multistage.Buffered;

/// <summary>Reads the model's results from the counters of a <see cref="CycleSimulator"/>.</summary>
internal sealed class CycleEstimator : SteadyEstimator<BufferedAnalysis>
{
    // Operations for one queue or source in a cycle, with a radix of 2 and with any other.
    private const double BinaryCost = 4;
    private const double GeneralCost = 12;

    private const string UnevenTraffic =
        "The model covers only uniform traffic, so an omega network is simulated. "
        + "A stage's row is the mean of its queues.";

    private readonly BufferedNetwork network;
    private readonly Budget budget;
    private readonly Sources sources;
    private readonly CycleCounters at;
    private readonly QueueScales scales;
    private readonly bool isLossless;
    private readonly Measure throughput;
    private readonly Measure loss;
    private readonly Measure transitTime;
    private readonly Measure watched;

    public CycleEstimator(BufferedNetwork network, SolveOptions options)
    {
        this.network = network;
        budget = options.Budget;
        sources = new Sources(network, options.Sampling.Seed);
        int listed = network.Buffer is { } places ? Math.Min(places + 1, MostListed) : OutputQueue.ListedOfUnlimited;
        uint longestLatency = (uint?)(network.Stages * network.Buffer) ?? uint.MaxValue;
        at = new CycleCounters(network.Stages, listed, LatencyBins.Cycles(longestLatency));

        SharedLink[] links = SharedLinks.Of(network, options.Sampling.Seed);
        scales = QueueScales.Of(network, links);
        isLossless = network.Buffer is null || links.Length == 0;
        bool neverWaits = network.Buffer == 1 || links.Length == 0;

        throughput = Measure.Proportion("throughput", Delivered, QueueCycles, scales.Stay);
        loss = Measure
            .Proportion("loss", c => c[CycleCounters.Dropped], c => c[CycleCounters.Offered], scales.Stay)
            .AtItsLeastIf(isLossless);
        var delay = new Measure("transit_time", c => c[CycleCounters.Delay], Delivered, scales.Stay)
        {
            Least = network.Stages,
        };
        transitTime = delay.AtItsLeastIf(neverWaits);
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

    /// <summary>About the operations that it takes to show that the loss is below a limit, if none is seen.</summary>
    public static double CostOfShowing(double loss, BufferedNetwork network)
    {
        // The interval of a loss that was never seen reaches to at least this many packets.
        const double UnseenLosses = 8;
        double offered = SharedLinks.Ports(network) * Scalars.Convert<Real>(network.Load).Value;
        return UnseenLosses / loss / offered * CycleCost(network);
    }

    public override SteadySystem Describe()
    {
        bool shifting = ShiftRow.Suits(sources, network.Buffer);
        double usualPlaces = Math.Min(network.Buffer ?? int.MaxValue, scales.Length + sources.Radix);
        double bytes = (double)sources.Ports * network.Stages * sizeof(ulong) * (1 + (2 * usualPlaces));
        return new(Simulator, at.Count, CycleCost(network), scales.Relaxation, bytes);

        CycleSimulator Simulator(RandomStream random) => new(sources, network.Buffer, at, budget, random, shifting);
    }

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
            [.. Enumerable.Range(0, network.Stages).Select(stage => Stage(run, stage))]
        )
        {
            Radix = network.Radix,
            LatencyPercentiles = run.Percentiles(at.Latencies, at.Bins, scales.Stay, AtLeastTheStages),
            Notes = [.. Notes()],
        };

    private static double CycleCost(BufferedNetwork network)
    {
        double costEach = network.Radix.AsFraction == 2 ? BinaryCost : GeneralCost;

        // The sources and the sinks each count as a stage.
        return (SharedLinks.Ports(network) + 1) * (network.Stages + 2.0) * costEach;
    }

    private double Delivered(double[] counters) => counters[at.Served(network.Stages - 1)];

    private double QueueCycles(double[] counters) => counters[CycleCounters.Cycles] * sources.Ports;

    /// <summary>No packet is faster than a cycle a stage.</summary>
    private Interval AtLeastTheStages(Interval latency) => latency with { Low = Math.Max(network.Stages, latency.Low) };

    private BufferedStage Stage(BatchMeans run, int stage)
    {
        Measure utilization = Measure.Proportion("utilization", c => c[at.Served(stage)], QueueCycles, scales.Stay);
        Measure lost = new Measure("lost", c => c[at.Lost(stage)], QueueCycles, scales.Stay).AtItsLeastIf(isLossless);
        Measure meanQueue = new("mean_queue", c => c[at.Held(stage)], QueueCycles, scales.Stay)
        {
            Most = network.Buffer ?? double.PositiveInfinity,
        };
        return new(
            run.Of(utilization).Quantity,
            run.Of(lost).Quantity,
            run.Of(meanQueue).Quantity,
            Pmf(run, at.Listed, length => at.SeenAt(stage, length), QueueCycles, scales.Stay)
        );
    }

    private IEnumerable<string> Notes()
    {
        if (!network.IsUniform)
        {
            yield return UnevenTraffic;
        }

        if (network.Buffer is null || network.Buffer >= at.Listed)
        {
            yield return $"Each pmf lists the first {at.Listed} probabilities.";
        }
    }
}
