using System.Numerics;

namespace Multistage.Algebra;

/// <summary>
/// Rational roots by Newton's method from the roots modulo a small prime (Loos, 1983), so no coefficient is factored.
/// </summary>
internal static class RationalRoots
{
    /// <summary>The roots of a primitive, square-free polynomial in one variable.</summary>
    public static IEnumerable<Fraction> Of(Polynomial polynomial)
    {
        var coefficients = new BigInteger[polynomial.Degrees[0] + 1];
        Array.ForEach(polynomial.Terms, term => coefficients[term.Exponents[0]] = term.Coefficient);
        BigInteger leading = coefficients[^1],
            lowest = polynomial.Terms[^1].Coefficient;
        (int prime, int[] residues) = SimpleRoots(coefficients, polynomial.Bits);
        foreach (int residue in residues)
        {
            // The leading coefficient times a root is a whole number, within twice the largest coefficient.
            BigInteger modulus = prime,
                root = residue,
                inverse = SmallPrimes.Inverse((long)Evaluate(coefficients, root, prime).Slope, prime);
            while (modulus.GetBitLength() <= polynomial.Bits + 2)
            {
                modulus *= modulus;
                (BigInteger value, BigInteger slope) = Evaluate(coefficients, root, modulus);
                inverse = inverse * (2 - (slope * inverse)) % modulus;
                root = (root - (value * inverse)) % modulus;
            }

            BigInteger scaled = root * leading % modulus;
            var candidate = Fraction.Of(
                BigInteger.Abs(scaled) * 2 > modulus ? scaled - (scaled.Sign * modulus) : scaled,
                leading
            );
            if (
                (candidate.IsZero || (lowest % candidate.Numerator).IsZero)
                && polynomial.At(polynomial.Variables[0], candidate).IsZero
            )
            {
                yield return candidate;
            }
        }
    }

    private static (int Prime, int[] Roots) SimpleRoots(BigInteger[] coefficients, long bits)
    {
        for (int prime = 3; ; prime += 2)
        {
            if (
                Enumerable.Range(2, (int)Math.Sqrt(prime) - 1).All(factor => prime % factor != 0)
                && !(coefficients[^1] % prime).IsZero
            )
            {
                Effort.Charge(coefficients.Length * Effort.OfProduct(bits, 0));
                BigInteger[] reduced = Array.ConvertAll(coefficients, coefficient => coefficient % prime);
                int[] roots = [.. Enumerable.Range(0, prime).Where(x => Evaluate(reduced, x, prime).Value.IsZero)];
                if (Array.TrueForAll(roots, x => !Evaluate(reduced, x, prime).Slope.IsZero))
                {
                    return (prime, roots);
                }
            }
        }
    }

    private static (BigInteger Value, BigInteger Slope) Evaluate(
        BigInteger[] coefficients,
        BigInteger x,
        BigInteger modulus
    )
    {
        Effort.Charge(coefficients.Length * Effort.OfProduct(modulus.GetBitLength(), 2 * modulus.GetBitLength()));
        BigInteger value = 0,
            slope = 0;
        for (int i = coefficients.Length - 1; i >= 0; i--)
        {
            slope = ((slope * x) + value) % modulus;
            value = ((value * x) + coefficients[i]) % modulus;
        }

        return (value, slope);
    }
}
