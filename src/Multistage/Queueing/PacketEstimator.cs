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
            throw new LimitException(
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
        Func<SteadyRun, Interval>[] totals =
        [
            run => run.Mean(c => c[PacketCounters.Delay] / mu, Delivered),
            run => run.Mean(c => c[PacketCounters.Waiting] / mu, Delivered),
            run => run.Mean(c => Delivered(c) * mu, c => c[PacketCounters.Time]),
            run => run.Share(c => c[PacketCounters.Lost], c => c[at.Offered(0)]),
        ];
        return SteadyRun.Estimate(system, options, totals[watched], run =>
            new QueueingAnalysis(totals[0](run).Quantity, totals[1](run).Quantity, totals[2](run).Quantity, totals[3](run).Quantity,
                [.. Enumerable.Range(0, stages).Select(stage => Stage(run, stage))])
            {
                LatencyPercentiles = run.Percentiles(at.Latencies, Latency),
                Notes = ["A sample is one offered packet."],
            });

        double Delivered(double[] counters) => counters[at.Served(stages - 1)];

        double QueueTime(double[] counters) => counters[PacketCounters.Time] * ports;

        QueueingStage Stage(SteadyRun run, int stage) => new(
            run.Mean(c => c[at.Offered(stage)] * mu, QueueTime).Quantity,
            run.Mean(c => c[at.Served(stage)] * mu, QueueTime).Quantity,
            run.Mean(c => c[at.Waited(stage)] / mu, c => c[at.Served(stage)]).Quantity,
            run.Mean(c => c[at.PacketTime(stage)], QueueTime).Quantity,
            [.. Enumerable.Range(0, at.Listed).Select(k => run.Share(c => c[at.TimeAt(stage, k)], QueueTime).Quantity)]);

        Quantity Latency((int Bin, int Low, int High) found) => Quantity.Estimate(
            (PacketCounters.LatencyEdge(found.Bin) + PacketCounters.LatencyEdge(found.Bin + 1)) / 2 / mu,
            PacketCounters.LatencyEdge(found.Low) / mu,
            PacketCounters.LatencyEdge(found.High + 1) / mu);
    }
}
