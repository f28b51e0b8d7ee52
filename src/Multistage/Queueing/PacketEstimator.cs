using Multistage.Sampling;

namespace Multistage.Queueing;

/// <summary>Runs <see cref="PacketSimulator"/> and reads the model's results from its counters.</summary>
internal static class PacketEstimator
{
    // Operations for one event, and bytes for a queue and for a packet.
    private const double EventCost = 35, QueueBytes = 28, PacketBytes = 64;

    private const int MostListed = 1024;

    // Intervals square the simulated times, which must then still be in the range of floats.
    private const int RateDecades = 60;

    public static QueueingAnalysis Estimate(QueueingNetwork network, SolveOptions options)
    {
        int watched = options.Sampling.Watched("delay", "waiting", "throughput", "loss"), stages = network.Stages;
        double rho = Scalars.Convert<Real>(Guard.Positive(network.ArrivalRate, "arrival-rate") / network.ServiceRate).Value;
        double mu = Scalars.Convert<Real>(network.ServiceRate).Value, radix = Scalars.Convert<Real>(network.Radix).Value,
            ports = Math.Pow(radix, stages);
        int places = network.Buffer is null ? int.MaxValue : (int)Scalars.Convert<Real>(network.Buffer).Value;
        var at = new PacketCounters(stages, network.Buffer is null ? Stations.ListedOfUnlimited : Math.Min(places + 1, MostListed));
        Limits.Require(ports * stages, Limits.Channels, "queues to simulate");
        if (!Array.TrueForAll([rho, mu], rate => Math.Abs(Math.Log10(rate)) <= RateDecades))
        {
            throw new FixedLimitException(
                $"a simulation needs the service rate, and the arrival rate's ratio to it, between 1e-{RateDecades} and 1e{RateDecades}");
        }

        // One queue forgets its state at the rate of its spectral gap, and a packet must then cross the stages.
        double gap = 1 + rho - (2 * Math.Sqrt(rho) * Math.Cos(Math.PI / (places + 1.0))), length = rho < 1 ? Math.Min(places, 1 / (1 - rho))
            : places;
        const double TimeConstants = 4, FewestPackets = 100;
        double relaxation = Math.Max(FewestPackets, Math.Round(ports * rho * ((TimeConstants / gap) + (2 * stages * length))));
        var system = new SteadySystem(
            random => new PacketSimulator((int)radix, stages, (int)ports, places, rho, at, random),
            at.Count,
            EventCost * (1 + (stages / Math.Max(1, rho))),
            relaxation,
            ports * stages * (QueueBytes + (length * PacketBytes)));

        // A queue that has come to a rare length returns to it about this often. Times are in services until they are reported.
        double burst = Math.Clamp(1 / Math.Abs(1 - rho), 1, places);
        bool neverWaits = places == 1, lossless = network.Buffer is null;
        Func<BatchMeans, Interval>[] totals =
        [
            run => Time(run, new("delay", c => c[PacketCounters.Delay], Delivered, burst)),
            run => Time(run, new Measure("waiting", c => c[PacketCounters.Waiting], Delivered, burst).AtItsLeastIf(neverWaits)),
            run => Rate(run, new("throughput", Delivered, c => c[PacketCounters.Time], burst)),
            run => run.Of(Measure.Share("loss", c => c[PacketCounters.Lost], c => c[at.Offered(0)], burst).AtItsLeastIf(lossless)),
        ];
        return SteadyRun.Estimate(system, options, totals[watched], run =>
            new QueueingAnalysis(totals[0](run).Quantity, totals[1](run).Quantity, totals[2](run).Quantity, totals[3](run).Quantity,
                [.. Enumerable.Range(0, stages).Select(stage => Stage(run, stage))])
            {
                LatencyPercentiles = run.Percentiles(at.Latencies, burst, Latency),
                Notes = ["A sample is one offered packet."],
            });

        double Delivered(double[] counters) => counters[at.Served(stages - 1)];

        double QueueTime(double[] counters) => counters[PacketCounters.Time] * ports;

        Interval Time(BatchMeans run, Measure services) => run.Of(services).Affine(0, 1 / mu);

        Interval Rate(BatchMeans run, Measure perService) => run.Of(perService).Affine(0, mu);

        QueueingStage Stage(BatchMeans run, int stage)
        {
            Measure arrivals = new("arrival_rate", c => c[at.Offered(stage)], QueueTime, burst);
            Measure departures = new("departure_rate", c => c[at.Served(stage)], QueueTime, burst);
            Measure waiting = new Measure("waiting", c => c[at.Waited(stage)], c => c[at.Served(stage)], burst).AtItsLeastIf(neverWaits);
            Measure meanQueue = new("mean_queue", c => c[at.PacketTime(stage)], QueueTime, burst) { Most = places };
            IEnumerable<Measure> pmf =
                Enumerable.Range(0, at.Listed).Select(k => Measure.Share("pmf", c => c[at.TimeAt(stage, k)], QueueTime, burst));
            return new(Rate(run, arrivals).Quantity, Rate(run, departures).Quantity, Time(run, waiting).Quantity, run.Of(meanQueue).Quantity,
                [.. pmf.Select(chance => run.Of(chance).Quantity)]);
        }

        Quantity Latency(Percentile found) => Quantity.Estimate(
            (PacketCounters.LatencyEdge(found.Bin) + PacketCounters.LatencyEdge(found.Bin + 1)) / 2 / mu,
            PacketCounters.LatencyEdge(found.Low) / mu,
            PacketCounters.LatencyEdge(found.High + 1) / mu);
    }
}
