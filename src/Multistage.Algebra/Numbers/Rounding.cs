using System.Globalization;
using System.Numerics;

namespace Multistage.Algebra;

/// <summary>Correctly rounded conversions between fractions, doubles and decimals.</summary>
internal static class Rounding
{
    private const int MantissaBits = 53;
    private const int SmallestExponent = -1074;

    /// <summary>
    /// Finds the power of two that the last bit of the double stands for, and rounds once, to a whole number of those.
    /// </summary>
    public static double ToDouble(BigInteger numerator, BigInteger denominator)
    {
        BigInteger size = BigInteger.Abs(numerator);
        if (size.GetBitLength() <= MantissaBits && denominator.GetBitLength() <= MantissaBits)
        {
            return (double)(long)numerator / (long)denominator;
        }

        int log = (int)(size.GetBitLength() - denominator.GetBitLength());
        bool belowPower = log >= 0 ? size < denominator << log : size << -log < denominator;
        if (belowPower)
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

        // Rounding up may add a figure, as from 999.6 to 1000.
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
        const int SmallestPlain = -5;
        const int LargestPlain = 15;
        if (log < SmallestPlain || log >= Math.Max(digits, LargestPlain))
        {
            return FormattableString.Invariant($"{PlacePoint(figures, 0, digits)}e{log}");
        }

        if (log < 0)
        {
            return "0." + new string('0', -log - 1) + figures;
        }

        int wholeFigures = log + 1;
        return figures.Length <= wholeFigures ? figures.PadRight(wholeFigures, '0') : figures.Insert(wholeFigures, ".");
    }

    private static (BigInteger Top, BigInteger Bottom) TimesPowerOfTen(BigInteger top, BigInteger bottom, int exponent)
    {
        BigInteger power = BigInteger.Pow(10, Math.Abs(exponent));
        return exponent >= 0 ? (top * power, bottom) : (top, bottom * power);
    }

    // Ties go to the even neighbour.
    private static BigInteger Nearest(BigInteger top, BigInteger bottom)
    {
        BigInteger quotient = BigInteger.DivRem(top, bottom, out BigInteger remainder);
        int half = (remainder << 1).CompareTo(bottom);
        return half > 0 || (half == 0 && !quotient.IsEven) ? quotient + 1 : quotient;
    }
}
