namespace Multistage.Cli;

/// <summary>
/// Counts the values in the tables that a sweep keeps, and refuses it as soon as they will be too many.
/// </summary>
internal sealed class SweepTables(Point[] points)
{
    private const string What = "values in the tables of a sweep (--format csv leaves the tables out)";

    // A value takes about this much memory, so a long fraction counts as several. Symmetric sinks share theirs.
    private const double BitsPerValue = 1000;

    // The first run of each operand foretells the others, since ranges rise.
    private readonly Dictionary<Point, int> runsForetoldBy = points
        .GroupBy(point => point.Operand)
        .ToDictionary(runs => runs.First(), runs => runs.Count());

    private long kept;

    /// <summary>May be called from any thread.</summary>
    public void Add(Point point, Run run)
    {
        // One run for each method is no sweep: the budget bounds it.
        if (points.Length <= Enum.GetValues<Method>().Length)
        {
            return;
        }

        long values = ValuesIn(run);
        long soFar = Interlocked.Add(ref kept, values);
        long foretold = values * runsForetoldBy.GetValueOrDefault(point);
        Limits.Require(Math.Max(soFar, foretold), Limits.ReportedValues, What);
    }

    private static long ValuesIn(Run run)
    {
        IEnumerable<Cell> cells = run.Tables.SelectMany(table => table.Rows).SelectMany(row => row);
        long entries = cells.Sum(cell => cell is ListCell list ? list.Items.LongLength : 1);
        double forLongFractions = cells
            .SelectMany(cell => cell.Quantities)
            .Select(quantity => quantity.Exact?.AsFraction)
            .Where(exact => exact?.Bits >= BitsPerValue)
            .Distinct()
            .Sum(exact => exact!.Value.Bits / BitsPerValue);
        return entries + (long)forLongFractions;
    }
}
