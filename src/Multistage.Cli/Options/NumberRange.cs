namespace Multistage.Cli;

/// <summary>What is written first..last or first..last:step.</summary>
internal sealed record NumberRange(Fraction First, Fraction Last, Fraction? Step)
{
    public bool IsRising => First <= Last && (Step ?? 1) > 0;

    public double Count => (double)((Last - First) / (Step ?? 1)).Floor() + 1;

    public IEnumerable<Fraction> Values => Enumerable.Range(0, (int)Count).Select(i => First + (i * (Step ?? 1)));

    /// <summary>From the two sides of the dots. Null if a part is no number.</summary>
    public static NumberRange? Parse(string before, string after)
    {
        int colon = after.IndexOf(':', StringComparison.Ordinal);
        string end = colon < 0 ? after : after[..colon];
        if (!NumberText.TryParse(before, out Fraction first) || !NumberText.TryParse(end, out Fraction last))
        {
            return null;
        }

        if (colon < 0)
        {
            return new(first, last, Step: null);
        }

        return NumberText.TryParse(after.AsSpan(colon + 1), out Fraction step) ? new(first, last, step) : null;
    }
}
