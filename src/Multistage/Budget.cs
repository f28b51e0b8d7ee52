namespace Multistage;

/// <summary>
/// What one result may cost. Work is priced before it starts, from counts and not from the clock, so a question gets
/// the same method on every machine.
/// </summary>
public sealed record Budget
{
    /// <summary>Multiply-adds, or their equivalent; one takes about a nanosecond. Above 0.</summary>
    public double Operations { get; init; } = 2e10;

    /// <summary>Bytes of working memory. Above 0.</summary>
    public double Bytes { get; init; } = 800e6;

    /// <summary>Told every price that is accepted.</summary>
    internal Action<double>? Charged { get; init; }

    /// <summary>Refuses <paramref name="work"/>, a noun phrase, if it would pass the budget.</summary>
    internal void Require(string work, double operations, double bytes = 0, string qualifier = "about")
    {
        bool fits = operations <= Operations && bytes <= Bytes;
        if (!fits)
        {
            string price = $"{Limits.Describe(operations)} operations";
            string allowed = $"{Limits.Describe(Operations)} operations";
            if (double.IsFinite(operations))
            {
                price = $"{qualifier} {price}";
            }

            if (bytes > Bytes)
            {
                price += $" and {Limits.Describe(bytes)} bytes";
                allowed += $" and {Limits.Describe(Bytes)} bytes";
            }

            throw new OverBudgetException($"{work} would take {price}, past the budget of {allowed}");
        }

        Charged?.Invoke(operations);
    }
}
