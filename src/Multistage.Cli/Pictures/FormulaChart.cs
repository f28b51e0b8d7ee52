namespace Multistage.Cli;

/// <summary>A run's quantity, under its name in the legend.</summary>
internal sealed record PlottedValue(string Name, Run Run, Quantity? Quantity);

/// <summary>Charts closed forms as their one symbol runs from 0 to 1.</summary>
internal static class FormulaChart
{
    /// <summary>
    /// Null unless the values have just one symbol among them. The chart is empty if that symbol is a count.
    /// </summary>
    public static Chart? Of(string up, PlottedValue[] values)
    {
        string[] symbols = [.. values.SelectMany(value => value.Quantity?.Exact?.Symbols ?? []).Distinct()];
        if (symbols is not [string symbol])
        {
            return null;
        }

        Limits.Require(values.Length, Limits.PlottedSeries, "series in a plot");
        string? option = OptionGiven(symbol, values);
        if (IsCount(option))
        {
            return new Chart(symbol, up, []);
        }

        string across = option is null ? symbol : $"{option} {symbol}";
        return new Chart(across, up, Array.ConvertAll(values, value => TraceOf(value, symbol, option)));
    }

    /// <summary>The option whose value is this symbol. The text of a script is no option.</summary>
    private static string? OptionGiven(string symbol, PlottedValue[] values)
    {
        IEnumerable<Input> inputs = values.SelectMany(value => value.Run.Inputs);
        return inputs.FirstOrDefault(input => input.Text == symbol && input.Name != "text")?.Name;
    }

    /// <summary>
    /// Whether an option takes only whole numbers, so that a formula in it means nothing between 0 and 1.
    /// </summary>
    private static bool IsCount(string? option) =>
        option is "stages" or "radix" or "inputs" or "outputs" or "population" or "buffer" or "width" or "outstanding";

    /// <summary>A run that gave the option a number is a single mark.</summary>
    private static Trace TraceOf(PlottedValue value, string symbol, string? option) =>
        option is not null && value.Run.Input(option)?.Number is { } number
            ? new Trace(value.Name, [Mark.Of(Mark.Position(number), value.Quantity)])
            : FormulaCurve.Of(value.Name, value.Quantity, symbol, from: 0, to: 1);
}
