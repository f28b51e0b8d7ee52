namespace Multistage.Cli;

/// <summary>Samples a closed form for a plot.</summary>
internal static class FormulaCurve
{
    private const int Steps = 200;

    /// <summary>
    /// Whether an option takes only whole numbers, so that a formula in it means nothing between 0 and 1.
    /// </summary>
    public static bool Counts(string? option) =>
        option is "stages" or "radix" or "inputs" or "outputs" or "population" or "buffer" or "width" or "outstanding";

    /// <summary>
    /// A number gives a level line. There are gaps where the form is undefined, and no marks if it has another symbol.
    /// </summary>
    public static Trace Of(string name, Quantity? quantity, string symbol, double from, double to)
    {
        Formula? formula =
            quantity?.Exact is { Symbols: [string only] } form && only == symbol ? form.Compile(symbol) : null;
        return new Trace(
            name,
            [.. Enumerable.Range(0, Steps + 1).Select(step => At(from + ((to - from) * step / Steps)))],
            true
        );

        Mark At(double x)
        {
            try
            {
                return formula is null ? Mark.Of(x, quantity) : Mark.Of(x, formula(x));
            }
            catch (Exception error) when (error is InputException or LimitException)
            {
                return Mark.Of(x, null);
            }
        }
    }
}
