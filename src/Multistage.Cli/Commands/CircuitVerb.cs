using Multistage.Circuit;
using Multistage.Networks;

namespace Multistage.Cli;

internal sealed class CircuitVerb()
    : ModelVerb(
        [
            Stages,
            Radix,
            Inputs,
            Outputs,
            Population,
            WorkloadSettings.HotSpot,
            ServiceRate,
            Order,
            Blocked,
            RetryRate,
            ThinkTime,
            .. OfWiring,
            Common.Expand,
        ],
        Method.Exact,
        Method.Float,
        Method.Chain,
        Method.Simulate
    )
{
    private const string NeverIdle = "with no limit on the population, no input is ever idle";

    private static readonly Setting Stages = Size(
        "stages",
        "The stages of a delta network; a name such as J gives a closed form."
    );

    private static readonly Setting Radix = Size(
        "radix",
        "The inputs and outputs of each of its switches (default 2)."
    );

    private static readonly Setting Inputs = Size("inputs", "The inputs of a crossbar, in place of --stages.");

    private static readonly Setting Outputs = Size(
        "outputs",
        "The outputs of a crossbar; by default as many as its inputs."
    );

    private static readonly Setting Population = Setting.Numbers(
        "population",
        "The number of tasks, or inf to keep every input busy.",
        "inf"
    );

    private static readonly Setting ServiceRate = Setting.Numbers(
        "service-rate",
        "1 over the mean time of a transmission (default 1)."
    );

    private static readonly Setting Order = new(
        "order",
        SettingKind.Words,
        "next-first|recycled-first",
        "For chain and simulate, who claims links first after a completion: "
            + "that input's next task (default) or the finished one."
    );

    private static readonly Setting Blocked = new(
        "when-blocked",
        SettingKind.Words,
        "hold|retry",
        "A task that finds no free link keeps those it has and waits (default), or frees them and tries again later."
    );

    private static readonly Setting RetryRate = Setting.Numbers(
        "retry-rate",
        "With --when-blocked retry, 1 over the mean time before a task tries again (default 1)."
    );

    private static readonly Setting ThinkTime = Setting.Numbers(
        "think-time",
        "The mean time that a finished task spends away before it joins an input (default 0)."
    );

    public override string Name => "circuit";

    public override string Summary => "Throughput and response time of a circuit-switched network.";

    public override string Details =>
        """
            A task claims a path link by link and keeps it while blocked, transmits, and then joins the queue of a random input.
            chain (small systems, in fractions) and simulate give this system on any NETWORK.
            exact and float solve Harrison and Patel's model of it, for an intact crossbar or delta network with even traffic or a hot spot.

            Results:
              throughput      transmissions completed in a unit of time, over the whole network; also called bandwidth
              response_time   the mean time from joining an input to leaving; with --population inf, from being first there
              loss            with --fail, the share of tasks that find their way failed
              arrival_sees_other_input_active  by chain, the chance that a task reaching the last stage finds another input of its switch held
              samples         for an estimate, the events simulated: completions, retries, returns and losses; also for --cycles and --warmup
              active_inputs   for each number of inputs with a task, its probability and the throughput at such times
              release_ratios  with --hot-spot, for each stage, how long a link off the hot path is held over how long one on it is
              links           the share of the time that each link is held; without a NETWORK, each class of links

            Without a NETWORK, give --stages or --inputs. Options that need names apply to the omega network or crossbar of that size.

            Examples:
              multistage circuit --stages 4 --population 16 --hot-spot 0.2 --method float,simulate
              multistage circuit paired:16 --population 32 --think-time 2 --when-blocked hold,retry
            """;

    public override Operand Operand => NetworkSettings.Networks with { IsOptional = true };

    protected override IEnumerable<OptionUse> OwnUses =>
        [
            new(Order, "only the methods chain and simulate depend on it", occasion =>
                occasion.IsBy(Method.Chain, Method.Simulate)
            ),
            new(Order, NeverIdle, occasion => !occasion.Point.IsInfinite(Population)),
            new(Order, "a finished task thinks before it joins an input", occasion =>
                occasion.Run.Error is null && !Tasks(occasion.Point).Thinks
            ),
            new(ThinkTime, NeverIdle, occasion => !occasion.Point.IsInfinite(Population)),
            new(RetryRate, "it needs --when-blocked retry", occasion => occasion.Chose(Blocked, "retry")),
        ];

    /// <summary>The options that the paper's question has no place for.</summary>
    private static Setting[] OfWiring =>
        [
            WorkloadSettings.Traffic,
            WorkloadSettings.HotSink,
            WorkloadSettings.Pattern,
            WorkloadSettings.Matrix,
            WorkloadSettings.Fail,
            WorkloadSettings.Reroute,
        ];

    protected override Run? Solve(Point point, SolveOptions options, Session session)
    {
        if (point.HasOperand)
        {
            return OnWiring(session.Network(point.Operand), point, options, session);
        }

        if (Array.Find(OfWiring, point.Has) is not { } cause)
        {
            return Solved(Parameters(point).Pose(options), point, session);
        }

        string family = Family(point, cause.Option);
        Run? run = OnWiring(session.Family(family), point, options, session);
        return run is null
            ? null
            : run with
            {
                Notes = [.. run.Notes, $"{cause.Option} needs a wiring, so this is the NETWORK {family}."],
            };
    }

    private static Setting Size(string name, string help) =>
        new(name, SettingKind.Numbers, "numbers", help) { ClashWithOperand = DeltaSettings.Stages.ClashWithOperand };

    private static Run? OnWiring(Network network, Point point, SolveOptions options, Session session) =>
        Solved(network.PoseCircuit(Tasks(point), WorkloadSettings.Conditions(point, session), options), point, session);

    private static Run? Solved(Problem<CircuitAnalysis> problem, Point point, Session session) =>
        problem.SolveWith(session.Shards) is { } analysis
            ? CircuitRuns.Of(analysis, isSaturated: point.IsInfinite(Population))
            : null;

    /// <summary>The crossbar or omega network of this size, written as a NETWORK.</summary>
    private static string Family(Point point, string cause)
    {
        Setting[] sizes = [Stages, Radix, Inputs, Outputs];
        if (Array.Find(sizes, size => point.Value(size) is { AsFraction: null }) is { } symbolic)
        {
            throw new InputException(
                symbolic.Name,
                $"must be a number, not '{point.Text(symbolic)}': {cause} needs a wiring"
            );
        }

        Shape shape = new ClosedSystem(Parameters(point)).Shape(Limits.Nodes, $"the wiring that {cause} needs");
        return shape switch
        {
            { Stages: > 1, FanIn: 2 } => $"omega:{shape.Inputs}",
            { Stages: > 1 } => $"omega:{shape.Inputs},radix={shape.FanIn}",
            _ when shape.Inputs == shape.Outputs => $"crossbar:{shape.Inputs}",
            _ => $"crossbar:{shape.Inputs},outputs={shape.Outputs}",
        };
    }

    private static CircuitNetwork Parameters(Point point) =>
        new()
        {
            Stages = point.Value(Stages),
            Radix = point.Value(Radix),
            Inputs = point.Value(Inputs),
            Outputs = point.Value(Outputs),
            HotSpotChance = point.Value(WorkloadSettings.HotSpot),
            Tasks = Tasks(point),
        };

    private static CircuitTasks Tasks(Point point) =>
        new()
        {
            Population = point.IsInfinite(Population) ? null : point.Value(Population),
            ServiceRate = point.Value(ServiceRate) ?? 1,
            Order = point.Choice<StartOrder>(Order) ?? StartOrder.NextFirst,
            WhenBlocked = point.Choice<WhenBlocked>(Blocked) ?? WhenBlocked.Hold,
            RetryRate = point.Value(RetryRate) ?? 1,
            ThinkTime = point.Value(ThinkTime) ?? 0,
        };
}
