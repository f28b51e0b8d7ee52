using System.Numerics;

namespace Multistage.Algebra;

/// <summary>
/// A quick proof that a gcd lacks a variable. The image of a polynomial has numbers for all its other variables, and
/// coefficients modulo a prime.
/// </summary>
internal static class ModularImages
{
    private const int Prime = int.MaxValue;
    private const int Scatter = 48_271;

    /// <summary>
    /// False proves that the gcd is free of <paramref name="x"/>: it would keep its degree in an image where the first
    /// polynomial does.
    /// </summary>
    public static bool GcdMayHold(Polynomial a, Polynomial b, Expr x)
    {
        long[] first = Image(a, x, a.Variables);
        long[] second = Image(b, x, a.Variables);
        bool lostDegree = first[^1] == 0;
        return lostDegree || GcdDegree(first, second) > 0;
    }

    // Euclid's algorithm, in place.
    private static int GcdDegree(long[] high, long[] low)
    {
        int highDegree = high.Length - 1;
        int lowDegree = Array.FindLastIndex(low, value => value != 0);
        while (lowDegree >= 0)
        {
            Effort.Charge((Math.Max(highDegree - lowDegree, 0) + 1.0) * (lowDegree + 1));
            long inverse = SmallPrimes.Inverse(low[lowDegree], Prime);
            while (highDegree >= lowDegree || (highDegree >= 0 && high[highDegree] == 0))
            {
                long factor = (Prime - high[highDegree]) * inverse % Prime;
                for (int i = 0; factor != 0 && i <= lowDegree; i++)
                {
                    high[highDegree - i] = (high[highDegree - i] + (factor * low[lowDegree - i])) % Prime;
                }

                highDegree--;
            }

            (high, low) = (low, high);
            (highDegree, lowDegree) = (lowDegree, highDegree);
        }

        return highDegree;
    }

    // The coefficients of x^0 and up.
    private static long[] Image(Polynomial polynomial, Expr x, Expr[] order)
    {
        double stepsPerTerm = Effort.OfProduct(polynomial.Bits, 0) + (polynomial.Variables.Length * Effort.PerTerm / 4);
        Effort.Charge(polynomial.Terms.Length * stepsPerTerm);
        int index = Array.IndexOf(polynomial.Variables, x);
        BigInteger[] point = Array.ConvertAll(polynomial.Variables, y => ValueAt(Array.IndexOf(order, y)));
        long[] image = new long[polynomial.Degrees[index] + 1];
        foreach ((int[] exponents, BigInteger coefficient) in polynomial.Terms)
        {
            long value = (long)(coefficient % Prime) + Prime;
            for (int i = 0; i < exponents.Length; i++)
            {
                if (i != index && exponents[i] != 0)
                {
                    value = value * (long)BigInteger.ModPow(point[i], exponents[i], Prime) % Prime;
                }
            }

            int power = exponents[index];
            image[power] = (image[power] + value) % Prime;
        }

        return image;
    }

    // A scattered number for the variable at a place, so that both images are taken at one point.
    private static BigInteger ValueAt(int place) => BigInteger.ModPow(Scatter, BigInteger.Pow(place + 2, 3), Prime);
}
