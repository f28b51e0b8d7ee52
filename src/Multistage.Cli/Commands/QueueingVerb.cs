using Multistage.Networks;
using Multistage.Queueing;
using Multistage.Workloads;

namespace Multistage.Cli;

internal sealed class QueueingVerb()
    : ModelVerb(
        [
            DeltaSettings.Radix,
            DeltaSettings.Stages,
            QueueingSettings.Buffer,
            QueueingSettings.ArrivalRate,
            QueueingSettings.Load,
            QueueingSettings.ServiceRate,
            SwitchSettings.MaxLoss,
            .. QueueingSettings.OfWiring,
            QueueingSettings.Variant,
            QueueingSettings.Flow,
            Time,
            Common.Expand,
        ],
        Method.Exact,
        Method.Float,
        Method.Simulate
    )
{
    private const string VariantsAgree = "the variants differ only for queues with a limit";
    private const string DensityIsThePapers = "the density belongs to the paper's model, of --radix and --stages";

    private static readonly Setting Time = new(
        "time",
        SettingKind.Numbers,
        "numbers",
        "Without a NETWORK, also give the density of the gap between departures from the first stage, at this time."
    )
    {
        ClashWithOperand = DensityIsThePapers,
    };

    public override string Name => "queueing";

    public override string Summary =>
        "Delay and throughput with Poisson sources and a queue in continuous time at each switch output.";

    public override string Details =>
        """
            Results:
              delay        the mean time from source to sink of a packet that arrives
              waiting      the part of that time spent behind other packets, or blocked by them
              throughput   packets delivered in unit time, over all outputs; also called bandwidth
              loss         the share of offered packets that find a queue full, or their way failed
              buffer       with --max-loss, the least buffer that meets it
              latency_p95  from a simulation, the delay that 95% of packets stay within; also p50 and p99
              stages       one queue of each stage: its rates, its mean wait and length, and the chances of 0, 1, 2, ... packets
              queues       on a wiring, each queue by name: its arrivals and losses in unit time, the share of its servers
                           that hold a packet, and its mean length

            Without a NETWORK, the paper's model answers for --radix and --stages.
            There a name in place of a rate, the buffer or the radix gives a closed form.
            Options that the paper lacks apply to the omega network of that size.
            For --cycles and --warmup, a cycle is one offered packet.

            Examples:
              multistage queueing --radix 4 --stages 3 --buffer 4 --arrival-rate 0.75 --method float,simulate
              multistage queueing paired:16 --buffer 2 --arrival-rate 0.8 --service fixed --when-full drop,block
            """;

    public override Operand Operand => NetworkSettings.Networks with { IsOptional = true };

    protected override IEnumerable<OptionUse> OwnUses =>
        [
            OptionUse.OfModel(QueueingSettings.Flow),
            OptionUse.OfModel(QueueingSettings.Variant),
            OptionUse.OfModel(Time),
            new(QueueingSettings.Variant, VariantsAgree, HasLimit),
            new(QueueingSettings.Flow, VariantsAgree, HasLimit),
            new(QueueingSettings.WhenFull, "an unlimited queue is never full", HasLimit),
        ];

    protected override Run? Solve(Point point, SolveOptions options, Session session)
    {
        SwitchSettings.RequireBufferOrTarget(point, QueueingSettings.Buffer);
        if (point.HasOperand)
        {
            return OnWiring(session.Network(point.Operand), point, options, session);
        }

        if (!HasRates(point))
        {
            throw Point.Missing(QueueingSettings.ArrivalRate);
        }

        if (BeyondThePaper(point) is not { } cause)
        {
            return AsPublished(point, options, session);
        }

        if (point.Has(Time))
        {
            throw new InputException(Time.Name, $"does not go with {cause}: {DensityIsThePapers}");
        }

        string omega = DeltaSettings.Omega(point, cause);
        Run? run = OnWiring(session.Family(omega), point, options, session);
        bool isVariantGiven = point.Has(QueueingSettings.VariantName(point));
        return run is null ? null : DeltaSettings.AsOmega(run, omega, cause, isVariantGiven);
    }

    private static bool HasLimit(Occasion occasion) => !occasion.Point.IsInfinite(QueueingSettings.Buffer);

    private static bool HasRates(Point point) =>
        QueueingSettings.Rate(point) is not null || point.Has(WorkloadSettings.Rates);

    /// <summary>The first option that the paper's question has no place for.</summary>
    private static string? BeyondThePaper(Point point)
    {
        if (QueueingSettings.OfWiring.FirstOrDefault(point.Has) is { } setting)
        {
            return setting.Option;
        }

        Setting variant = QueueingSettings.VariantName(point);
        return point.Choice<QueueingVariant>(variant) == QueueingVariant.Refined ? $"{variant.Option} refined" : null;
    }

    private static Run? OnWiring(Network network, Point point, SolveOptions options, Session session)
    {
        QueueingSwitches switches = QueueingSettings.Switches(point);
        Workload workload = QueueingSettings.Workload(point, session);
        Input[] implied = HasRates(point) ? [] : WorkloadSettings.DeclaredLoad(network, QueueingSettings.ArrivalRate);
        return WithInputs(implied, options, Answer);

        Run? Answer() =>
            point.Number(SwitchSettings.MaxLoss) is { } target
                ? QueueingRuns.Of(network.LeastBuffer(target, switches, workload, options))
                : Solved(network.PoseQueueing(switches, workload, options), session);
    }

    private static Run? AsPublished(Point point, SolveOptions options, Session session)
    {
        var network = new QueueingNetwork
        {
            Radix = point.Value(DeltaSettings.Radix)!,
            Stages = point.Count(DeltaSettings.Stages)!.Value,
            Buffer = point.IsInfinite(QueueingSettings.Buffer) ? null : point.Value(QueueingSettings.Buffer),
            ArrivalRate = QueueingSettings.Rate(point)!,
            ServiceRate = point.Value(QueueingSettings.ServiceRate)!,
            Flow = point.Choice<FlowRule>(QueueingSettings.VariantName(point))!.Value,
        };
        Run? run;
        if (point.Number(SwitchSettings.MaxLoss) is { } target)
        {
            QueueingSize least = network.LeastBuffer(target, options);
            network = network with { Buffer = (int)least.Buffer.Value!.Value };
            run = QueueingRuns.Of(least);
        }
        else
        {
            run = Solved(network.Pose(options), session);
        }

        // The density belongs to the model, so a simulation beside it does not repeat it.
        return run is { Samples: null } && point.Value(Time) is { } time
            ? QueueingRuns.WithDensity(run, network, time)
            : run;
    }

    private static Run? Solved(Problem<QueueingAnalysis> problem, Session session) =>
        problem.SolveWith(session.Shards) is { } analysis ? QueueingRuns.Of(analysis) : null;
}
