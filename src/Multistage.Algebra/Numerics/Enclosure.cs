using System.Numerics;

namespace Multistage.Algebra;

/// <summary>
/// A real number: a fraction while that is short, which settles zeros, ties and whole exponents, and a ball from then
/// on.
/// </summary>
internal readonly record struct Enclosure(Fraction? Exact, Ball Inexact)
{
    /// <summary>The sign, if it is certain.</summary>
    public int? Sign => Exact?.Sign ?? (Inexact.Sign == 0 ? null : Inexact.Sign);

    public bool IsUnknown => Exact is null && Inexact.IsUnknown;

    public static implicit operator Enclosure(Fraction value) => new(value, default);

    public static implicit operator Enclosure(Ball value) => new(value.IsZero ? default(Fraction) : null, value);

    public Ball ToBall(int bits) => Exact is { } exact ? Ball.Of(exact, bits) : Inexact;
}

/// <summary>
/// Rigorous arithmetic at one precision. What is certainly undefined is an error; what may be is unknown.
/// </summary>
internal readonly struct EnclosureArithmetic(int bits) : IArithmetic<Enclosure>
{
    private const int LongBits = 62;

    // Products of this length take about as long as the overhead of an operation; longer ones follow Karatsuba's
    // exponent.
    private const double ShortBits = 512,
        Karatsuba = 1.585;

    public Enclosure Unknown => Ball.Unknown;

    public double Cost { get; } = 1 + Math.Pow(bits / ShortBits, Karatsuba);

    public Enclosure From(long value) => (Fraction)value;

    public Enclosure From(Fraction value) => value;

    public Enclosure Between(Fraction low, Fraction high) =>
        low == high ? From(low) : Ball.Of((low + high) / 2, bits).Widened(Ball.Of((high - low) / 2, bits), bits);

    public Enclosure Add(Enclosure left, Enclosure right) =>
        Short(left) is { } a && Short(right) is { } b ? a + b : left.ToBall(bits).Plus(right.ToBall(bits), bits);

    public Enclosure Multiply(Enclosure left, Enclosure right) =>
        Short(left) is { } a && Short(right) is { } b ? a * b : left.ToBall(bits).Times(right.ToBall(bits), bits);

    public Enclosure Power(Enclosure @base, Enclosure exponent)
    {
        if (@base.IsUnknown || exponent.IsUnknown)
        {
            return Unknown;
        }

        if (exponent.Sign == 0 || @base.Exact == 1)
        {
            return From(1);
        }

        if (@base.Sign == 0)
        {
            return exponent.Sign is null ? Unknown
                : exponent.Sign > 0 ? From(0)
                : throw InputException.DivisionByZero();
        }

        if (
            Short(@base) is { } root
            && Short(exponent) is { } power
            && (root.Sign > 0 || power.IsInteger)
            && (root.Bits - 1) * power.Abs().ToDouble() <= bits
            && power.Bits <= LongBits / 2
            && Algebra.Power.Of(root, power).AsFraction is { } exact
        )
        {
            return exact;
        }

        if (Whole(exponent) is { } count)
        {
            return @base.ToBall(bits).Pow(count, bits);
        }

        if (@base.Sign < 0)
        {
            RequireWhole(exponent, "the exponent of a negative number");
            return exponent.Exact is { } whole
                ? Multiply(From(whole.Numerator.IsEven ? 1 : -1), Power(Multiply(From(-1), @base), exponent))
                : Unknown;
        }

        return @base.ToBall(bits).Log(bits).Times(exponent.ToBall(bits), bits).Exp(bits);
    }

    public Enclosure Exp(Enclosure value) => value.Sign == 0 ? From(1) : value.ToBall(bits).Exp(bits);

    public Enclosure Log(Enclosure value) =>
        value.Sign <= 0 ? throw Functions.LogOfNonPositive()
        : value.Exact == 1 ? From(0)
        : value.ToBall(bits).Log(bits);

    public long? Whole(Enclosure value) =>
        value.Exact is { IsInteger: true, Bits: < LongBits } whole ? (long)whole.Numerator : null;

    public void RequireWhole(Enclosure value, string what)
    {
        if (value.Exact is { } exact ? !exact.IsInteger : IsBetweenIntegers(value.Inexact))
        {
            throw new InputException($"{what} must be a whole number");
        }
    }

    private static bool IsBetweenIntegers(Ball ball)
    {
        if (ball.Sign == 0 || ball.Exponent >= 0 || ball.Magnitude <= 0)
        {
            return ball.Sign != 0 && ball.Magnitude <= 0;
        }

        BigInteger below = (ball.Lower.Middle - 1) >> (int)-ball.Exponent;
        return below == ball.Upper.Middle >> (int)-ball.Exponent;
    }

    private Fraction? Short(Enclosure value) => value.Exact?.Bits <= bits ? value.Exact : null;
}
