namespace Multistage.Loads;

/// <summary>The degree of a Z-transform as it is written. Nothing is multiplied out, so it is an upper bound.</summary>
internal static class WrittenDegree
{
    /// <summary>Null unless the formula is written as a polynomial in <paramref name="z"/>.</summary>
    public static double? Of(Expr formula, string z) => formula.Fold<double?>((node, of) => OfNode(node, z, of));

    private static double? OfNode(Expr node, string z, Func<Expr, double?> of) =>
        node switch
        {
            _ when !node.Has(z) => 0,
            Variable => 1,
            Sum sum => sum.Terms.Select(of).Aggregate(Higher),
            Product product => product.Factors.Select(of).Aggregate((total, degree) => total + degree),
            Power { Exponent.AsFraction: { IsInteger: true, Sign: > 0 } n } power => of(power.Base) * n.ToDouble(),
            _ => null,
        };

    private static double? Higher(double? a, double? b) => a is null || b is null ? null : Math.Max(a.Value, b.Value);
}
