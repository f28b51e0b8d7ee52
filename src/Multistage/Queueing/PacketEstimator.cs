using Multistage.Sampling;

namespace Multistage.Queueing;

/// <summary>
/// Reads the model's results from the counters of a <see cref="PacketSimulator"/>. Times are in mean services until
/// they are reported.
/// </summary>
internal sealed class PacketEstimator : SteadyEstimator<QueueingAnalysis>
{
    // In operations and bytes.
    private const double EventCost = 35;
    private const double QueueBytes = 28;
    private const double PacketBytes = 64;

    // Intervals take powers of the simulated times, which must then still be in the range of floats.
    private const int RateDecades = 60;

    private readonly string watched;
    private readonly double rho;
    private readonly double mu;
    private readonly double radix;
    private readonly double ports;
    private readonly int stages;
    private readonly int places;
    private readonly bool isLossless;
    private readonly PacketCounters at;

    // A queue that has come to a rare length returns to it about this often.
    private readonly double stay;

    public PacketEstimator(QueueingNetwork network, SolveOptions options)
    {
        watched = options.Sampling.Watched(QueueingNetwork.Results);
        rho = Scalars.Convert<Real>(network.Utilization).Value;
        mu = Scalars.Convert<Real>(network.ServiceRate).Value;
        radix = Scalars.Convert<Real>(network.Radix).Value;
        stages = network.Stages;
        ports = Math.Pow(radix, stages);
        isLossless = network.Buffer is null;
        places = network.Buffer is null ? int.MaxValue : (int)Scalars.Convert<Real>(network.Buffer).Value;
        at = new PacketCounters(stages, isLossless ? Stations.ListedOfUnlimited : Math.Min(places + 1, MostListed));
        stay = Math.Clamp(1 / Math.Abs(1 - rho), 1, places);
        Limits.Require(ports * stages, Limits.Channels, "queues to simulate");
        if (!IsInRange(rho) || !IsInRange(mu))
        {
            throw new FixedLimitException(
                "a simulation needs the service rate, and the arrival rate's ratio to it, "
                    + $"between 1e-{RateDecades} and 1e{RateDecades}"
            );
        }
    }

    private bool NeverWaits => places == 1;

    public override SteadySystem Describe()
    {
        const double TimeConstants = 4;
        const double FewestPackets = 100;

        // One queue forgets its state at the rate of its spectral gap, and a packet must then cross the stages.
        double spectralGap = 1 + rho - (2 * Math.Sqrt(rho) * Math.Cos(Math.PI / (places + 1.0)));
        double length = rho < 1 ? Math.Min(places, 1 / (1 - rho)) : places;
        double relaxationTime = (TimeConstants / spectralGap) + (2 * stages * length);
        return new(
            random => new PacketSimulator((int)radix, stages, (int)ports, places, rho, at, random),
            at.Count,
            StepCost: EventCost * (1 + (stages / Math.Max(1, rho))),
            Relaxation: Math.Max(FewestPackets, Math.Round(ports * rho * relaxationTime)),
            Bytes: ports * stages * (QueueBytes + (length * PacketBytes))
        );
    }

    public override Interval Watched(BatchMeans run) =>
        watched switch
        {
            "delay" => Delay(run),
            "waiting" => Waiting(run),
            "loss" => Loss(run),
            _ => Throughput(run),
        };

    public override QueueingAnalysis Report(BatchMeans run) =>
        new(
            Delay(run).Quantity,
            Waiting(run).Quantity,
            Throughput(run).Quantity,
            Loss(run).Quantity,
            [.. Enumerable.Range(0, stages).Select(stage => Stage(run, stage))]
        )
        {
            LatencyPercentiles = run.Percentiles(at.Latencies, at.Bins, stay, AsTime),
            Notes = ["A sample is one offered packet."],
        };

    private static bool IsInRange(double rate) => Math.Abs(Math.Log10(rate)) <= RateDecades;

    private Interval AsTime(Interval services) => services.Affine(0, 1 / mu);

    private Interval AsRate(Interval perService) => perService.Affine(0, mu);

    private double Delivered(double[] counters) => counters[at.Served(stages - 1)];

    private double QueueTime(double[] counters) => counters[PacketCounters.Time] * ports;

    private Interval Delay(BatchMeans run) =>
        AsTime(run.Of(new("delay", c => c[PacketCounters.Delay], Delivered, stay)));

    private Interval Waiting(BatchMeans run)
    {
        Measure waiting = new("waiting", c => c[PacketCounters.Waiting], Delivered, stay);
        return AsTime(run.Of(waiting.AtItsLeastIf(NeverWaits)));
    }

    private Interval Throughput(BatchMeans run) =>
        AsRate(run.Of(new("throughput", Delivered, c => c[PacketCounters.Time], stay)));

    private Interval Loss(BatchMeans run)
    {
        Measure loss = Measure.Proportion("loss", c => c[PacketCounters.Lost], c => c[at.Offered(0)], stay);
        return run.Of(loss.AtItsLeastIf(isLossless));
    }

    private QueueingStage Stage(BatchMeans run, int stage)
    {
        Measure arrivals = new("arrival_rate", c => c[at.Offered(stage)], QueueTime, stay);
        Measure departures = new("departure_rate", c => c[at.Served(stage)], QueueTime, stay);
        Measure waiting = new("waiting", c => c[at.Waited(stage)], c => c[at.Served(stage)], stay);
        Measure meanQueue = new("mean_queue", c => c[at.PacketTime(stage)], QueueTime, stay) { Most = places };
        return new(
            AsRate(run.Of(arrivals)).Quantity,
            AsRate(run.Of(departures)).Quantity,
            AsTime(run.Of(waiting.AtItsLeastIf(NeverWaits))).Quantity,
            run.Of(meanQueue).Quantity,
            Pmf(run, at.Listed, length => at.TimeAt(stage, length), QueueTime, stay)
        );
    }
}
