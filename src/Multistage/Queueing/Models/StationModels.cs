using Multistage.Workloads;

namespace Multistage.Queueing;

/// <summary>
/// The exact and float ways to solve a system. Queues that drop or have no limit do not act on those before them, so
/// they are solved one by one from the sources on. The models differ in what a link remembers of its queue.
/// </summary>
internal static class StationModels
{
    // The share of the budget for a model that only approximates, however long its links' chains.
    private const double ShareForChains = 0.1;

    public static Way<QueueingAnalysis>[] Ways(PacketSystem system, Lazy<StationPlan> plan, SolveOptions options)
    {
        string? obstacle = Obstacle(system);
        bool hasFloats = obstacle is null && !system.IsSymbolic;
        return
        [
            new(Method.Exact, () => Exactly(Covered(), options)) { Applies = obstacle is null },
            new(Method.Float, () => InFloats(Covered(), options), automatic: hasFloats) { Applies = hasFloats },
        ];

        StationPlan Covered()
        {
            if (obstacle is null)
            {
                return plan.Value;
            }

            // That moves `auto` on to the simulator, and becomes the note that says why.
            if (options.Method == Method.Auto)
            {
                throw new FixedLimitException(obstacle);
            }

            string numbers = system.IsSymbolic ? ", with numbers in place of the symbols" : "";
            throw new InputException(
                "method",
                $"{options.Method.Name()} needs a model, and {obstacle}. Use `Method.Simulate`{numbers}"
            );
        }
    }

    /// <summary>Why no model covers the system, as a clause; null if one does. A lone packet needs none.</summary>
    public static string? Obstacle(PacketSystem system) =>
        system.Switches switch
        {
            _ when system.Scenario.Offered.IsZero => null,
            { Service: ServiceTime.Fixed } => "no model covers fixed service times",
            { Blocks: true } => "no model covers queues that block",
            _ when system.Network.HasChoices =>
                "no model covers the choice that rerouting leaves here between directions toward one sink",
            _ => null,
        };

    /// <summary>
    /// Why the links into a queue may depend on each other, as a clause; else null. They do if one queue lies behind
    /// two of them. With whole shares, both would then carry all the sinks ahead, so their paths parted by the channels
    /// of one direction. Those of a source carry independent Poisson streams.
    /// </summary>
    public static string? SeveralPaths(StationPlan plan)
    {
        int place = plan.Directions.FindIndex(direction => direction is { IsQueue: true, Channels: > 1 });
        if (place >= 0)
        {
            return $"the queue {plan.SiteOf(place).Name(plan.System.Network)} has several channels";
        }

        return plan.System.Network.HasWholeShares ? null : "the links into a queue may depend on each other here";
    }

    /// <summary>Those that a link tells apart if nothing is capped.</summary>
    private static int WholeLengths(StationPlan plan)
    {
        bool isRefined = plan.System.Switches.Variant == QueueingVariant.Refined && SeveralPaths(plan) is null;
        return isRefined && plan.CanOverflow && plan.HasQueuesInSeries ? plan.Buffer!.Value + 1 : 1;
    }

    /// <summary>Nothing is capped, since that would only approximate the model.</summary>
    private static QueueingAnalysis Exactly(StationPlan plan, SolveOptions options)
    {
        int lengths = WholeLengths(plan);
        if (plan.System.IsSymbolic)
        {
            return Effort.Within(Limits.AlgebraSteps, () => InClosedForm(plan, lengths, options));
        }

        new StationPrice(plan, lengths).RequireFractions(options.Budget);
        return Solve(plan, lengths, StationNumbers.Fractions, options);
    }

    private static QueueingAnalysis InClosedForm(StationPlan plan, int lengths, SolveOptions options)
    {
        var price = new StationPrice(plan, lengths);
        if (lengths > 1)
        {
            price.RequireQuotients(options.Budget);
            return Holding(Solve(plan, lengths, StationNumbers.Quotients, options), []);
        }

        StationNumbers<Expr> formulas = StationNumbers.Formulas(namesRates: plan.CanOverflow);
        price.RequireFormulas(formulas.Listed, options.Budget);
        List<Condition> stable = plan is { Buffer: null, IsIdle: false } ? Overload.Conditions(plan) : [];
        return Holding(Solve(plan, lengths, formulas, options), stable);

        QueueingAnalysis Holding(QueueingAnalysis analysis, List<Condition> conditions)
        {
            (string, Quantity)[] results = [("delay", analysis.Delay), ("loss", analysis.Loss)];
            Scenario scenario = plan.System.Scenario;
            Expr load = scenario.Loads.Distinct().Count() == 1 ? scenario.Loads[0] : scenario.Offered;
            return analysis.HoldingFor(conditions, () => Hole.AtNoLoad(load, results, () => null));
        }
    }

    private static QueueingAnalysis InFloats(StationPlan plan, SolveOptions options)
    {
        int lengths = AffordedLengths(plan, options.Budget);
        new StationPrice(plan, lengths).RequireFloats(options.Budget);
        return Solve(plan, lengths, StationNumbers.Floats, options);
    }

    /// <summary>The whole budget may go into a solution that is the system's own.</summary>
    private static int AffordedLengths(StationPlan plan, Budget budget)
    {
        int whole = WholeLengths(plan);
        if (whole == 1 || Fits(whole, plan.HasAtMostTwoInSeries ? 1 : ShareForChains))
        {
            return whole;
        }

        int lengths = Fits(2, share: 1) ? 2 : 1;
        while (lengths < whole && Fits(lengths + 1, ShareForChains))
        {
            lengths++;
        }

        return lengths;

        bool Fits(int candidate, double share)
        {
            (double operations, double bytes) = new StationPrice(plan, candidate).InFloats();
            return operations <= share * budget.Operations && bytes <= budget.Bytes;
        }
    }

    private static QueueingAnalysis Solve<T>(
        StationPlan plan,
        int lengths,
        StationNumbers<T> numbers,
        SolveOptions options
    )
        where T : IScalar<T> => new StationReport<T>(new(plan, lengths, numbers, options), options).Analysis();
}
