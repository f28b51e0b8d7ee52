using Multistage.Sampling;

namespace Multistage.Buffered;

/// <summary>Runs <see cref="CycleSimulator"/> and reads the model's results from its counters.</summary>
internal static class CycleEstimator
{
    // Operations for one queue or source in a cycle, with a radix of 2 and with any other.
    private const double BinaryCost = 4, GeneralCost = 12;

    private const int MostListed = 1024;

    private const string UnevenTraffic =
        "The model covers only uniform traffic, so an omega network is simulated. A stage's row is the mean of its queues.";

    /// <summary>
    /// Runs until the watched result is within the error. While the loss is <paramref name="undecided"/>, the loss is watched.
    /// </summary>
    public static BufferedAnalysis Estimate(BufferedNetwork network, SolveOptions options, Func<Interval, bool>? undecided = null)
    {
        int watched = options.Sampling.Watched("throughput", "loss", "transit_time"), stages = network.Stages;
        var sources = new Sources(network, options.Sampling.Seed);
        if (network.Load.IsZero)
        {
            BufferedAnalysis empty = new StageChain<Fraction>(network, options).Analyze();
            return empty with { Method = Method.Exact, Notes = ["At load 0 there is nothing to simulate.", .. empty.Notes] };
        }

        var at = new CycleCounters(
            stages,
            network.Buffer is { } places ? Math.Min(places + 1, MostListed) : OutputQueue.ListedOfUnlimited,
            CycleCounters.LatencyBin((uint?)(stages * network.Buffer) ?? uint.MaxValue) + 1);
        SharedLink[] links = SharedLinks.Of(network, options.Sampling.Seed);
        (double relaxation, double length, double burst) = Scales(network, links);
        var system = new SteadySystem(
            random => new CycleSimulator(sources, network.Buffer, at, options.Budget, random, ShiftRow.Suits(sources, network.Buffer)),
            at.Count,
            CycleCost(network),
            relaxation,
            (double)sources.Ports * stages * sizeof(ulong) * (1 + (2 * Math.Min(network.Buffer ?? int.MaxValue, length + sources.Radix))));
        bool lossless = network.Buffer is null || links.Length == 0;
        bool neverWaits = network.Buffer == 1 || links.Length == 0;
        Measure throughput = Measure.Share("throughput", Delivered, QueueCycles, burst);
        Measure loss = Measure.Share("loss", c => c[CycleCounters.Dropped], c => c[CycleCounters.Offered], burst).AtItsLeastIf(lossless);
        Measure transit = new Measure("transit_time", c => c[CycleCounters.Delay], Delivered, burst) { Least = stages }
            .AtItsLeastIf(neverWaits);
        Measure[] totals = [throughput, loss, transit];
        return SteadyRun.Estimate(system, options, Watched, run =>
            new BufferedAnalysis(run.Of(throughput).Quantity, run.Of(loss).Quantity, run.Of(transit).Quantity,
                [.. Enumerable.Range(0, stages).Select(stage => Stage(run, stage))])
            {
                LatencyPercentiles = run.Percentiles(at.Latencies, burst, Latency),
                Notes =
                [
                    .. network.IsUniform ? [] : (string[])[UnevenTraffic],
                    .. at.Listed > network.Buffer ? [] : (string[])[$"Each pmf lists the first {at.Listed} probabilities."],
                ],
            });

        Interval Watched(BatchMeans run) => run.Of(undecided?.Invoke(run.Of(loss)) == true ? loss : totals[watched]);

        double Delivered(double[] counters) => counters[at.Served(stages - 1)];

        double QueueCycles(double[] counters) => counters[CycleCounters.Cycles] * sources.Ports;

        BufferedStage Stage(BatchMeans run, int stage)
        {
            Measure utilization = Measure.Share("utilization", c => c[at.Served(stage)], QueueCycles, burst);
            Measure lost = new Measure("lost", c => c[at.Lost(stage)], QueueCycles, burst).AtItsLeastIf(lossless);
            Measure meanQueue = new("mean_queue", c => c[at.Held(stage)], QueueCycles, burst)
            {
                Most = network.Buffer ?? double.PositiveInfinity,
            };
            IEnumerable<Measure> pmf =
                Enumerable.Range(0, at.Listed).Select(j => Measure.Share("pmf", c => c[at.SeenAt(stage, j)], QueueCycles, burst));
            return new(run.Of(utilization).Quantity, run.Of(lost).Quantity, run.Of(meanQueue).Quantity,
                [.. pmf.Select(chance => run.Of(chance).Quantity)]);
        }

        // No packet is faster than a cycle a stage.
        Quantity Latency(Percentile found) => Quantity.Estimate(
            (CycleCounters.LatencyEdge(found.Bin) + CycleCounters.LatencyEdge(found.Bin + 1) - 1) / 2,
            Math.Max(stages, CycleCounters.LatencyEdge(found.Low)),
            CycleCounters.LatencyEdge(found.High + 1) - 1);
    }

    /// <summary>About the operations that it takes to show that the loss is below a limit, if none is seen.</summary>
    public static double CostOfShowing(double loss, BufferedNetwork network)
    {
        // The interval of a loss that was never seen reaches to at least this many packets.
        const double UnseenLosses = 8;
        double offered = SharedLinks.Ports(network) * Scalars.Convert<Real>(network.Load).Value;
        return UnseenLosses / loss / offered * CycleCost(network);
    }

    private static double CycleCost(BufferedNetwork network) =>
        (SharedLinks.Ports(network) + 1) * (network.Stages + 2.0) * (network.Radix.AsFraction == 2 ? BinaryCost : GeneralCost);

    /// <summary>
    /// The cycles that the slowest queue takes to forget its state, the usual length of the longest, and the cycles that one spends at a
    /// rare length once it is there. A queue is taken as a diffusion between 0 and its places, with drift rate - 1; an overloaded one must
    /// fill first, and a packet must then cross the stages.
    /// </summary>
    private static (double Relaxation, double Length, double Burst) Scales(BufferedNetwork network, SharedLink[] links)
    {
        const double TimeConstants = 4, FewestCycles = 100;
        double places = network.Buffer ?? double.PositiveInfinity, variance = 1 - (1 / Scalars.Convert<Real>(network.Radix).Value);
        (double relaxation, double longest, double burst) = (FewestCycles, 1, 1);
        foreach (double drift in links.Select(link => (link.Rate - 1).ToDouble()))
        {
            double gap = (drift * drift / (2 * variance)) + (variance * Math.PI * Math.PI / (2 * places * places));
            double stay = Math.Min(places, 1 / Math.Abs(drift));
            double length = drift < 0 ? stay : places;
            double filling = drift > 0 ? places * stay : 0;
            relaxation = Math.Max(relaxation, Math.Round((TimeConstants / gap) + (2 * (filling + (network.Stages * length)))));
            longest = Math.Max(longest, length);
            burst = Math.Max(burst, stay);
        }

        return (relaxation, longest, burst);
    }
}
