using System.Numerics;

namespace Multistage.Algebra;

/// <summary>
/// Powers and logarithms in the <see cref="Canonical"/> form. A base is taken apart into primes and factors, and an
/// exponent into its terms, so that 4^(n + 1) and 4*(2^n)^2 both become 4 times the square of the atom 2^n.
/// </summary>
internal static class CanonicalPowers
{
    private const int LargestTrialFactor = 1_000;

    private static readonly Expr E = new Call(Function.Exp, 1);

    public static RationalFunction Exp(Expr exponent, Func<Expr, RationalFunction> of) =>
        Raise(Canonical.Atom(E), of(exponent));

    /// <summary>b^(c m + d n) = (b^m)^c (b^n)^d.</summary>
    public static RationalFunction Raise(RationalFunction @base, RationalFunction exponent)
    {
        Polynomial top = exponent.Numerator;

        // (-2)^(n/2 + 1/2) stays whole, since (-2)^(1/2) is not real.
        if (@base.AsFraction is { } number && (number.IsZero || (number.Sign < 0 && !top.Denominator.IsOne)))
        {
            return Canonical.Atom(Power.Of(number, exponent.ToExpr()));
        }

        RationalFunction result = 1;
        foreach (Term term in top.Terms)
        {
            RationalFunction unitTerm = new Polynomial(top.Variables, [term with { Coefficient = 1 }]);
            RationalFunction monomial = unitTerm / exponent.Denominator;
            var count = Fraction.Of(term.Coefficient, top.Denominator);
            bool wholeExponent = count.IsInteger && IsTakenAsWhole(monomial);
            result *= Parts(@base, wholeExponent)
                .Aggregate((RationalFunction)1, (all, part) =>
                    all * RaisePart(part.Base, monomial, count * part.Power)
                );
        }

        return result;
    }

    /// <summary>log(a^m b^n) = m log(a) + n log(b).</summary>
    public static RationalFunction Logarithm(RationalFunction argument)
    {
        if (argument.IsZero)
        {
            throw new InputException("log(0) is not defined");
        }

        return Parts(argument, wholeExponent: false)
            .Select(part => part.Power * LogarithmOfPart(part.Base.ToExpr()))
            .Total();
    }

    private static RationalFunction LogarithmOfPart(Expr part) =>
        part switch
        {
            Number number when number.Value == 1 => 0,
            _ when part.Equals(E) => 1,
            Power power when IsPositive(power) => Canonical.Of(power.Exponent) * Logarithm(Canonical.Atom(power.Base)),
            _ => Canonical.Atom(new Call(Function.Log, part)),
        };

    // A product of plain symbols. Canonical.Provisos says that they are whole, where that matters.
    private static bool IsTakenAsWhole(RationalFunction monomial) =>
        monomial.IsPolynomial && monomial.Variables.All(atom => atom is Variable);

    // Positive numbers come out of a base under any exponent. The rest is factored only under a whole one:
    // (x^2)^(1/2) is not x.
    private static IEnumerable<(RationalFunction Base, int Power)> Parts(RationalFunction @base, bool wholeExponent)
    {
        Fraction content = @base.Numerator.Content;
        RationalFunction rest = @base / RationalFunction.From(content.Abs());
        bool isMonomial = rest.Numerator.Terms.Length == 1 && rest.Denominator.Terms.Length == 1;
        bool positive = content.Sign > 0 && isMonomial && rest.Variables.All(IsPositive);
        List<(RationalFunction Base, int Power)> others = [];
        if (wholeExponent || positive)
        {
            foreach ((Polynomial factor, int power) in Factoring.Of(rest))
            {
                others.Add((factor, power));
            }

            others.Add((content.Sign, 1));
        }
        else
        {
            others.Add((rest, 1));
        }

        return Primes(content.Abs()).Select(part => (RationalFunction.From(part.Prime), part.Power)).Concat(others);
    }

    private static bool IsPositive(Expr atom)
    {
        Expr @base = Power.BaseAndExponent(atom).Base;
        return @base.Equals(E) || @base is Number { Value.Sign: > 0 };
    }

    // base^(count * monomial), as a whole power of the atom base^monomial times an atom for the fraction that is left.
    private static RationalFunction RaisePart(RationalFunction @base, RationalFunction monomial, Fraction count)
    {
        Expr written = @base.ToExpr();
        Expr exponent = monomial.ToExpr();

        // (b^x)^y = b^(x y) for a positive b.
        if (written is Power inner && @base == Canonical.Atom(written) && IsPositive(written))
        {
            RationalFunction innerBase = Canonical.Atom(inner.Base);
            return Raise(innerBase, Canonical.Of(inner.Exponent) * monomial * RationalFunction.From(count));
        }

        // exp(c log(x)) = x^c.
        if (written.Equals(E) && exponent is Call { Function: Function.Log } log)
        {
            return Raise(Canonical.Of(log.Argument), RationalFunction.From(count));
        }

        BigInteger whole = count.Floor();
        Fraction leftOver = count - whole;
        RationalFunction unit = exponent.AsFraction == 1 ? @base : Canonical.Atom(written.Pow(exponent));
        bool alternates = written.AsFraction == -1 && IsTakenAsWhole(monomial);
        Fraction repeats = alternates ? whole & 1 : whole;
        return unit.Pow(repeats) * Canonical.Atom(written.Pow(exponent * leftOver));
    }

    private static IEnumerable<(BigInteger Prime, int Power)> Primes(Fraction value) =>
        Primes(value.Numerator, sign: 1).Concat(Primes(value.Denominator, sign: -1));

    // A large cofactor stays whole, which can only hide an identity.
    private static IEnumerable<(BigInteger Prime, int Power)> Primes(BigInteger rest, int sign)
    {
        for (int factor = 2; factor < LargestTrialFactor && !rest.IsOne; factor++)
        {
            int power = 0;
            while ((rest % factor).IsZero)
            {
                Effort.Charge(Effort.OfProduct(rest.GetBitLength(), 0));
                rest /= factor;
                power += sign;
            }

            if (power != 0)
            {
                yield return (factor, power);
            }
        }

        if (!rest.IsOne)
        {
            yield return (rest, sign);
        }
    }
}
