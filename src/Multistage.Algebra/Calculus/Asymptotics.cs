using System.Numerics;

namespace Multistage.Algebra;

/// <summary>Series and limits, read off an <see cref="Expansion"/>.</summary>
internal static class Asymptotics
{
    private const int LargestRoot = 12;
    private const int MostRescalings = 8;

    public static Expr Series(Expr expression, string name, Expr point, int order) =>
        Effort.Within(Limits.AlgebraSteps, () => FindSeries(expression, name, point, order));

    public static Expr Limit(Expr expression, string name, Expr point) =>
        Effort.Within(Limits.AlgebraSteps, () => FindLimit(expression, name, point));

    public static Expr LimitAtInfinity(Expr expression, string name) =>
        Effort.Within(Limits.AlgebraSteps, () => FindLimitAtInfinity(expression, name));

    private static Expr FindSeries(Expr expression, string name, Expr point, int order)
    {
        RequireFixed(point, name);
        Laurent series = Expansion.About(name, point).Through(expression, order);
        Expr offset = Expr.Symbol(name) - point;
        IEnumerable<Expr> wanted = series.Terms.TakeWhile((_, i) => series.Low + i <= order);
        Expr polynomial = Sum.Of(wanted.Select((term, i) => Tidy(term) * offset.Pow(series.Low + i)));
        return Definition.WithDistinctNames(polynomial);
    }

    private static Expr FindLimit(Expr expression, string name, Expr point)
    {
        RequireFixed(point, name);
        string place = $"at {name} = {point}";
        int root = CommonRoot(expression, name);
        if (root == 1)
        {
            return Value(Expansion.About(name, point).Through(expression, 0), place);
        }

        // Under a root the two sides may differ, and one may be undefined.
        Laurent? seriesAbove = IfDefined(expression, Expansion.Above(name, point, root));
        Laurent? seriesBelow = IfDefined(expression, Expansion.Below(name, point, root));
        Expr? above = seriesAbove is null ? null : Value(seriesAbove, place);
        Expr? below = seriesBelow is null ? null : Value(seriesBelow, place);
        if (above is not null && below is not null && !Proof.Vanishes(above - below))
        {
            throw new InputException($"there is no limit {place}: it is {below} from below and {above} from above");
        }

        return above
            ?? below
            ?? throw new InputException($"there is no limit {place}: the expression is undefined on both sides");
    }

    private static Laurent? IfDefined(Expr expression, Expansion expansion)
    {
        try
        {
            return expansion.Through(expression, 0);
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static Expr FindLimitAtInfinity(Expr expression, string name)
    {
        var expansion = Expansion.AtInfinity(name, CommonRoot(expression, name));
        Laurent series;
        try
        {
            series = expansion.Through(expression, 0);
        }
        catch (LimitException) when (expression.HasPart(node => IsExponential(node, name)))
        {
            series = Rescaled(expression, name, expansion) ?? expansion.Through(expression, 0);
        }

        return Value(series, $"as {name} tends to infinity");
    }

    private static bool IsExponential(Expr node, string name) =>
        node switch
        {
            Power power => power.Exponent.Has(name),
            Call { Function: Function.Exp } exp => exp.Argument.Has(name),
            _ => false,
        };

    /// <summary>
    /// Divides both parts of the quotient by each term of the denominator in turn: the fastest one leaves exponentials
    /// that die away. That term must not be zero, so the limit of a 2^n/(a 2^n + 1) is 1 only where a is not.
    /// </summary>
    private static Laurent? Rescaled(Expr expression, string name, Expansion expansion)
    {
        RationalFunction form = Canonical.Of(expression);
        Expr[] above = Sum.TermsOf(form.Numerator.ToExpr());
        Expr[] below = Sum.TermsOf(form.Denominator.ToExpr());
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

    private static void RequireFixed(Expr point, string name)
    {
        if (point.Has(name))
        {
            throw new InputException($"the point must not depend on {name}");
        }
    }

    private static Expr Value(Laurent series, string place)
    {
        if (series.Low < 0 && series.Normalised().Low < 0)
        {
            throw new InputException($"there is no finite limit {place}: the expression has a pole there");
        }

        return Definition.WithDistinctNames(Tidy(series[0]));
    }

    private static Expr Tidy(Expr coefficient) =>
        coefficient.Depth == 0 || Definition.In([coefficient]).Count > 0 ? coefficient : coefficient.Simplify();

    /// <summary>
    /// The d for which t^d in place of the symbol clears the fractional exponents, or 1 if it is large.
    /// </summary>
    private static int CommonRoot(Expr expression, string name)
    {
        BigInteger root = expression.Fold<BigInteger>(RootOf);
        return root <= LargestRoot ? (int)root : 1;

        BigInteger RootOf(Expr node, Func<Expr, BigInteger> of)
        {
            if (!node.Has(name))
            {
                return 1;
            }

            BigInteger own = node is Power { Exponent: Number exponent } ? exponent.Value.Denominator : 1;
            return node.Operands.Select(of).Aggregate(own, Integers.Lcm);
        }
    }
}
