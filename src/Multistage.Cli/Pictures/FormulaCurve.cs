namespace Multistage.Cli;

/// <summary>Samples a closed form for a plot.</summary>
internal static class FormulaCurve
{
    private const int Steps = 200;

    /// <summary>
    /// A number gives a level line. There are gaps where the form is undefined, and no marks if it has another symbol.
    /// </summary>
    public static Trace Of(string name, Quantity? quantity, string symbol, double from, double to)
    {
        Formula? formula =
            quantity?.Exact is { Symbols: [string only] } form && only == symbol ? form.Compile(symbol) : null;
        IEnumerable<double> places = Enumerable.Range(0, Steps + 1).Select(step => from + ((to - from) * step / Steps));
        return new Trace(name, [.. places.Select(At)], IsContinuous: true);

        Mark At(double x)
        {
            try
            {
                return formula is null ? Mark.Of(x, quantity) : Mark.Of(x, formula(x));
            }
            catch (Exception error) when (error is InputException or LimitException)
            {
                return Mark.Gap(x);
            }
        }
    }
}
