namespace Multistage;

/// <summary>A place where closed forms divide 0 by 0, though the model has values there.</summary>
/// <param name="Left">What equals <paramref name="Right"/> there.</param>
/// <param name="Right">What it equals.</param>
/// <param name="Values">The model's results there; null if they are too long for a note.</param>
internal sealed record Hole(Expr Left, Expr Right, Func<(string Name, Quantity Value)[]?> Values)
{
    /// <summary>
    /// The hole where a load is 0, if the <paramref name="results"/> have one: a share of nothing is 0/0.
    /// </summary>
    public static Hole[] AtNoLoad(
        Expr load,
        (string Name, Quantity Value)[] results,
        Func<(string, Quantity)[]?> values
    )
    {
        Dictionary<string, Expr> zeros = load.Symbols.ToDictionary(name => name, _ => (Expr)0);
        bool isHole =
            load.Symbols.Count > 0
            && AtZero(load) is { IsZero: true }
            && results.Any(result => AtZero(result.Value.Exact!) is null);
        return isHole ? [new Hole(load, 0, values)] : [];

        // Null where the formula has no value.
        Expr? AtZero(Expr formula)
        {
            try
            {
                return Substitution.Apply(formula, zeros);
            }
            catch (InputException)
            {
                return null;
            }
        }
    }
}
