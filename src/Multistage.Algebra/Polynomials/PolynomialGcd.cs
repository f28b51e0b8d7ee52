using System.Numerics;

namespace Multistage.Algebra;

/// <summary>
/// Greatest common divisors in several variables. Every route proves its answer, and the cheap ones come first: images
/// modulo a prime rule variables out, then one polynomial may divide the other, then the gcd is guessed from values at
/// a large number, and only then comes Euclid's algorithm.
/// </summary>
internal static class PolynomialGcd
{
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

        if (a.Terms.Length > b.Terms.Length)
        {
            (a, b) = (b, a);
        }

        a = a.Primitive;
        b = b.Primitive;
        if (a.Terms.Length == 1)
        {
            int[] exponents = Array.ConvertAll(a.Variables, x => Math.Min(a.Degree(x), LowestPower(b, x)));
            return new(a.Variables, [new Term(exponents, 1)]);
        }

        Expr[] shared = [.. a.Variables.Intersect(b.Variables).Where(x => ModularImages.GcdMayHold(a, b, x))];
        if (shared.Length == 0)
        {
            return 1;
        }

        // A gcd that lacks a variable divides the coefficient of each of its powers.
        if (a.Variables.Concat(b.Variables).Except(shared).FirstOrDefault() is { } absent)
        {
            return Of([.. a.Coefficients(absent), .. b.Coefficients(absent)]);
        }

        if (b.Over(a) is not null)
        {
            return a;
        }

        return Heuristic(a, b) ?? ByRemainders(a, b);
    }

    public static Polynomial Of(IEnumerable<Polynomial> all) =>
        all.OrderBy(part => part.Terms.Length).Aggregate((Polynomial)0, Of);

    public static int LowestPower(Polynomial polynomial, Expr variable)
    {
        int index = Array.IndexOf(polynomial.Variables, variable);
        return index < 0 ? 0 : polynomial.Terms.Min(term => term.Exponents[index]);
    }

    /// <summary>
    /// Euclid's algorithm with pseudo-remainders, each freed of its content (Knuth, volume 2, section 4.6.1).
    /// </summary>
    public static Polynomial ByRemainders(Polynomial a, Polynomial b)
    {
        Expr x = a.Variables.MinBy(a.Degree)!;
        Polynomial contentOfA = Of(a.Coefficients(x));
        Polynomial contentOfB = Of(b.Coefficients(x));
        a /= contentOfA;
        b /= contentOfB;
        while (!b.IsZero)
        {
            Polynomial remainder = PseudoRemainder(a, b, x);
            a = b;
            b = remainder.IsZero ? remainder : (remainder / Of(remainder.Coefficients(x))).Primitive;
        }

        return (a * Of(contentOfA, contentOfB)).Primitive;
    }

    // Scaling by the divisor's leading coefficient before each step avoids fractions.
    private static Polynomial PseudoRemainder(Polynomial rest, Polynomial divisor, Expr x)
    {
        Polynomial leading = divisor.Coefficients(x)[^1];
        while (!rest.IsZero && rest.Degree(x) >= divisor.Degree(x))
        {
            int gap = rest.Degree(x) - divisor.Degree(x);
            rest = (rest * leading) - (rest.Coefficients(x)[^1] * Polynomial.Atom(x, gap) * divisor);
        }

        return rest;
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
            Polynomial left = a.At(x, radix);
            Polynomial right = b.At(x, radix);
            Effort.Charge(Effort.OfProduct(left.Bits, right.Bits));
            if (!left.IsZero && !right.IsZero)
            {
                Polynomial image = Of(left, right);
                image *= Polynomial.From(Integers.Gcd(left.Content.Numerator, right.Content.Numerator));
                IEnumerable<Term> terms = image.Terms.SelectMany(term => Digits(term, radix));
                Polynomial candidate = new Polynomial([x, .. image.Variables], terms).Primitive;
                if (a.Over(candidate) is not null && b.Over(candidate) is not null)
                {
                    return candidate;
                }
            }

            radix = (radix << (int)((radix.GetBitLength() / 4) + 2)) + (2 * attempt) + 3;
        }

        return null;
    }

    // The coefficient in digits from -radix/2 to radix/2, each a term with its power of a new first variable.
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
}
