namespace Multistage.Algebra;

/// <summary>
/// Binomial coefficients in the <see cref="Canonical"/> form. With n! / (k! (n - k)!), whole shifts of n and k come out
/// as ratios of rising products, so binomial(n + 1, k + 1) and binomial(n, k) have one atom.
/// </summary>
internal static class CanonicalBinomials
{
    private const int LargestShift = 64;

    public static RationalFunction Of(RationalFunction n, RationalFunction k)
    {
        if (k.AsFraction is { IsInteger: true } bottom && bottom.Abs() <= LargestShift)
        {
            int count = (int)bottom.Numerator;
            return count < 0 ? 0 : Rising(n - k, count) / Rising(0, count);
        }

        (int up, int down) = Shifts(n, k);
        n -= up;
        k -= down;
        RationalFunction unshifted = Canonical.Atom(new Call(Function.Binomial, n.ToExpr(), k.ToExpr()));
        return unshifted * Rising(n, up) / (Rising(k, down) * Rising(n - k, up - down));
    }

    /// <summary>That no shift divides by zero, for each coefficient whose top does not vary freely.</summary>
    public static IEnumerable<Condition> Provisos(Expr expression)
    {
        Call[] binomials = expression.Fold<Call[]>(BinomialsIn);
        HashSet<string> inBottoms = [.. binomials.SelectMany(binomial => binomial.Bottom.Symbols)];
        return binomials
            .Where(binomial => binomial.Top.Symbols.All(inBottoms.Contains))
            .SelectMany(binomial => ShiftDivisors(Canonical.Of(binomial.Top), Canonical.Of(binomial.Bottom)));
    }

    private static Call[] BinomialsIn(Expr node, Func<Expr, Call[]> of)
    {
        IEnumerable<Call> below = node.Operands.SelectMany(of);
        return node is Call { Function: Function.Binomial } binomial ? [binomial, .. below] : [.. below.Distinct()];
    }

    // The whole numbers that come out of the top and of the bottom.
    private static (int Up, int Down) Shifts(RationalFunction n, RationalFunction k) =>
        (n - k).AsFraction is null && k.AsFraction is null ? (ShiftOf(n), ShiftOf(k)) : (0, 0);

    /// <summary>The factors that <see cref="Of"/> divides by, before any of them cancels.</summary>
    private static IEnumerable<Condition> ShiftDivisors(RationalFunction n, RationalFunction k)
    {
        (int up, int down) = Shifts(n, k);
        IEnumerable<RationalFunction> ofTop = Enumerable.Range(1, Math.Max(0, -up)).Select(i => n + i);
        IEnumerable<RationalFunction> ofBottom = Enumerable.Range(0, Math.Max(0, down)).Select(i => k - i);
        IEnumerable<RationalFunction> ofRest = Enumerable.Range(0, Math.Max(0, up - down)).Select(i => n - k - i);
        return ofTop.Concat(ofBottom).Concat(ofRest).SelectMany(divisor => Condition.Nonzero(divisor.ToExpr()));
    }

    // The whole part of a polynomial's constant term.
    private static int ShiftOf(RationalFunction argument)
    {
        Polynomial sum = argument.Numerator;
        if (!argument.IsPolynomial || sum.IsConstant)
        {
            return 0;
        }

        Term last = sum.Terms[^1];
        if (last.Exponents.Any(exponent => exponent != 0))
        {
            return 0;
        }

        var constant = Fraction.Of(last.Coefficient, sum.Denominator);
        return constant.Abs() <= LargestShift ? (int)constant.Floor() : 0;
    }

    // (x + count)! / x!.
    private static RationalFunction Rising(RationalFunction x, int count) =>
        count < 0
            ? 1 / Rising(x + count, -count)
            : Enumerable.Range(1, count).Aggregate((RationalFunction)1, (all, i) => all * (x + i));
}
