using Multistage.Chains;

namespace Multistage.Queueing;

/// <summary>What a number type brings to the models.</summary>
/// <param name="Convert">A rate or a share in this type.</param>
/// <param name="Show">A result as it is reported.</param>
internal sealed record StationNumbers<T>(Func<Expr, T> Convert, Func<T, Quantity> Show)
    where T : IScalar<T>
{
    /// <summary>How many probabilities of an unlimited queue are listed.</summary>
    public int Listed { get; init; } = Stations.ListedOfUnlimited;

    /// <summary>A value in its simplest form.</summary>
    public Func<T, T> Simplified { get; init; } = value => value;

    /// <summary>What a queue hands on, in the form that the next is solved with, given the queue's stage.</summary>
    public Func<T, int, T> Shortened { get; init; } = (rate, _) => rate;

    /// <summary>For the refined model: the joint law, by length and phase, of a queue with so many places.</summary>
    public Func<Inflow<T>, int, SolveOptions, T[][]> Law { get; init; } = JointLaws.OfChain;
}

/// <summary>The number types.</summary>
internal static class StationNumbers
{
    // Of an unlimited queue's probabilities, whose formulas grow quickly.
    private const int ListedFormulas = 4;

    // A deeper formula gets a name, so that later stages do not repeat it.
    private const int MostUnnamedDepth = 2;

    public static StationNumbers<Real> Floats { get; } =
        new(Scalars.Convert<Real>, Quantity.Of) { Law = JointLaws.InFloats };

    public static StationNumbers<Fraction> Fractions { get; } = new(Scalars.Convert<Fraction>, Quantity.Of);

    /// <summary>For the refined model, whose chains need canonical forms.</summary>
    public static StationNumbers<RationalFunction> Quotients { get; } =
        new(RationalFunction.Of, value => Quantity.Polished(value.ToExpr().Simplify()))
        {
            Law = (inflow, places, options) =>
                [.. SymbolicChain.Law(JointLaws.Rates(inflow, places), options).Chunk(inflow.Phases)],
        };

    /// <summary>
    /// For one solution with Poisson links. The rates that finite queues hand on are named rho_1, rho_2, ... by stage,
    /// and a stage's further ones rho_2_2, rho_2_3, ...
    /// </summary>
    public static StationNumbers<Expr> Formulas(bool namesRates)
    {
        Dictionary<Expr, Expr> named = [];
        Dictionary<int, int> namesOfStage = [];
        return new(value => value, value => Quantity.Polished(value.Simplify()))
        {
            Listed = ListedFormulas,
            Simplified = value => value.Simplify(),
            Shortened = Shortened,
        };

        Expr Shortened(Expr rate, int stage)
        {
            Expr simple = rate.Simplify();
            if (!namesRates || simple.Depth <= MostUnnamedDepth)
            {
                return simple;
            }

            if (!named.TryGetValue(simple, out Expr? name))
            {
                int count = namesOfStage[stage] = namesOfStage.GetValueOrDefault(stage) + 1;
                name = named[simple] = Definition.Of(count == 1 ? $"rho_{stage}" : $"rho_{stage}_{count}", simple);
            }

            return name;
        }
    }
}
