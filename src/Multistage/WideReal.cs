namespace Multistage;

/// <summary>A float whose exponent has no practical bound: the mantissa times 2 to the exponent.</summary>
internal readonly struct WideReal : IScalar<WideReal>
{
    // Past this, a shift takes any mantissa to 0 or to infinity.
    private const int WidestShift = 2200;

    private readonly double mantissa;
    private readonly long exponent;

    private WideReal(double value, long scale)
    {
        int own = value == 0 ? 0 : Math.ILogB(Guard.Finite(value));
        mantissa = Math.ScaleB(value, -own);
        exponent = scale + own;
    }

    public bool IsZero => mantissa == 0;

    public static implicit operator WideReal(long value) => new(value, 0);

    public static WideReal operator +(WideReal left, WideReal right)
    {
        if (left.IsZero || right.IsZero)
        {
            return left.IsZero ? right : left;
        }

        long scale = Math.Max(left.exponent, right.exponent);
        return new(left.Over(scale) + right.Over(scale), scale);
    }

    public static WideReal operator -(WideReal left, WideReal right) => left + (right * -1);

    public static WideReal operator *(WideReal left, WideReal right) =>
        new(left.mantissa * right.mantissa, left.exponent + right.exponent);

    public static WideReal operator /(WideReal left, WideReal right) =>
        new(left.mantissa / right.mantissa, left.exponent - right.exponent);

    public static WideReal Of(Real value) => new(value.Value, 0);

    public static WideReal From(Fraction value) => Of(value.ToDouble());

    public WideReal Pow(int power)
    {
        if (power == 0)
        {
            return 1;
        }

        WideReal half = Pow(power / 2);
        return (power % 2) switch
        {
            0 => half * half,
            1 => half * half * this,
            _ => half * half / this,
        };
    }

    /// <exception cref="FixedLimitException">It is too large for a float.</exception>
    public Real ToReal() => Guard.Finite(Over(0));

    /// <summary>This over 2 to the <paramref name="scale"/>.</summary>
    private double Over(long scale) =>
        Math.ScaleB(mantissa, (int)Math.Clamp(exponent - scale, -WidestShift, WidestShift));
}
