using Multistage.Chains;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>The system itself, exactly: its own Markov chain, in fractions or with symbols.</summary>
internal static class SystemChain
{
    public static Way<BufferedAnalysis> Way(ClockedSystem system, SolveOptions options) =>
        new(Method.Chain, () => Solve(system, options), automatic: false) { Applies = Obstacle(system) is null };

    /// <summary>Why the system has no finite chain, as a clause; null if it has one.</summary>
    public static string? Obstacle(ClockedSystem system) =>
        system.Switches switch
        {
            { Trace: not null } => "chain does not take `Trace`: a list of packets has no steady state",
            { Buffer: null } => "chain needs a finite `Buffer`: an unlimited queue has endless states",
            { SourceBuffer: null } => "chain needs a finite `SourceBuffer`: an unlimited queue has endless states",
            _ when system.Network.HasChoices =>
                "chain does not take a network in which `Reroute` leaves a node several directions toward one sink",
            _ => null,
        };

    /// <summary>By the chain on the contents of all queues, even where a smaller one would do.</summary>
    public static BufferedAnalysis OfQueues(ClockedSystem system, SolveOptions options)
    {
        if (!system.IsSymbolic)
        {
            return OfQueues(system, options, Scalars.Convert<Fraction>, Quantity.Of, StationaryMeans.InFractions);
        }

        return Effort
            .Within(Limits.AlgebraSteps, () =>
                OfQueues(system, options, RationalFunction.Of, Show, StationaryMeans.InFormulas)
            )
            .HoldingFor(Conditions(system));

        static Quantity Show(RationalFunction value) => Quantity.Polished(value.ToExpr());
    }

    private static BufferedAnalysis Solve(ClockedSystem system, SolveOptions options)
    {
        if (Obstacle(system) is { } obstacle)
        {
            throw new InputException("method", obstacle);
        }

        if (!SaturatedSwitch.Covers(system))
        {
            return OfQueues(system, options);
        }

        (BufferedAnalysis analysis, int states) = SaturatedSwitch.Solve(system, options);
        return Noted(analysis, states);
    }

    private static BufferedAnalysis OfQueues<T>(
        ClockedSystem system,
        SolveOptions options,
        Func<Expr, T> convert,
        Func<T, Quantity> show,
        ClassMeans<T> means
    )
        where T : IScalar<T>
    {
        QueueChain<T>? queues = null;
        MarkovChain<T>? chain = null;
        try
        {
            int ports = Math.Max(system.Network.SourceCount, system.Network.SinkCount);
            Limits.Require(ports, Limits.ChainPorts, "ports for the Markov chain");
            queues = new(system, options, convert);
            chain = queues.Explore();
            var longRun = new LongRun<T>(chain, means, options);
            BufferedAnalysis analysis = queues.Analyze(longRun, new(system, convert, show));
            return Noted(analysis, chain.Count, longRun.Classes);
        }
        catch (LimitException limit) when (limit is OverBudgetException or FixedLimitException)
        {
            string size = chain is null ? SizeSoFar(system, queues?.Count ?? 0) : $"it has {States(chain.Count)}";
            throw limit.Reworded($"{limit.Cause}; {size}");
        }
    }

    /// <summary>Where a chance is 0 or 1, the empty network may reach other states.</summary>
    private static List<Condition> Conditions(ClockedSystem system)
    {
        List<Condition> conditions = [];
        Expr? burst = system.Switches.Burst;
        foreach (Expr load in system.Scenario.Loads.Distinct())
        {
            Add(load, Demand.Above, 0);
            Add(load, Demand.Below, 1);
            if (burst is not null && !load.IsZero)
            {
                Add(burst, Demand.Above, 1);
                Add((burst * (1 - load)) - load, Demand.Above, 0);
            }
        }

        foreach (Expr weight in system.Scenario.Weights.Distinct())
        {
            Add(weight, Demand.Above, 0);
        }

        return conditions;

        void Add(Expr value, Demand demand, int bound)
        {
            if (value.Symbols.Count > 0 && RationalFunction.Of(value).AsFraction is null)
            {
                conditions.Add(Condition.Of(value, demand, bound));
            }
        }
    }

    private static BufferedAnalysis Noted(BufferedAnalysis analysis, int states, int classes = 1)
    {
        string exact = $"Exact for the system itself, from a chain of {States(states)}.";
        string luck =
            $"The luck of its first cycles decides among {classes} steady states. "
            + "The results are their mean, each weighted by its chance.";
        return analysis with { Notes = classes == 1 ? [exact] : [exact, luck] };
    }

    private static string SizeSoFar(ClockedSystem system, int states)
    {
        QueueSite[] queues = system.Queues[system.FirstListed..];
        double lengths = queues.Aggregate(1.0, (ways, queue) => ways * (queue.Capacity!.Value + 1));
        string bound =
            $"the lengths of its {Limits.Describe(queues.Length)} queues have {Limits.Describe(lengths)} combinations";
        return states > 1 ? $"it has at least {States(states)}, and {bound}" : bound;
    }

    private static string States(int count) => $"{Limits.Describe(count)} {(count == 1 ? "state" : "states")}";
}
