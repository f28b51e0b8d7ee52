using System.Numerics;

namespace Multistage.Algebra;

/// <summary>Whole-number helpers that <see cref="BigInteger"/> lacks.</summary>
internal static class Integers
{
    private const int ShortBits = 128;

    /// <summary>
    /// Takes out the twos first: most denominators here are nearly powers of two, and the general gcd is quadratic.
    /// </summary>
    public static BigInteger Gcd(BigInteger a, BigInteger b)
    {
        if (a.IsOne || b.IsOne)
        {
            return BigInteger.One;
        }

        if (a.GetBitLength() < ShortBits || b.GetBitLength() < ShortBits)
        {
            return BigInteger.GreatestCommonDivisor(a, b);
        }

        int twosOfA = (int)BigInteger.TrailingZeroCount(a);
        int twosOfB = (int)BigInteger.TrailingZeroCount(b);
        bool onlyTwos = a.IsPowerOfTwo || b.IsPowerOfTwo;
        Allowance.Spend(onlyTwos ? 0 : Effort.OfProduct(a.GetBitLength() - twosOfA, b.GetBitLength() - twosOfB));
        BigInteger odd = onlyTwos ? BigInteger.One : BigInteger.GreatestCommonDivisor(a >> twosOfA, b >> twosOfB);
        return odd << Math.Min(twosOfA, twosOfB);
    }

    public static BigInteger Lcm(BigInteger a, BigInteger b) => a * ExactQuotient(b, Gcd(a, b));

    /// <summary>a / b where b divides a; a power of two costs only a shift.</summary>
    public static BigInteger ExactQuotient(BigInteger a, BigInteger b)
    {
        if (b.IsOne)
        {
            return a;
        }

        return b.IsPowerOfTwo ? a >> (int)BigInteger.Log2(b) : a / b;
    }

    /// <summary>
    /// The equal residue that is nearest to zero, for a <paramref name="residue"/> smaller in size than the modulus.
    /// </summary>
    public static BigInteger Balanced(BigInteger residue, BigInteger modulus) =>
        BigInteger.Abs(residue) << 1 > modulus ? residue - (residue.Sign * modulus) : residue;

    /// <summary>C(n, k), and 0 outside 0 &lt;= k &lt;= n.</summary>
    public static BigInteger Binomial(long n, long k)
    {
        BigInteger result = k < 0 || k > n ? 0 : 1;
        for (long i = 1; i <= Math.Min(k, n - k); i++)
        {
            result = result * (n - i + 1) / i;
        }

        return result;
    }

    /// <summary>
    /// The whole <paramref name="degree"/>th root of a positive number, if there is one. Newton's method from above.
    /// </summary>
    public static BigInteger? ExactRoot(BigInteger value, BigInteger degree)
    {
        if (degree > value.GetBitLength())
        {
            return value.IsOne ? value : null;
        }

        int n = (int)degree;
        BigInteger root = BigInteger.One << (int)((value.GetBitLength() / n) + 1);
        while (true)
        {
            BigInteger next = (((n - 1) * root) + (value / BigInteger.Pow(root, n - 1))) / n;
            if (next >= root)
            {
                return BigInteger.Pow(root, n) == value ? root : null;
            }

            root = next;
        }
    }

    /// <summary>The number of decimal digits, found without printing them.</summary>
    public static int DigitCount(BigInteger value)
    {
        value = BigInteger.Abs(value);
        if (value < 10)
        {
            return 1;
        }

        const double LogarithmError = 1e-6;
        double log = BigInteger.Log10(value);
        int nearest = (int)Math.Round(log);
        if (Math.Abs(log - nearest) > LogarithmError)
        {
            return (int)log + 1;
        }

        // So near a power of ten, only an exact comparison tells the side.
        return value >= BigInteger.Pow(10, nearest) ? nearest + 1 : nearest;
    }
}
