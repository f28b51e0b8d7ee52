using Multistage.Unbuffered;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>
/// Output queues of one place for each channel send all that they hold in every cycle. If they drop, the packets of one
/// cycle therefore cross the network together and meet no others: that is the unbuffered model.
/// </summary>
internal static class WithoutBuffers
{
    /// <summary>
    /// The solvers count messages, and do not know at which level of a folded network a delivered one has turned. So
    /// they have no transit time there.
    /// </summary>
    public static bool Covers(ClockedSystem system) =>
        IsUnbuffered(system) && system.Network is { HasChoices: false } and not { IsFolded: true, Levels: > 1 };

    public static bool IsUnbuffered(ClockedSystem system) =>
        system.Switches is { Buffer: 1, Queues: QueueSide.Output, WhenFull: WhenFull.Drop, Burst: null, Trace: null }
        && system.Switches.Variant != BufferedVariant.Published;

    public static Way<BufferedAnalysis>[] Ways(ClockedSystem system, SolveOptions options)
    {
        Scenario scenario = system.Scenario;
        bool mayUseFloats =
            options.Method == Method.Auto && !scenario.IsSymbolic && FloatRange.Holds(scenario.Loads, options);
        return
        [
            new(Method.Exact, () => Exactly(system, options)),
            new(Method.Float, () => InFloats(system, options), mayUseFloats),
        ];
    }

    private static BufferedAnalysis Exactly(ClockedSystem system, SolveOptions options)
    {
        Scenario scenario = system.Scenario;
        ISolver<Expr> solver = Solvers.Exact(scenario, options);
        BufferedAnalysis analysis = new UnbufferedQueues<Expr>(system, solver, Show).Analyze(solver.Analyze());
        return scenario.IsSymbolic ? analysis.HoldingFor([], Holes) : analysis;

        static Quantity Show(Expr value) => Quantity.Exactly(value is Number ? value : value.Simplify());

        Hole[] Holes() => Hole.AtNoLoad(HasOneLoad() ? scenario.Loads[0] : scenario.Offered, Results(analysis), Idle);

        // Only then is there one way for the loads to go to 0.
        bool HasOneLoad() => system.Workload.Load is { } load && scenario.Loads.All(load.Equals);

        (string, Quantity)[]? Idle()
        {
            Workload idle = system.Workload with { Load = 0, SourceLoads = new Dictionary<string, Expr>() };
            return HasOneLoad()
                ? Results(Exactly(new(system.Intact, system.Switches, idle, options.Sampling.Seed), options))
                : null;
        }
    }

    private static BufferedAnalysis InFloats(ClockedSystem system, SolveOptions options)
    {
        Scenario scenario = system.Scenario;
        if (scenario.IsSymbolic)
        {
            throw UnbufferedModel.NeedsNumbers(Method.Float, scenario.SymbolNames());
        }

        _ = FloatRange.Holds(scenario.Loads, options);
        ISolver<Real> solver = Solvers.InFloats(scenario, options);
        return new UnbufferedQueues<Real>(system, solver, Quantity.Of).Analyze(
            FloatRange.Noted(scenario.Offered, solver.Analyze())
        );
    }

    private static (string, Quantity)[] Results(BufferedAnalysis analysis) =>
        [("throughput", analysis.Throughput), ("loss", analysis.Loss), ("transit_time", analysis.TransitTime)];
}
