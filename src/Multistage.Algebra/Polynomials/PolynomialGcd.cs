using System.Numerics;

namespace Multistage.Algebra;

/// <summary>Greatest common divisors in several variables. Every route proves its answer.</summary>
internal static class PolynomialGcd
{
    private const int Prime = int.MaxValue;
    private const int HeuristicAttempts = 4;
    private const int HeuristicBits = 1 << 20;

    public static Polynomial Of(Polynomial a, Polynomial b)
    {
        if (a.IsZero || b.IsZero)
        {
            return (a.IsZero ? b : a).Primitive;
        }

        if (a.IsConstant || b.IsConstant)
        {
            return 1;
        }

        (a, b) = a.Terms.Length <= b.Terms.Length ? (a.Primitive, b.Primitive) : (b.Primitive, a.Primitive);
        if (a.Terms.Length == 1)
        {
            return new(
                a.Variables,
                [new Term([.. a.Variables.Select(x => Math.Min(a.Degree(x), LowestPower(b, x)))], 1)]
            );
        }

        Expr[] shared = [.. a.Variables.Intersect(b.Variables).Where(x => MayShare(a, b, x))];
        if (shared.Length == 0)
        {
            return 1;
        }

        if (a.Variables.Concat(b.Variables).Except(shared).FirstOrDefault() is { } absent)
        {
            return Of([.. a.Coefficients(absent), .. b.Coefficients(absent)]);
        }

        return b.Over(a) is not null ? a : Heuristic(a, b) ?? ByRemainders(a, b);
    }

    public static Polynomial Of(IEnumerable<Polynomial> all) =>
        all.OrderBy(part => part.Terms.Length).Aggregate((Polynomial)0, Of);

    public static int LowestPower(Polynomial polynomial, Expr variable) =>
        Array.IndexOf(polynomial.Variables, variable) is >= 0 and var i
            ? polynomial.Terms.Min(term => term.Exponents[i])
            : 0;

    /// <summary>
    /// Euclid's algorithm with pseudo-remainders, each freed of its content (Knuth, volume 2, section 4.6.1).
    /// </summary>
    public static Polynomial ByRemainders(Polynomial a, Polynomial b)
    {
        Expr x = a.Variables.MinBy(a.Degree)!;
        Polynomial contentOfA = Of(a.Coefficients(x)),
            contentOfB = Of(b.Coefficients(x));
        (a, b) = (a / contentOfA, b / contentOfB);
        while (!b.IsZero)
        {
            Polynomial leading = b.Coefficients(x)[^1];
            while (!a.IsZero && a.Degree(x) >= b.Degree(x))
            {
                a = (a * leading) - (a.Coefficients(x)[^1] * Polynomial.Atom(x, a.Degree(x) - b.Degree(x)) * b);
            }

            (a, b) = (b, a.IsZero ? a : (a / Of(a.Coefficients(x))).Primitive);
        }

        return (a * Of(contentOfA, contentOfB)).Primitive;
    }

    // Char, Geddes and Gonnet (1989): put a number past twice the smaller height for x, and read the gcd of the images
    // as digits in that base. If the primitive part of the result divides both, it is the gcd.
    private static Polynomial? Heuristic(Polynomial a, Polynomial b)
    {
        Expr x = a.Variables[0];
        double spread = a.Variables.Aggregate(1.0, (size, variable) =>
            size * Math.Max(a.Degree(variable), b.Degree(variable))
        );
        BigInteger radix = (BigInteger.One << (int)(Math.Min(a.Bits, b.Bits) + 2)) + 1;
        for (int attempt = 0; attempt < HeuristicAttempts && spread * radix.GetBitLength() <= HeuristicBits; attempt++)
        {
            Polynomial left = a.At(x, radix),
                right = b.At(x, radix);
            Effort.Charge(Effort.OfProduct(left.Bits, right.Bits));
            if (!left.IsZero && !right.IsZero)
            {
                Polynomial image =
                    Of(left, right) * Polynomial.From(Integers.Gcd(left.Content.Numerator, right.Content.Numerator));
                Polynomial candidate = new Polynomial(
                    [x, .. image.Variables],
                    image.Terms.SelectMany(term => Digits(term, radix))
                ).Primitive;
                if (a.Over(candidate) is not null && b.Over(candidate) is not null)
                {
                    return candidate;
                }
            }

            radix = (radix << (int)((radix.GetBitLength() / 4) + 2)) + (2 * attempt) + 3;
        }

        return null;
    }

    private static IEnumerable<Term> Digits(Term term, BigInteger radix)
    {
        BigInteger rest = term.Coefficient;
        Effort.Charge(Effort.OfProduct(rest.GetBitLength(), rest.GetBitLength()));
        for (int power = 0; !rest.IsZero; power++)
        {
            rest = BigInteger.DivRem(rest, radix, out BigInteger digit);
            int carry = BigInteger.Abs(digit) * 2 > radix ? digit.Sign : 0;
            rest += carry;
            yield return new Term([power, .. term.Exponents], digit - (carry * radix));
        }
    }

    // False proves that the gcd is free of x: it would keep its degree in an image modulo a prime where the first
    // polynomial does.
    private static bool MayShare(Polynomial a, Polynomial b, Expr x)
    {
        long[] high = Image(a, x, a.Variables),
            low = Image(b, x, a.Variables);
        if (high[^1] == 0)
        {
            return true;
        }

        int highDegree = high.Length - 1,
            lowDegree = Array.FindLastIndex(low, value => value != 0);
        while (lowDegree >= 0)
        {
            Effort.Charge((Math.Max(highDegree - lowDegree, 0) + 1.0) * (lowDegree + 1));
            long inverse = SmallPrimes.Inverse(low[lowDegree], Prime);
            for (; highDegree >= lowDegree || (highDegree >= 0 && high[highDegree] == 0); highDegree--)
            {
                long factor = (Prime - high[highDegree]) * inverse % Prime;
                for (int i = 0; factor != 0 && i <= lowDegree; i++)
                {
                    high[highDegree - i] = (high[highDegree - i] + (factor * low[lowDegree - i])) % Prime;
                }
            }

            (high, low, highDegree, lowDegree) = (low, high, lowDegree, highDegree);
        }

        return highDegree > 0;
    }

    private static long[] Image(Polynomial polynomial, Expr x, Expr[] order)
    {
        const int Scatter = 48_271;
        Effort.Charge(
            polynomial.Terms.Length
                * (Effort.OfProduct(polynomial.Bits, 0) + (polynomial.Variables.Length * Effort.PerTerm / 4))
        );
        int index = Array.IndexOf(polynomial.Variables, x);
        BigInteger[] point = Array.ConvertAll(polynomial.Variables, y =>
            BigInteger.ModPow(Scatter, BigInteger.Pow(Array.IndexOf(order, y) + 2, 3), Prime)
        );
        long[] image = new long[polynomial.Degrees[index] + 1];
        foreach ((int[] exponents, BigInteger coefficient) in polynomial.Terms)
        {
            long value = (long)(coefficient % Prime) + Prime;
            for (int i = 0; i < exponents.Length; i++)
            {
                value =
                    i == index || exponents[i] == 0
                        ? value
                        : value * (long)BigInteger.ModPow(point[i], exponents[i], Prime) % Prime;
            }

            image[exponents[index]] = (image[exponents[index]] + value) % Prime;
        }

        return image;
    }
}
