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
    /// Runs until the watched result is within the error. While the loss is <paramref name="unsettled"/>, the loss is watched.
    /// </summary>
    public static BufferedAnalysis Estimate(BufferedNetwork network, SolveOptions options, Func<Interval, bool>? unsettled = null)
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
        (double relaxation, double length) = Scales(network, links);
        var system = new SteadySystem(
            random => new CycleSimulator(sources, network.Buffer, at, options.Budget, random, ShiftRow.Suits(sources, network.Buffer)),
            at.Count,
            CycleCost(network),
            relaxation,
            (double)sources.Ports * stages * sizeof(ulong) * (1 + (2 * Math.Min(network.Buffer ?? int.MaxValue, length + sources.Radix))));
        bool lossless = network.Buffer is null || links.Length == 0;
        Func<SteadyRun, Interval>[] totals =
        [
            run => run.Share(Delivered, QueueCycles),
            run => lossless ? Interval.Certain(0) : run.Share(c => c[CycleCounters.Dropped], c => c[CycleCounters.Offered]),
            run => run.Mean(c => c[CycleCounters.Delay], Delivered),
        ];
        return SteadyRun.Estimate(system, options, run => totals[unsettled?.Invoke(totals[1](run)) == true ? 1 : watched](run), run =>
            new BufferedAnalysis(totals[0](run).Quantity, totals[1](run).Quantity, totals[2](run).Quantity,
                [.. Enumerable.Range(0, stages).Select(stage => Stage(run, stage))])
            {
                LatencyPercentiles = run.Percentiles(at.Latencies, Latency),
                Notes =
                [
                    .. network.IsUniform ? [] : (string[])[UnevenTraffic],
                    .. at.Listed > network.Buffer ? [] : (string[])[$"Each pmf lists the first {at.Listed} probabilities."],
                ],
            });

        double Delivered(double[] counters) => counters[at.Served(stages - 1)];

        double QueueCycles(double[] counters) => counters[CycleCounters.Cycles] * sources.Ports;

        BufferedStage Stage(SteadyRun run, int stage) => new(
            run.Share(c => c[at.Served(stage)], QueueCycles).Quantity,
            (lossless ? Interval.Certain(0) : run.Mean(c => c[at.Lost(stage)], QueueCycles)).Quantity,
            run.Mean(c => c[at.Held(stage)], QueueCycles).Quantity,
            [.. Enumerable.Range(0, at.Listed).Select(j => run.Share(c => c[at.SeenAt(stage, j)], QueueCycles).Quantity)]);

        // No packet is faster than a cycle a stage.
        Quantity Latency((int Bin, int Low, int High) found) => Quantity.Estimate(
            (CycleCounters.LatencyEdge(found.Bin) + CycleCounters.LatencyEdge(found.Bin + 1) - 1) / 2,
            Math.Max(stages, CycleCounters.LatencyEdge(found.Low)),
            CycleCounters.LatencyEdge(found.High + 1) - 1);
    }

    public static double CycleCost(BufferedNetwork network) =>
        (SharedLinks.Ports(network) + 1) * (network.Stages + 2.0) * (network.Radix.AsFraction == 2 ? BinaryCost : GeneralCost);

    /// <summary>
    /// The cycles that the slowest queue takes to forget its state, and the usual length of the longest. A queue is taken as a diffusion
    /// between 0 and its places, with drift rate - 1; an overloaded one must fill first, and a packet must then cross the stages.
    /// </summary>
    private static (double Relaxation, double Length) Scales(BufferedNetwork network, SharedLink[] links)
    {
        const double TimeConstants = 4, FewestCycles = 100;
        double places = network.Buffer ?? double.PositiveInfinity, variance = 1 - (1 / Scalars.Convert<Real>(network.Radix).Value);
        (double relaxation, double longest) = (FewestCycles, 1);
        foreach (double drift in links.Select(link => (link.Rate - 1).ToDouble()))
        {
            double gap = (drift * drift / (2 * variance)) + (variance * Math.PI * Math.PI / (2 * places * places));
            double length = drift < 0 ? Math.Min(places, -1 / drift) : places;
            double filling = drift > 0 ? places * Math.Min(places, 1 / drift) : 0;
            relaxation = Math.Max(relaxation, Math.Round((TimeConstants / gap) + (2 * (filling + (network.Stages * length)))));
            longest = Math.Max(longest, length);
        }

        return (relaxation, longest);
    }
}
