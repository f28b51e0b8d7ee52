using System.Globalization;
using System.Numerics;

namespace Multistage.Algebra;

/// <summary>Correctly rounded conversions between fractions, doubles and decimals.</summary>
internal static class Rounding
{
    private const int MantissaBits = 53;
    private const int SmallestExponent = -1074;

    public static double ToDouble(BigInteger numerator, BigInteger denominator)
    {
        BigInteger size = BigInteger.Abs(numerator);
        if (size.GetBitLength() <= MantissaBits && denominator.GetBitLength() <= MantissaBits)
        {
            return (double)(long)numerator / (long)denominator;
        }

        int log = (int)(size.GetBitLength() - denominator.GetBitLength());
        if (log >= 0 ? size < denominator << log : size << -log < denominator)
        {
            log--;
        }

        int unit = Math.Max(log - MantissaBits + 1, SmallestExponent);
        BigInteger mantissa = unit >= 0 ? Nearest(size, denominator << unit) : Nearest(size << -unit, denominator);
        return numerator.Sign * Math.ScaleB((long)mantissa, unit);
    }

    /// <summary>The exact value of a finite double.</summary>
    public static Fraction ToFraction(double value)
    {
        int unit = value == 0 ? 0 : Math.ILogB(value) - MantissaBits + 1;
        var mantissa = new BigInteger(Math.ScaleB(value, -unit));
        return unit >= 0 ? mantissa << unit : Fraction.Of(mantissa, BigInteger.One << -unit);
    }

    /// <summary>
    /// The value to <paramref name="digits"/> significant digits without trailing zeros: 0.914, 2.5e-13.
    /// </summary>
    public static string ToDecimal(Fraction value, int digits)
    {
        if (value.IsZero)
        {
            return "0";
        }

        (BigInteger significand, int log) = Significand(value, digits);
        string figures = significand.ToString(CultureInfo.InvariantCulture);
        log += figures.Length - digits;
        return (value.Sign < 0 ? "-" : "") + PlacePoint(figures.TrimEnd('0'), log, digits);
    }

    /// <summary>The number that <see cref="ToDecimal"/> writes.</summary>
    public static Fraction ToDigits(Fraction value, int digits)
    {
        if (value.IsZero)
        {
            return 0;
        }

        (BigInteger significand, int log) = Significand(value, digits);
        (BigInteger top, BigInteger bottom) = TimesPowerOfTen(value.Sign * significand, 1, log + 1 - digits);
        return Fraction.Of(top, bottom);
    }

    /// <summary>
    /// The leading digits of a nonzero value, rounded, and the power of ten at which the value starts.
    /// </summary>
    private static (BigInteger Significand, int Log) Significand(Fraction value, int digits)
    {
        BigInteger size = BigInteger.Abs(value.Numerator);
        int log = Integers.DigitCount(size) - Integers.DigitCount(value.Denominator);
        (BigInteger top, BigInteger bottom) = TimesPowerOfTen(size, value.Denominator, -log);
        log -= top < bottom ? 1 : 0;
        (top, bottom) = TimesPowerOfTen(size, value.Denominator, digits - 1 - log);
        return (Nearest(top, bottom), log);
    }

    private static string PlacePoint(string figures, int log, int digits)
    {
        const int SmallestPlain = -5,
            LargestPlain = 15;
        if (log < SmallestPlain || log >= Math.Max(digits, LargestPlain))
        {
            return FormattableString.Invariant($"{PlacePoint(figures, 0, digits)}e{log}");
        }

        return log < 0 ? "0." + new string('0', -log - 1) + figures
            : figures.Length <= log + 1 ? figures.PadRight(log + 1, '0')
            : figures.Insert(log + 1, ".");
    }

    private static (BigInteger Top, BigInteger Bottom) TimesPowerOfTen(
        BigInteger top,
        BigInteger bottom,
        int exponent
    ) => exponent >= 0 ? (top * BigInteger.Pow(10, exponent), bottom) : (top, bottom * BigInteger.Pow(10, -exponent));

    private static BigInteger Nearest(BigInteger top, BigInteger bottom)
    {
        BigInteger quotient = BigInteger.DivRem(top, bottom, out BigInteger remainder);
        int half = (remainder << 1).CompareTo(bottom);
        return half > 0 || (half == 0 && !quotient.IsEven) ? quotient + 1 : quotient;
    }
}
