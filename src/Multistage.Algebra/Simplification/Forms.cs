using System.Numerics;

namespace Multistage.Algebra;

/// <summary>
/// Other ways to write an expression, among which <see cref="Simplifier"/> chooses. Null means that a way does not
/// apply.
/// </summary>
internal static class Forms
{
    private const int LeastRepeats = 2;

    /// <summary>(2*a*x + 2*a*y)/(2*a) becomes x + y; nothing is multiplied out.</summary>
    public static Expr PullOutCommonFactors(Expr expression) =>
        Product.Of([
            Product.CoefficientOf(expression),
            .. Product
                .FactorsOf(expression)
                .Select(factor =>
                    Power.Split(factor) is (Sum sum, Number { Value.IsInteger: true } power)
                        ? Gather(sum.Terms).Pow(power)
                        : factor
                ),
        ]);

    /// <summary>Gathers the terms that hold powers of one sum: 1 - Q*u^7 - u^8 becomes 1 - (Q + u)*u^7.</summary>
    public static Expr? CollectPowers(Expr expression) =>
        Sum.TermsOf(expression)
            .SelectMany(term => Product.FactorsOf(term).Select(factor => (Power.Split(factor).Base, Term: term)))
            .Where(use => use.Base is not Variable)
            .GroupBy(use => use.Base, use => use.Term)
            .Where(terms => terms.Count() > 1)
            .MaxBy(terms => terms.Key.Size * terms.Count())
            is { } sharing
        && Sum.Of(Sum.TermsOf(expression).Except(sharing)) is var others
            ? Gather([.. sharing]) + (CollectPowers(others) ?? others)
            : null;

    /// <summary>(1 + 3*p)/p^2 becomes 3/p + 1/p^2.</summary>
    public static Expr? TermByTerm(RationalFunction function) =>
        function.Denominator is { IsConstant: false, Terms.Length: 1 } below && 1 / below.ToExpr() is var inverse
            ? Sum.Of(Sum.TermsOf(function.Numerator.ToExpr()).Select(term => term * inverse))
            : null;

    /// <summary>
    /// Scales each factor to begin with 1, as probabilities are written: (1 - Q/4)^7, not (4 - Q)^7/16384.
    /// </summary>
    public static Expr WithUnitConstants(Fraction content, List<(Polynomial Factor, int Power)> factors) =>
        Product.Of([
            content,
            .. factors.Select(part => (Expr)((Fraction)part.Factor.Terms[^1].Coefficient).Pow(part.Power)),
            .. factors.Select(part =>
                (part.Factor / Polynomial.From(part.Factor.Terms[^1].Coefficient)).ToExpr().Pow(part.Power)
            ),
        ]);

    /// <summary>
    /// Finds (c + g)/x^k, where g has a repeated root, in an expanded function of one variable. That root is one of the
    /// derivative of the numerator too, and c is the numerator's value there.
    /// </summary>
    public static Expr? AroundRepeatedRoot(RationalFunction function)
    {
        if (function.Numerator is not { Variables: [var x], Terms.Length: > LeastRepeats + 1 })
        {
            return null;
        }

        foreach (Polynomial scale in new[] { 1, Polynomial.Atom(x) })
        {
            Polynomial top = function.Numerator * scale,
                slope = top.Derivative(x);
            Polynomial repeated = Polynomial.Gcd(slope, slope.Derivative(x));
            foreach ((Polynomial factor, _) in Factoring.Of(repeated).OrderByDescending(part => part.Power))
            {
                if (factor is { Degrees: [1], Terms: [var high, var low] })
                {
                    Polynomial constant = top.At(x, Fraction.Of(-low.Coefficient, high.Coefficient)),
                        rest = top - constant;
                    return (constant.ToExpr() + WithUnitConstants(rest.Content, Factoring.Of(rest)))
                        / (function.Denominator * scale).ToExpr();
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
                factor
                    is Power
                    {
                        Base: Number { Value: { IsInteger: true, Sign: > 0 } radix },
                        Exponent: not Number
                    } power
                && Logarithm(BigInteger.Abs(coefficient.Numerator), radix.Numerator)
                    - Logarithm(coefficient.Denominator, radix.Numerator)
                    is not 0
                        and int shift
            )
            {
                return Product.Of([
                    coefficient / radix.Pow(shift),
                    .. Product.FactorsOf(expression).Except([factor]),
                    power.Base.Pow(power.Exponent + shift),
                ]);
            }
        }

        return expression;
    }

    // Zero unless the value is exactly a power of the radix.
    private static int Logarithm(BigInteger value, BigInteger radix) =>
        (int)Math.Round(BigInteger.Log(value) / BigInteger.Log(radix)) is var count
        && BigInteger.Pow(radix, count) == value
            ? count
            : 0;

    // The sum as a number, times the lowest power of each base that every term holds, times what is left.
    private static Expr Gather(Expr[] terms)
    {
        Effort.Charge((double)Effort.PerTerm * terms.Sum(term => Math.Pow(term.Operands.Length + 2, 2)));
        Fraction[] coefficients = Array.ConvertAll(terms, Product.CoefficientOf);
        var content = Fraction.Of(
            coefficients.Aggregate(BigInteger.Zero, (all, next) => Integers.Gcd(all, next.Numerator))
                * coefficients.Max(next => next.Sign),
            coefficients.Aggregate(BigInteger.Zero, (all, next) => Integers.Gcd(all, next.Denominator))
        );
        List<Expr> common = [content],
            inverse = [1 / content];
        foreach ((Expr @base, Expr exponent) in Product.FactorsOf(terms[0]).Select(Power.Split))
        {
            Fraction?[] offsets = Array.ConvertAll(terms, term =>
                Product
                    .FactorsOf(term)
                    .Select(Power.Split)
                    .Where(other => other.Base.Equals(@base))
                    .Select(other => (other.Exponent - exponent).AsFraction)
                    .FirstOrDefault()
            );
            if (Array.TrueForAll(offsets, offset => offset is { IsInteger: true }))
            {
                Expr lowest = exponent + offsets.Min()!.Value;
                common.Add(@base.Pow(lowest));
                inverse.Add(@base.Pow(-lowest));
            }
        }

        return Product.Of([.. common, Sum.Of(terms.Select(term => Product.Of([term, .. inverse])))]);
    }
}
