namespace Multistage.Cli;

/// <summary>What the user asked of the output, beyond its format, and the decimals that follow from it.</summary>
/// <param name="Digits">Significant digits, if they were asked for.</param>
/// <param name="Table">The table to show whole.</param>
/// <param name="Fragment">Whether LaTeX is only the body of a document.</param>
internal sealed record Style(int? Digits, string? Table, bool Fragment = false)
{
    public const int DefaultDigits = 10;

    /// <summary>For lists and other crowded places.</summary>
    public const int BriefDigits = 6;

    /// <summary>Enough to tell any two doubles apart.</summary>
    public const int FloatDigits = 17;

    /// <summary>Correctly rounded from the fraction if there is one. Null for a closed form.</summary>
    public string? Decimal(Quantity quantity, int usual = DefaultDigits) =>
        quantity.Exact?.AsFraction is { IsInteger: true, Bits: < 50 } count ? count.ToString()
        : quantity.Value is not null && (quantity.Exact ?? quantity.Source) is { } exact
            ? exact.ToDecimal(Math.Min(Digits ?? quantity.Digits ?? usual, quantity.Digits ?? int.MaxValue))
        : quantity.Value is { } value ? Decimal(value, quantity, usual)
        : null;

    /// <summary>An estimate's interval as "[low, high]", else null.</summary>
    public string? Interval(Quantity quantity) => Bounds(quantity) is var (low, high) ? $"[{low}, {high}]" : null;

    public (string Low, string High)? Bounds(Quantity quantity) =>
        quantity is { Low: { } low, High: { } high }
            ? (Decimal(low, quantity, DefaultDigits), Decimal(high, quantity, DefaultDigits))
            : null;

    /// <summary>An estimate stops two digits into its interval's width.</summary>
    private string Decimal(double value, Quantity of, int usual)
    {
        double width = (of.High - of.Low) ?? 0;
        double known =
            width > 0 && value != 0
                ? Math.Floor(Math.Log10(Math.Abs(value))) - Math.Floor(Math.Log10(width)) + 2
                : usual;
        return Rounding.ToDecimal(
            Rounding.ToFraction(value),
            Math.Min(FloatDigits, Digits ?? (int)Math.Clamp(known, 2, usual))
        );
    }
}
