using System.Numerics;

namespace Multistage.Algebra;

/// <summary>
/// The reals within Radius * 2^Exponent of Middle * 2^Exponent. Each operation keeps the given number of bits and
/// encloses every possible result. A negative radius marks a ball of which nothing is known, such as a quotient by a
/// ball around zero.
/// </summary>
internal readonly record struct Ball(BigInteger Middle, BigInteger Radius, long Exponent)
{
    /// <summary>
    /// Sizes run from 2^-(2^RangeBits) to 2^(2^RangeBits), so that a sum of two exponents fits a long.
    /// </summary>
    public const int RangeBits = 60;

    private const long Range = 1L << RangeBits;

    public static Ball Unknown => new(0, -1, 0);

    /// <summary>Encloses every number that is too small for the range.</summary>
    public static Ball Underflow => new(0, 1, -Range);

    public bool IsUnknown => Radius.Sign < 0;

    public bool IsZero => Middle.IsZero && Radius.IsZero;

    /// <summary>The sign that all members share, or 0.</summary>
    public int Sign => !IsUnknown && BigInteger.Abs(Middle) > Radius ? Middle.Sign : 0;

    /// <summary>Every member is smaller in size than 2 to this power.</summary>
    public long Magnitude => IsZero ? -Range : Exponent + (BigInteger.Abs(Middle) + Radius).GetBitLength();

    public Ball Centre => this with { Radius = 0 };

    public Ball Lower => new(Middle - Radius, 0, Exponent);

    public Ball Upper => new(Middle + Radius, 0, Exponent);

    public static implicit operator Ball(long value) => new(value, 0, 0);

    public static Ball operator -(Ball value) => value with { Middle = -value.Middle };

    public static FixedLimitException Overflow() =>
        new($"a number is too large to evaluate: the limit is 2^(2^{RangeBits})");

    public static Ball Of(Fraction value, int bits)
    {
        Ball top = Rounded(value.Numerator, 0, 0, bits);
        return value.IsInteger ? top : top.Over(Rounded(value.Denominator, 0, 0, bits), bits);
    }

    /// <summary>Whether the radius is at most 2^-bits of the middle.</summary>
    public bool IsAccurateTo(int bits) => !IsUnknown && Radius << bits <= BigInteger.Abs(Middle);

    public Ball Plus(Ball other, int bits)
    {
        if (IsUnknown || other.IsUnknown)
        {
            return Unknown;
        }

        if (IsZero || other.IsZero)
        {
            return IsZero ? other : this;
        }

        long finestUnit = Math.Min(Exponent, other.Exponent);
        long lastKeptBit = Math.Max(Magnitude, other.Magnitude) - bits;
        long unit = Math.Max(finestUnit, lastKeptBit);
        Ball a = InUnits(unit);
        Ball b = other.InUnits(unit);
        return new(a.Middle + b.Middle, a.Radius + b.Radius, unit);
    }

    public Ball Times(Ball other, int bits)
    {
        if (IsUnknown || other.IsUnknown)
        {
            return Unknown;
        }

        // |(m + e)(n + f) - m n| <= |m| |f| + |e| (|n| + |f|).
        BigInteger radius =
            (BigInteger.Abs(Middle) * other.Radius) + (Radius * (BigInteger.Abs(other.Middle) + other.Radius));
        return Rounded(Middle * other.Middle, radius, Exponent + other.Exponent, bits);
    }

    public Ball Over(Ball other, int bits)
    {
        if (IsUnknown || other.Sign == 0)
        {
            return Unknown;
        }

        // The dividend is shifted until the quotient has the bits that are wanted.
        long dividendBits = IsZero ? 0 : Magnitude - Exponent;
        long divisorBits = other.Magnitude - other.Exponent;
        int shift = (int)Math.Max(0, bits + divisorBits - dividendBits);
        BigInteger quotient = BigInteger.DivRem(Middle << shift, other.Middle, out BigInteger remainder);

        // |(m + e)/(n + f) - m/n| <= (|e| + |m/n| |f|)/(|n| - |f|).
        BigInteger spread = (Radius << shift) + ((BigInteger.Abs(quotient) + 1) * other.Radius);
        BigInteger radius = spread.IsZero ? 0 : (spread / (BigInteger.Abs(other.Middle) - other.Radius)) + 1;
        return Rounded(quotient, remainder.IsZero ? radius : radius + 1, Exponent - other.Exponent - shift, bits);
    }

    public Ball TimesTwoTo(long power) => this with { Exponent = Exponent + power };

    /// <summary>This, give or take the size of <paramref name="error"/>.</summary>
    public Ball Widened(Ball error, int bits) =>
        error.IsUnknown ? Unknown : Plus(new(0, BigInteger.Abs(error.Middle) + error.Radius, error.Exponent), bits);

    /// <summary>The middle, exactly.</summary>
    public Fraction ToFraction()
    {
        if (Middle.IsZero)
        {
            return 0;
        }

        Limits.Require(Math.Abs(Exponent), Limits.NumberBits, "bits in a number");
        return Exponent >= 0 ? Middle << (int)Exponent : Fraction.Of(Middle, BigInteger.One << (int)-Exponent);
    }

    /// <summary>The double nearest to the middle.</summary>
    public double ToDouble()
    {
        const int PastDoubles = 1100;
        return Centre.Magnitude switch
        {
            < -PastDoubles => 0,
            > PastDoubles => Middle.Sign * double.PositiveInfinity,
            _ => ToFraction().ToDouble(),
        };
    }

    private static Ball Rounded(BigInteger middle, BigInteger radius, long exponent, int bits)
    {
        var ball = new Ball(middle, radius, exponent);
        if (ball.IsZero)
        {
            return 0;
        }

        long magnitude = ball.Magnitude;
        if (magnitude > Range && ball.Sign != 0)
        {
            throw Overflow();
        }

        return magnitude switch
        {
            > Range => Unknown,
            < -Range => Underflow,
            _ when magnitude - exponent > bits => ball.InUnits(magnitude - bits),
            _ => ball,
        };
    }

    // The ball with this exponent. Bits that are shifted out of the middle or the radius each add 1 to the radius.
    private Ball InUnits(long unit)
    {
        if (unit <= Exponent)
        {
            return new(Middle << (int)(Exponent - unit), Radius << (int)(Exponent - unit), unit);
        }

        if (unit >= Magnitude)
        {
            return new(0, 1, unit);
        }

        int shift = (int)(unit - Exponent);
        bool middleIsExact = Middle.IsZero || BigInteger.TrailingZeroCount(Middle) >= shift;
        int lost = (Radius.IsZero ? 0 : 1) + (middleIsExact ? 0 : 1);
        return new(Middle >> shift, (Radius >> shift) + lost, unit);
    }
}
