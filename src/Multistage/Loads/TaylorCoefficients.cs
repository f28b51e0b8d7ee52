namespace Multistage.Loads;

/// <summary>
/// The first coefficients of a Z-transform. Unlike a general series it never multiplies out, so a probability keeps the
/// form that a person writes, such as M*(Q/M)*(1 - Q/M)^(M - 1).
/// </summary>
internal static class TaylorCoefficients
{
    /// <summary>
    /// The coefficients of z^0 to z^<paramref name="order"/>. Quadratic in the order for each product.
    /// </summary>
    public static Expr[] AtZero(Expr formula, string z, int order)
    {
        Dictionary<int, Expr> found = formula.Fold<Dictionary<int, Expr>>(
            (node, of) =>
                node switch
                {
                    _ when !node.Symbols.Contains(z) => Collect([(0, node)]),
                    Variable => Collect([(1, 1)]),
                    Sum sum => Collect(sum.Terms.SelectMany(term => of(term)).Select(term => (term.Key, term.Value))),
                    Product product => product
                        .Factors.Select(of)
                        .Aggregate(Collect([(0, product.Coefficient)]), Multiply),
                    Power { Base: Variable, Exponent.AsFraction: { IsInteger: true, Sign: > 0 } n } => Collect(
                        n <= order ? [((int)n.Numerator, 1)] : []
                    ),
                    Power power when !power.Exponent.Symbols.Contains(z) => Raise(of(power.Base), power.Exponent),
                    _ => Collect(Derivatives(node)),
                }
        );
        return [.. Enumerable.Range(0, order + 1).Select(n => found.GetValueOrDefault(n) ?? 0)];

        Dictionary<int, Expr> Collect(IEnumerable<(int Degree, Expr Value)> terms) =>
            terms
                .Where(term => term.Degree <= order && !term.Value.IsZero)
                .GroupBy(term => term.Degree, term => term.Value)
                .ToDictionary(like => like.Key, Sum.Of);

        Dictionary<int, Expr> Multiply(Dictionary<int, Expr> a, Dictionary<int, Expr> b)
        {
            Limits.Require((double)a.Count * b.Count, Limits.ScriptSteps, "products in inverting a transform");
            return Collect(
                a.SelectMany(x => b.Where(y => x.Key + y.Key <= order).Select(y => (x.Key + y.Key, x.Value * y.Value)))
            );
        }

        // The binomial theorem: (c + rest)^e is the sum of C(e, j) c^(e - j) rest^j.
        Dictionary<int, Expr> Raise(Dictionary<int, Expr> series, Expr exponent)
        {
            Expr constant = series.GetValueOrDefault(0) ?? 0,
                choices = 1;
            Dictionary<int, Expr> rest = series.Where(term => term.Key > 0).ToDictionary(),
                power = Collect([(0, 1)]);
            List<(int, Expr)> terms = [];
            for (
                int j = 0;
                power.Count > 0 && !choices.IsZero;
                choices *= (exponent - j) / ++j, power = Multiply(power, rest)
            )
            {
                Limits.Require(terms.Count, Limits.ScriptSteps / 10, "terms in inverting a transform");
                Expr scale = choices * constant.Pow(exponent - j);
                terms.AddRange(power.Select(term => (term.Key, scale * term.Value)));
            }

            return Collect(terms);
        }

        IEnumerable<(int, Expr)> Derivatives(Expr node)
        {
            for (int n = 0; n <= order; node = node.Derivative(z) / ++n)
            {
                yield return (n, node.Substitute(z, 0));
            }
        }
    }
}
