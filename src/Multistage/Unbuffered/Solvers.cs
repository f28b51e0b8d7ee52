using Multistage.Loads;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>Answers questions about one scenario from its equations, in one number type.</summary>
internal interface ISolver<T>
    where T : IScalar<T>
{
    Analysis Analyze();

    /// <summary>
    /// The joint distribution of the loads on some channels: by pattern, bit i being the load on channel i.
    /// </summary>
    T[] Joint(int[] channels);

    /// <summary>
    /// For each channel, the PMF of the messages that ask for its direction. Equal ones may share one object.
    /// </summary>
    Load<T>[] Asking(int[] channels);
}

/// <summary>Picks the solver that suits a scenario.</summary>
internal static class Solvers
{
    // Up to this many sources a closed form is short enough as a polynomial.
    private const int MostSourcesExpanded = 32;

    public static ISolver<Real> InFloats(Scenario scenario, SolveOptions options) =>
        scenario.OwnDestinations is null
            ? new ExactSolver<Real>(scenario, options, FloatTables.Compute)
            : WithAddresses(scenario, options, Scalars.Convert<Real>);

    /// <summary>
    /// A closed form is a polynomial where that is short, else a recurrence if the network has one within reach.
    /// </summary>
    public static ISolver<Expr> Exact(Scenario scenario, SolveOptions options)
    {
        if (scenario.OwnDestinations is not null)
        {
            return scenario.IsSymbolic
                ? new AsExpressions<RationalFunction>(WithAddresses(scenario, options, RationalFunction.Of), value =>
                    value.ToExpr()
                )
                : new AsExpressions<Fraction>(WithAddresses(scenario, options, Scalars.Convert<Fraction>), value =>
                    value
                );
        }

        var expanded = new ExactSolver<Expr>(scenario, options, ExactTables.Compute) { Finish = Expanded };
        if (!scenario.IsSymbolic)
        {
            return expanded;
        }

        var nested = new ExactSolver<Expr>(scenario, options, NestedTables.Compute) { Finish = Simplified };
        bool prefersNested = scenario.Network.SourceCount > MostSourcesExpanded || scenario.Network.Stages == 1;
        return prefersNested ? new FirstThatFits(nested, expanded) : new FirstThatFits(expanded, nested);
    }

    private static ISolver<T> WithAddresses<T>(Scenario scenario, SolveOptions options, Func<Expr, T> convert)
        where T : IScalar<T>
    {
        if (scenario.Network.HasChoices)
        {
            throw new LimitException(
                "after rerouting, some messages choose among directions that overlap, which only a simulation follows"
            );
        }

        if (SinglePathPrice.Covers(scenario.Network))
        {
            return new SinglePathSolver<T>(scenario, options, convert);
        }

        if (!options.SolvesMultipathTraffic)
        {
            throw new LimitException(
                "these shards were made by a program that simulates such traffic over several paths"
            );
        }

        return new MultipathSolver<T>(scenario, options, convert);
    }

    private static Quantity Expanded(Expr value) => Quantity.Exactly(value is Number ? value : value.Expand());

    private static Quantity Simplified(Expr value) => Quantity.Exactly(value.Simplify());

    /// <summary>Gives the exact values of a solver as expressions.</summary>
    private sealed class AsExpressions<T>(ISolver<T> solver, Converter<T, Expr> toExpr) : ISolver<Expr>
        where T : IScalar<T>
    {
        public Analysis Analyze() => solver.Analyze();

        public Expr[] Joint(int[] channels) => Array.ConvertAll(solver.Joint(channels), toExpr);

        public Load<Expr>[] Asking(int[] channels) => Array.ConvertAll(solver.Asking(channels), AsExpression);

        private Load<Expr> AsExpression(Load<T> load) => new([.. load.Probabilities.Select(toExpr.Invoke)]);
    }

    /// <summary>Asks the second solver whatever the first refuses.</summary>
    private sealed class FirstThatFits(ISolver<Expr> first, ISolver<Expr> second) : ISolver<Expr>
    {
        public Analysis Analyze() => Ask(solver => solver.Analyze());

        public Expr[] Joint(int[] channels) => Ask(solver => solver.Joint(channels));

        public Load<Expr>[] Asking(int[] channels) => Ask(solver => solver.Asking(channels));

        private T Ask<T>(Func<ISolver<Expr>, T> question)
        {
            try
            {
                return question(first);
            }
            catch (LimitException)
            {
                return question(second);
            }
        }
    }
}
