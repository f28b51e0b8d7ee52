using System.Numerics;

namespace Multistage.Derivations;

/// <summary>Makes a script's rounded numbers, and tells how many digits of what comes of them are certain.</summary>
internal sealed class Roundings
{
    /// <summary>What a model's float is good for.</summary>
    public const int FloatDigits = 12;

    // So that printing does not round a second time.
    private const int GuardDigits = 10;

    // A best value may have this many bits more than its digits need, before it is cut short.
    private const int SpareBits = 1000;

    // An interval that widens at each step of a recurrence is given up at this width, relative to its best value.
    private static readonly Fraction Widest = ((Fraction)2).Pow(1000);

    // Each rounded number has a serial number, so that two with the same digits do not cancel.
    private long made;

    public static LimitException NothingKnown() =>
        new("rounded values leave nothing known of the outcome here: round to more digits");

    /// <summary>
    /// The digits of a formula without symbols that its rounded numbers leave certain, to a unit or two in the last.
    /// </summary>
    public static int CertainDigits(Expr value)
    {
        int most = RoundedNumber.FewestDigits(value) ?? Limits.PrintedDigits;
        Enclosure span = RoundedNumber.Span(value, most);
        Ball ball = span.Inexact;
        if (span.Exact is not null || (!ball.IsUnknown && ball.Radius.IsZero))
        {
            return most;
        }

        if (ball.Sign == 0)
        {
            return 0;
        }

        // The certain digits run from the first decimal place of the middle down to that of the radius.
        double scale = ball.Exponent * Math.Log10(2);
        double firstPlace = Math.Floor(BigInteger.Log10(BigInteger.Abs(ball.Middle)) + scale);
        double errorPlace = Math.Ceiling(BigInteger.Log10(ball.Radius) + scale);
        return (int)Math.Clamp(firstPlace - errorPlace + 1, 0, most);
    }

    /// <summary>The least and the most that a formula without symbols may be.</summary>
    /// <exception cref="LimitException">Its rounded numbers leave it unbounded.</exception>
    public static (Fraction Low, Fraction High) Ends(Expr value)
    {
        Enclosure span = RoundedNumber.Span(value, RoundedNumber.FewestDigits(value) ?? 0);
        if (span.IsUnknown)
        {
            throw NothingKnown();
        }

        return span.Exact is { } exact
            ? (exact, exact)
            : (span.Inexact.Lower.ToFraction(), span.Inexact.Upper.ToFraction());
    }

    /// <summary>
    /// The value as a rounded number. Its interval spans both the value and its decimal of so many digits, so that what
    /// is proved of it is true of either.
    /// </summary>
    public Expr Round(Expr value, int digits)
    {
        int kept = Math.Min(Limits.PrintedDigits, digits + GuardDigits);
        Expr atBest = RoundedNumber.AtBest(value);
        Fraction best = atBest.AsFraction ?? atBest.Approximate(kept);
        Fraction error = atBest is Number ? 0 : best.Abs() / ((Fraction)10).Pow(kept);
        (Fraction low, Fraction high) = value.HasRounding ? Ends(value) : (best - error, best + error);

        if (high - low > (1 + best.Abs()) * Widest)
        {
            throw NothingKnown();
        }

        // Rounding at each step of a recurrence must keep its numbers short.
        if (value.HasRounding && best.Bits > SpareBits + Evaluation.BitsFor(kept))
        {
            best = Rounding.ToDigits(best, kept);
        }

        Fraction[] span = [low, high, best, Rounding.ToDigits(best, digits)];
        return Make(best, span.Min(), span.Max(), Math.Min(digits, RoundedNumber.FewestDigits(value) ?? digits));
    }

    /// <summary>A model's float, which may also have fallen below the range of floats.</summary>
    public Expr OfFloat(Fraction value)
    {
        Fraction error = value.Abs() / ((Fraction)10).Pow(FloatDigits);
        Fraction smallest = Rounding.ToFraction(Real.Smallest);
        if (value.Abs() < smallest)
        {
            error += smallest;
        }

        return Make(value, value - error, value + error, FloatDigits);
    }

    /// <summary>Nothing, give or take <paramref name="amount"/>.</summary>
    public Expr GiveOrTake(Expr amount, int digits) => Make(0, -1, 1, digits) * amount;

    private Expr Make(Fraction best, Fraction low, Fraction high, int digits)
    {
        made++;
        return new RoundedNumber(best, low, high, digits, made).ToExpr();
    }
}
