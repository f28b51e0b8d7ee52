using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>
/// The refined model and Algorithm I on any wiring with one path between a source and a sink. There, if full queues
/// drop, the links into a switch are independent, so queues can be solved one by one from the sources on.
/// </summary>
internal static class QueueModels
{
    private static readonly ModelNumbers<Fraction> Fractions = new(Scalars.Convert<Fraction>, ExactLevels.InFractions);

    public static Way<BufferedAnalysis>[] Ways(ClockedSystem system, SolveOptions options)
    {
        string? obstacle = Obstacle(system);
        var plan = new Lazy<QueuePlan>(() => Plan(system, options));
        return
        [
            new(Method.Exact, () => Exactly(system, plan.Value, options), automatic: obstacle is null),
            new(
                Method.Float,
                () => InFloats(system, plan.Value, options),
                automatic: obstacle is null && !system.IsSymbolic
            )
            {
                Applies = !system.IsSymbolic,
            },
        ];
    }

    /// <summary>Why no model covers the system, as a clause; null if one does.</summary>
    public static string? Obstacle(ClockedSystem system)
    {
        BufferedSwitches switches = system.Switches;
        string? uncovered = switches switch
        {
            { Trace: not null } => "a trace",
            { Queues: QueueSide.Input } => "input queues",
            { Blocks: true } => "queues that block",
            { Trains: true } => "trains",
            { Burst: not null, Variant: BufferedVariant.Published } => "bursts",
            _ when system.Network.IsFolded => "folded networks",
            _ when system.Network.IsRerouted => "rerouting",
            _ when system.Scenario.OwnDestinations is not null => "destinations that depend on the source",
            _ when Alternates(system) => "sources that send in exactly every second cycle",
            _ => SeveralPaths(system.Scenario),
        };
        string model = switches.Variant == BufferedVariant.Published ? "published" : "refined";
        return uncovered is null ? null : $"the {model} model does not cover {uncovered}";
    }

    /// <exception cref="InputException">No model covers the system.</exception>
    public static QueuePlan Plan(ClockedSystem system, SolveOptions options)
    {
        if (Obstacle(system) is { } obstacle)
        {
            throw new InputException(
                "method",
                $"{options.Method.Name()} needs a model, and {obstacle}. {Alternatives(system)}"
            );
        }

        return QueuePlan.Of(system);
    }

    /// <exception cref="LimitException">It does not fit the budget, or for `auto` only with a poor cap.</exception>
    public static FloatModel Floats(QueuePlan plan, int? buffer, BufferedVariant variant, SolveOptions options)
    {
        if (variant == BufferedVariant.Published)
        {
            return new(FloatModel.Solve(new(plan, buffer, LinkDetail.LoadOnly), options));
        }

        FloatModel model = FloatModel.Refined(plan, buffer, options);
        if (options.Method == Method.Auto && model.IsPoor)
        {
            throw new OverBudgetException(
                "the refined model's links need longer chains than fit the budget. They were solved up to the length "
                    + $"{model.Solution.Layout.Detail.Lengths - 1}, which is too few: {ModelNotes.Changes(model)}"
            );
        }

        return model;
    }

    public static BufferedAnalysis Report(ClockedSystem system, FloatModel model)
    {
        BufferedAnalysis analysis = Report(system, model.Solution, Quantity.Of);
        return analysis with { Notes = [.. analysis.Notes, .. ModelNotes.OfCap(model)] };
    }

    /// <exception cref="LimitException">It does not fit the budget.</exception>
    public static ModelSolution<Fraction> InFractions(
        QueuePlan plan,
        int? buffer,
        BufferedVariant variant,
        SolveOptions options
    )
    {
        ModelLayout layout = ExactLayout(plan, buffer, variant);
        ModelPrice.RequireFractions(layout, options.Budget);
        return new(layout, Fractions, options);
    }

    private static string Alternatives(ClockedSystem system) =>
        (HasChain: SystemChain.Obstacle(system) is null, system.IsSymbolic) switch
        {
            (HasChain: true, IsSymbolic: false) => "Use `Method.Simulate`, or for a small network `Method.Chain`",
            (HasChain: true, IsSymbolic: true) => "For a small network, `Method.Chain` takes symbols",
            (HasChain: false, IsSymbolic: false) => "Use `Method.Simulate`",
            (HasChain: false, IsSymbolic: true) => "Use `Method.Simulate`, with numbers in place of the symbols",
        };

    /// <summary>Such sources keep their offsets for ever, so there is no single steady state.</summary>
    private static bool Alternates(ClockedSystem system) =>
        Enumerable.Range(0, system.Network.SourceCount).Any(system.Alternates);

    /// <summary>A node's directions share no sink, so paths part and meet again only by channels of one.</summary>
    public static string? SeveralPaths(Scenario scenario)
    {
        Network network = scenario.Network;
        for (int node = 0; node < network.FirstSink; node++)
        {
            for (int direction = 0; direction < network.Directions[node].Length; direction++)
            {
                int[] sinks = network.SinksOf(node, direction);
                if (sinks.Length > 0 && scenario.WorkingChannels(node, direction).Length > 1)
                {
                    return $"several paths to a sink, as from '{network.Names[node]}' to '{network.Sinks[sinks[0]]}'";
                }
            }
        }

        return null;
    }

    private static BufferedAnalysis InFloats(ClockedSystem system, QueuePlan plan, SolveOptions options) =>
        Report(system, Floats(plan, system.Switches.Buffer, system.Switches.Variant, options));

    public static BufferedAnalysis Exactly(ClockedSystem system, QueuePlan plan, SolveOptions options)
    {
        BufferedSwitches switches = system.Switches;
        if (!system.IsSymbolic)
        {
            return Report(system, InFractions(plan, switches.Buffer, switches.Variant, options), Quantity.Of);
        }

        return SymbolicModel.Analyze(system, plan, options);
    }

    /// <summary>Nothing is capped or grouped, since that would only approximate the model.</summary>
    public static ModelLayout ExactLayout(
        QueuePlan plan,
        int? buffer,
        BufferedVariant variant,
        int listed = OutputQueue.ListedOfUnlimited
    )
    {
        LinkDetail detail = variant == BufferedVariant.Published ? LinkDetail.LoadOnly : LinkDetail.Whole;

        // The sizes with two places tell which queues can have packets waiting, and which have several phases.
        var layout = new ModelLayout(plan, buffer ?? 2, detail);
        if (buffer is null && layout.Sizes.Exists(size => size.Places > 1 && size.Phases * size.States > 1))
        {
            throw new FixedLimitException("only floats solve an unlimited queue behind other queues or bursts");
        }

        if (plan is { Burst: not null, IsIdle: false } && plan.Feeders.Exists(feeder => feeder.Stage > 2))
        {
            throw new FixedLimitException("only floats follow bursts through more than two stages");
        }

        return buffer is null ? new(plan, buffer, detail, listed) : layout;
    }

    public static BufferedAnalysis Report<T>(
        ClockedSystem system,
        ModelSolution<T> solution,
        Func<T, Quantity> quantity
    )
        where T : IScalar<T>
    {
        BufferedAnalysis analysis = new ModelReport<T>(system, solution, quantity).Analysis();
        return analysis with
        {
            Notes = [.. ModelNotes.OfAccuracy(solution.Layout, system.Switches.Variant), .. analysis.Notes],
        };
    }
}
