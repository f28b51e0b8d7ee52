using System.Numerics;

namespace Multistage.Algebra;

/// <summary>Series and limits, read off an <see cref="Expansion"/>.</summary>
internal static class Asymptotics
{
    private const int LargestRoot = 12;
    private const int MostRescalings = 8;

    public static Expr Series(Expr expression, string name, Expr point, int order) =>
        Effort.Within(Limits.AlgebraSteps, () =>
        {
            Laurent series = new Expansion(name, Fixed(point, name), 1, 1, oneSided: false).Through(expression, order);
            Expr offset = Expr.Symbol(name) - point;
            IEnumerable<Expr> wanted = series.Terms.TakeWhile((_, i) => series.Low + i <= order);
            return Definition.WithDistinctNames(
                Sum.Of(wanted.Select((term, i) => Tidy(term) * offset.Pow(series.Low + i)))
            );
        });

    public static Expr Limit(Expr expression, string name, Expr point) => Effort.Within(Limits.AlgebraSteps, () =>
        {
            string place = $"at {name} = {Fixed(point, name)}";
            int root = CommonRoot(expression, name);
            if (root == 1)
            {
                return Value(new Expansion(name, point, 1, 1, oneSided: false).Through(expression, 0), place);
            }

            // Under a root the two sides may differ, and one may be undefined.
            Expr[] sides = [.. new[] { Side(1), Side(-1) }.OfType<Laurent>().Select(series => Value(series, place))];
            return sides.Length == 0
                    ? throw new InputException($"there is no limit {place}: the expression is undefined on both sides")
                : Proof.Vanishes(sides[0] - sides[^1]) ? sides[0]
                : throw new InputException(
                    $"there is no limit {place}: it is {sides[1]} from below and {sides[0]} from above"
                );

            Laurent? Side(int direction)
            {
                try
                {
                    return new Expansion(name, point, direction, root, oneSided: true).Through(expression, 0);
                }
                catch (InputException)
                {
                    return null;
                }
            }
        });

    public static Expr LimitAtInfinity(Expr expression, string name) => Effort.Within(Limits.AlgebraSteps, () =>
        {
            var expansion = new Expansion(name, 0, 1, -CommonRoot(expression, name), oneSided: true);
            Laurent series;
            try
            {
                series = expansion.Through(expression, 0);
            }
            catch (LimitException)
                when (expression.Fold<bool>((node, has) => IsExponential(node, name) || node.Operands.Any(has)))
            {
                series = Rescaled(expression, name, expansion) ?? expansion.Through(expression, 0);
            }

            return Value(series, $"as {name} tends to infinity");
        });

    private static bool IsExponential(Expr node, string name) =>
        node is Power or Call { Function: Function.Exp } && node.Operands[^1].Has(name);

    /// <summary>
    /// Divides both parts of the quotient by each term of the denominator in turn: the fastest one leaves exponentials
    /// that die away. That term must not be zero, so the limit of a 2^n/(a 2^n + 1) is 1 only where a is not.
    /// </summary>
    private static Laurent? Rescaled(Expr expression, string name, Expansion expansion)
    {
        RationalFunction form = Canonical.Of(expression);
        Expr[] above = Sum.TermsOf(form.Numerator.ToExpr()),
            below = Sum.TermsOf(form.Denominator.ToExpr());
        foreach (Expr scale in below.Take(MostRescalings))
        {
            Expr quotient = Sum.Of(above.Select(term => term / scale)) / Sum.Of(below.Select(term => term / scale));
            Conditional<Laurent?> series = Ledger.Gather(() =>
                Effort.Try(Limits.AlgebraSteps, () => expansion.Through(quotient, 0))
            );
            if (series.Value is not null)
            {
                Ledger.Assume(Condition.Nonzero(scale).Where(condition => !condition.Symbols.Contains(name)));
                return series.Accept();
            }
        }

        return null;
    }

    private static Expr Fixed(Expr point, string name) =>
        point.Has(name) ? throw new InputException($"the point must not depend on {name}") : point;

    private static Expr Value(Laurent series, string place) =>
        series.Low < 0 && series.Normalised().Low < 0
            ? throw new InputException($"there is no finite limit {place}: the expression has a pole there")
            : Definition.WithDistinctNames(Tidy(series[0]));

    private static Expr Tidy(Expr coefficient) =>
        coefficient.Depth == 0 || Definition.In([coefficient]).Count > 0 ? coefficient : coefficient.Simplify();

    /// <summary>
    /// The d for which t^d in place of the symbol clears the fractional exponents, or 1 if it is large.
    /// </summary>
    private static int CommonRoot(Expr expression, string name)
    {
        BigInteger root = expression.Fold<BigInteger>(
            (node, of) =>
                !node.Has(name)
                    ? 1
                    : node
                        .Operands.Select(of)
                        .Aggregate(
                            node is Power { Exponent: Number exponent } ? exponent.Value.Denominator : 1,
                            Integers.Lcm
                        )
        );
        return root <= LargestRoot ? (int)root : 1;
    }
}
