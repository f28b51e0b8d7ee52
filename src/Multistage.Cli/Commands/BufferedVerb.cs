using Multistage.Buffered;
using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Cli;

internal sealed class BufferedVerb()
    : ModelVerb(
        [
            DeltaSettings.Radix,
            DeltaSettings.Stages,
            SwitchSettings.Buffer,
            Load,
            SwitchSettings.MaxLoss,
            WorkloadSettings.HotSpot,
            WorkloadSettings.Pattern,
            .. WorkloadSettings.OfWiring,
            .. SwitchSettings.Discipline,
            Roots,
            Common.Expand,
        ],
        Method.Exact,
        Method.Float,
        Method.Chain,
        Method.Simulate
    )
{
    private const string RootsAreThePapers = "they belong to the paper's model, of --radix and --stages";

    private static readonly Setting Load = WorkloadSettings.Load.Reworded(
        "Each source's chance of sending in a cycle, from 0 to 1. The loads in a NETWORK's file replace the default.",
        "1",
        dropsDefault: request =>
            request.Operands.Length > 0
            || request.Given.ContainsKey(SwitchSettings.Trace)
            || request.Given.ContainsKey(WorkloadSettings.Rates)
    );

    private static readonly Setting Roots = new(
        "roots",
        SettingKind.Flag,
        null,
        "Without a NETWORK, also give each stage's characteristic roots and their weights."
    )
    {
        ClashWithOperand = RootsAreThePapers,
    };

    public override string Name => "buffered";

    public override string Summary => "Throughput, loss and transit time of a clocked network with queues.";

    public override string Details =>
        """
            Results:
              throughput    packets delivered at one output in a cycle
              bandwidth     the same for the whole network
              loss          the share of offered packets that find a queue full, or their way failed
              transit_time  the mean cycles from a packet's creation to its arrival
              buffer        with --max-loss, the least buffer that meets it
              latency_p95   from a simulation, the cycles that 95% of delivered packets stay within; also p50 and p99
              stages        one queue of each stage: the chance that it is busy, the packets that it loses in a cycle,
                            its mean length, and the chances of 0, 1, 2, ... packets
              queues        on a wiring, the same for each queue by name
              roots         with --roots: the chance of j packets, for any j from 2 up, is the sum over the roots of weight * root^(j - 1)

            Without a NETWORK, the paper's model answers for --radix and --stages. It underrates the loss of later stages.
            There a name in place of the load, the radix or (at radix 2) the buffer gives a closed form.
            Options that the paper lacks apply to the omega network of that size.
            Unlimited queues that are unstable give only saturation_throughput, the throughput at saturation.
            With --trace, --cycles counts repetitions of the trace.

            Examples:
              multistage buffered omega:64 --buffer 8 --load 0.8
              multistage buffered paired:16 --queues input --when-full block --buffer 4 --load 0.1..1:0.1
            """;

    public override Operand Operand => NetworkSettings.Networks with { IsOptional = true };

    protected override IEnumerable<OptionUse> OwnUses =>
        [
            OptionUse.OfModel(Roots),
            .. SwitchSettings.Uses,
            new(SwitchSettings.Variant, "without a NETWORK, published is the default", occasion =>
                occasion.Point.HasOperand || BeyondThePaper(occasion.Point) is not null
            ),
        ];

    protected override Run? Solve(Point point, SolveOptions options, Session session)
    {
        SwitchSettings.RequireBufferOrTarget(point, SwitchSettings.Buffer);
        if (point.HasOperand)
        {
            return OnWiring(session.Network(point.Operand), point, options, session);
        }

        string? cause = options.Method == Method.Chain ? "--method chain" : BeyondThePaper(point);
        if (cause is null)
        {
            return AsPublished(point, options, session);
        }

        if (point.Flag(Roots))
        {
            throw new InputException(Roots.Name, $"does not go with {cause}: {RootsAreThePapers}");
        }

        string omega = DeltaSettings.Omega(point, cause);
        Run? run = OnWiring(session.Family(omega), point, options, session);
        return run is null ? null : DeltaSettings.AsOmega(run, omega, cause, point.Has(SwitchSettings.Variant));
    }

    /// <summary>The first option that the paper's question has no place for.</summary>
    private static string? BeyondThePaper(Point point)
    {
        IEnumerable<Setting> ofWiring = WorkloadSettings.OfWiring.Concat(SwitchSettings.Discipline);
        if (ofWiring.Except([SwitchSettings.Variant]).FirstOrDefault(point.Has) is { } setting)
        {
            return setting.Option;
        }

        bool isPublished = point.Text(SwitchSettings.Variant)?.ToLowerInvariant() is null or "published";
        return isPublished ? null : "--variant refined";
    }

    private static Run? OnWiring(Network network, Point point, SolveOptions options, Session session)
    {
        BufferedSwitches switches = SwitchSettings.Read(point, session);
        Workload workload = WorkloadSettings.Conditions(point, session) with { Load = point.Value(Load) };
        bool isLoadGiven = point.Has(Load) || point.Has(WorkloadSettings.Rates) || switches.Trace is not null;
        Input[] implied = isLoadGiven ? [] : WorkloadSettings.DeclaredLoad(network);
        return WithInputs(implied, options, Answer);

        Run? Answer() =>
            point.Number(SwitchSettings.MaxLoss) is { } target
                ? BufferedRuns.Of(network.LeastBuffer(target, switches, workload, options))
                : Solved(network.PoseBuffered(switches, workload, options), session);
    }

    private static Run? AsPublished(Point point, SolveOptions options, Session session)
    {
        Fraction? maxLoss = point.Number(SwitchSettings.MaxLoss);
        var network = new BufferedNetwork
        {
            Radix = point.Value(DeltaSettings.Radix)!,
            Stages = point.Count(DeltaSettings.Stages)!.Value,
            Places = point.IsInfinite(SwitchSettings.Buffer) ? null : point.Value(SwitchSettings.Buffer),
            Load = point.Value(Load)!,
            HotSpotChance = point.Value(WorkloadSettings.HotSpot),
            Pattern = point.Choice<TrafficPattern>(WorkloadSettings.Pattern),
        };
        BufferSize? least = null;
        if (maxLoss is { } target)
        {
            least = network.LeastBuffer(target, options);
            network = network with { Buffer = (int)least.Buffer.Value!.Value };
        }

        GeometricMixture? roots = point.Flag(Roots) ? network.Roots(options) : null;
        Run? run = least is null ? Solved(network.Pose(options), session) : BufferedRuns.Of(least);

        // The roots belong to the model, so a simulation beside it does not repeat them.
        return roots is not null && run is { Samples: null } ? BufferedRuns.WithRoots(run, roots) : run;
    }

    private static Run? Solved(Problem<BufferedAnalysis> problem, Session session) =>
        problem.SolveWith(session.Shards) is { } analysis ? BufferedRuns.Of(analysis) : null;
}
