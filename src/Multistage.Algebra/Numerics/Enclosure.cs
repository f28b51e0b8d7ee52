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
