using System.Numerics;

namespace Multistage.Algebra;

/// <summary>
/// Other ways to write an expression, among which <see cref="Simplifier"/> chooses. Null means that a way does not
/// apply.
/// </summary>
internal static class Forms
{
    /// <summary>(2*a*x + 2*a*y)/(2*a) becomes x + y; nothing is multiplied out.</summary>
    public static Expr PullOutCommonFactors(Expr expression)
    {
        return Product.Of([Product.CoefficientOf(expression), .. Product.FactorsOf(expression).Select(PullOut)]);

        static Expr PullOut(Expr factor) =>
            Power.BaseAndExponent(factor) is (Sum sum, Number { Value.IsInteger: true } power)
                ? Gather(sum.Terms).Pow(power)
                : factor;
    }

    /// <summary>Gathers the terms that hold powers of one sum: 1 - Q*u^7 - u^8 becomes 1 - (Q + u)*u^7.</summary>
    public static Expr? CollectPowers(Expr expression)
    {
        IGrouping<Expr, Expr>? withBase = Sum.TermsOf(expression)
            .SelectMany(term =>
                Product.FactorsOf(term).Select(factor => (Power.BaseAndExponent(factor).Base, Term: term))
            )
            .Where(use => use.Base is not Variable)
            .GroupBy(use => use.Base, use => use.Term)
            .Where(terms => terms.Count() > 1)
            .MaxBy(terms => terms.Key.Size * terms.Count());
        if (withBase is null)
        {
            return null;
        }

        Expr others = Sum.Of(Sum.TermsOf(expression).Except(withBase));
        return Gather([.. withBase]) + (CollectPowers(others) ?? others);
    }

    /// <summary>(1 + 3*p)/p^2 becomes 3/p + 1/p^2.</summary>
    public static Expr? TermByTerm(RationalFunction function)
    {
        if (function.Denominator is not { IsConstant: false, Terms.Length: 1 })
        {
            return null;
        }

        Expr inverse = 1 / function.Denominator.ToExpr();
        return Sum.Of(Sum.TermsOf(function.Numerator.ToExpr()).Select(term => term * inverse));
    }

    /// <summary>
    /// Scales each factor to begin with 1, as probabilities are written: (1 - Q/4)^7, not (4 - Q)^7/16384.
    /// </summary>
    public static Expr WithUnitConstants(Fraction content, List<(Polynomial Factor, int Power)> factors)
    {
        IEnumerable<Expr> scales = factors.Select(part => (Expr)Lowest(part.Factor).Pow(part.Power));
        IEnumerable<Expr> scaled = factors.Select(part => Scaled(part.Factor).ToExpr().Pow(part.Power));
        return Product.Of([content, .. scales, .. scaled]);

        static Fraction Lowest(Polynomial factor) => factor.Terms[^1].Coefficient;

        static Polynomial Scaled(Polynomial factor) => factor / Polynomial.From(Lowest(factor));
    }

    /// <summary>
    /// Finds a numerator c + g in an expanded function of one variable, where g has a root three or more times, as in
    /// 1 - (1 - x)^3. That is a repeated root of the numerator's derivative, and c is the numerator's value there.
    /// </summary>
    public static Expr? AroundRepeatedRoot(RationalFunction function)
    {
        const int TermsOfACube = 4;
        if (function.Numerator is not { Variables: [Expr x], Terms.Length: >= TermsOfACube })
        {
            return null;
        }

        // A factor x may have cancelled, as in (1 - (1 - x)^4)/x, so it is also tried with that put back.
        foreach (Polynomial scale in new[] { 1, Polynomial.Atom(x) })
        {
            Polynomial top = function.Numerator * scale;
            Polynomial slope = top.Derivative(x);
            Polynomial repeated = Polynomial.Gcd(slope, slope.Derivative(x));
            foreach ((Polynomial factor, _) in Factoring.Of(repeated).OrderByDescending(part => part.Power))
            {
                if (factor is { Degrees: [1], Terms: [Term high, Term low] })
                {
                    Polynomial constant = top.At(x, Fraction.Of(-low.Coefficient, high.Coefficient));
                    Polynomial rest = top - constant;
                    Expr numerator = constant.ToExpr() + WithUnitConstants(rest.Content, Factoring.Of(rest));
                    return numerator / (function.Denominator * scale).ToExpr();
                }
            }
        }

        return null;
    }

    /// <summary>2*2^J becomes 2^(J + 1), and 2^n/4 becomes 2^(n - 2).</summary>
    public static Expr AbsorbCoefficient(Expr expression)
    {
        Fraction coefficient = Product.CoefficientOf(expression);
        foreach (Expr factor in Product.FactorsOf(expression))
        {
            if (
                factor is not Power { Base: Number { Value: { IsInteger: true, Sign: > 0 } radix } } power
                || power.Exponent is Number
            )
            {
                continue;
            }

            int above = Logarithm(BigInteger.Abs(coefficient.Numerator), radix.Numerator);
            int below = Logarithm(coefficient.Denominator, radix.Numerator);
            int shift = above - below;
            if (shift != 0)
            {
                IEnumerable<Expr> others = Product.FactorsOf(expression).Except([factor]);
                return Product.Of([coefficient / radix.Pow(shift), .. others, power.Base.Pow(power.Exponent + shift)]);
            }
        }

        return expression;
    }

    // Zero unless the value is exactly a power of the radix.
    private static int Logarithm(BigInteger value, BigInteger radix)
    {
        int count = (int)Math.Round(BigInteger.Log(value) / BigInteger.Log(radix));
        return BigInteger.Pow(radix, count) == value ? count : 0;
    }

    // The sum as a number, times the lowest power of each base that every term holds, times what is left.
    private static Expr Gather(Expr[] terms)
    {
        Effort.Charge((double)Effort.PerTerm * terms.Sum(term => Math.Pow(term.Operands.Length + 2, 2)));
        Fraction content = CommonNumber(Array.ConvertAll(terms, Product.CoefficientOf));
        List<Expr> common = [content];
        List<Expr> inverse = [1 / content];
        foreach ((Expr @base, Expr exponent) in Product.FactorsOf(terms[0]).Select(Power.BaseAndExponent))
        {
            Fraction?[] offsets = Array.ConvertAll(terms, term => ExponentOffset(term, @base, exponent));
            if (Array.TrueForAll(offsets, offset => offset is { IsInteger: true }))
            {
                Expr lowest = exponent + offsets.Min()!.Value;
                common.Add(@base.Pow(lowest));
                inverse.Add(@base.Pow(-lowest));
            }
        }

        return Product.Of([.. common, Sum.Of(terms.Select(term => Product.Of([term, .. inverse])))]);
    }

    // The gcd of the numerators over that of the denominators; negative if all the numbers are.
    private static Fraction CommonNumber(Fraction[] numbers)
    {
        BigInteger top = numbers.Aggregate(BigInteger.Zero, (all, next) => Integers.Gcd(all, next.Numerator));
        BigInteger bottom = numbers.Aggregate(BigInteger.Zero, (all, next) => Integers.Gcd(all, next.Denominator));
        return Fraction.Of(top * numbers.Max(next => next.Sign), bottom);
    }

    // How far the term's power of the base is above the exponent; null if it has none, or that is no number.
    private static Fraction? ExponentOffset(Expr term, Expr @base, Expr exponent) =>
        Product
            .FactorsOf(term)
            .Select(Power.BaseAndExponent)
            .Where(other => other.Base.Equals(@base))
            .Select(other => (other.Exponent - exponent).AsFraction)
            .FirstOrDefault();
}
