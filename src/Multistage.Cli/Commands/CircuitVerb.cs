using Multistage.Circuit;

namespace Multistage.Cli;

internal sealed class CircuitVerb()
    : ModelVerb(
        [Stages, Radix, Inputs, Outputs, Population, WorkloadSettings.HotSpot, ServiceRate, Order, Common.Expand],
        Method.Exact,
        Method.Float,
        Method.Chain,
        Method.Simulate
    )
{
    private static readonly Setting Stages = Setting.Numbers(
        "stages",
        "The stages of a delta network; a name such as J gives a closed form."
    );

    private static readonly Setting Radix = Setting.Numbers(
        "radix",
        "The inputs and outputs of each of its switches (default 2)."
    );

    private static readonly Setting Inputs = Setting.Numbers(
        "inputs",
        "The inputs of a crossbar, in place of --stages."
    );

    private static readonly Setting Outputs = Setting.Numbers(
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

    public override string Name => "circuit";

    public override string Summary => "Throughput of a circuit-switched crossbar or delta network.";

    public override string Details =>
        """
            A task claims a path link by link and keeps it while blocked, transmits, and then joins the queue of a random input.
            exact and float solve Harrison and Patel's model of this; chain (small systems, in fractions) and simulate give the system itself.

            Results:
              throughput      transmissions completed in a unit of time, over the whole network; also called bandwidth
              arrival_sees_other_input_active
                              by chain, the chance that a task reaching the last stage finds another input of its switch held
              samples         for an estimate, the completions simulated; --cycles and --warmup count completions too
              active_inputs   for each number of inputs with a task, its probability and the throughput at such times
              release_ratios  with --hot-spot, for each stage, how long a link off the hot path is held over how long one on it is

            Example:
              multistage circuit --stages 4 --population 16 --hot-spot 0.2 --method float,simulate
            """;

    protected override IEnumerable<OptionUse> OwnUses =>
        [
            new(Order, "only the methods chain and simulate depend on it", occasion =>
                occasion.IsBy(Method.Chain, Method.Simulate)
            ),
            new(Order, "with no limit on the population, no input is ever idle", occasion =>
                !occasion.Point.IsInfinite(Population)
            ),
        ];

    protected override Run? Solve(Point point, SolveOptions options, Session session)
    {
        CircuitAnalysis? analysis = Parameters(point).Pose(options).SolveWith(session.Shards);
        return analysis is null ? null : Report(analysis);
    }

    private static CircuitNetwork Parameters(Point point) =>
        new()
        {
            Stages = point.Value(Stages),
            Radix = point.Value(Radix),
            Inputs = point.Value(Inputs),
            Outputs = point.Value(Outputs),
            Population = point.IsInfinite(Population) ? null : point.Value(Population),
            HotSpotChance = point.Value(WorkloadSettings.HotSpot),
            ServiceRate = point.Value(ServiceRate) ?? 1,
            Order = point.Choice<StartOrder>(Order) ?? StartOrder.NextFirst,
        };

    private static Run Report(CircuitAnalysis analysis)
    {
        List<NamedQuantity> results =
        [
            new("throughput", analysis.Throughput),
            NamedQuantity.ThroughputAsBandwidth(analysis.Bandwidth),
        ];
        if (analysis.ArrivalSeesOtherInputActive is { } chance)
        {
            results.Add(new("arrival_sees_other_input_active", chance));
        }

        Table active = Table.Of("active_inputs", ["active", "probability", "rate"], analysis.ActiveInputs, row =>
            [ActiveCount(row), row.Probability, row.Rate]
        );
        IEnumerable<ActiveInputs> withRatios = analysis.ActiveInputs.Where(row => row.ReleaseRatios.Count > 0);
        Table ratios = Table.Of("release_ratios", ["active", "ratios"], withRatios, row =>
            [ActiveCount(row), Cell.List(row.ReleaseRatios)]
        );
        Table[] tables = [active, ratios];
        return new Run(analysis) { Results = results, Tables = [.. tables.Where(table => table.Rows.Count > 0)] };
    }

    /// <summary>A plain count, unless it is a formula or too large for one.</summary>
    private static Cell ActiveCount(ActiveInputs row)
    {
        if (row.Count.AsFraction is { } count && count <= long.MaxValue)
        {
            return (long)count.Numerator;
        }

        return Quantity.Exactly(row.Count);
    }
}
