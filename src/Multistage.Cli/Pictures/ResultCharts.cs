namespace Multistage.Cli;

/// <summary>Charts one result across the runs of a report.</summary>
internal sealed class ResultCharts(Report report, RunGroups groups)
{
    /// <summary>
    /// Curves over the numeric option with the most values; else over a closed form's symbol; else bars.
    /// </summary>
    public Chart Of(string result) => OverOption(result) ?? OverSymbol(result) ?? Bars(result);

    private Chart? OverOption(string result)
    {
        string? axis = groups.Varying.MaxBy(LongestCurve);
        if (axis is null || LongestCurve(axis) < 2)
        {
            return null;
        }

        double[] places = [.. report.Runs.Select(Place).Where(double.IsFinite).DefaultIfEmpty()];
        RunGroup[] curves = groups.AlongNumbers(axis);
        var chart = new Chart(axis, result, Array.ConvertAll(curves, Curve));
        if (!chart.Marks.Any())
        {
            return null;
        }

        return LatencyCurves.Are(axis, result) ? LatencyCurves.Dress(chart, curves) : chart;

        double Place(Run run) => run.Input(axis)?.Number is { } number ? Mark.Position(number) : double.NaN;

        Trace Curve(RunGroup group)
        {
            // A run that gives the axis a word, such as inf or a symbol, spans the others.
            if (group.First.Input(axis) is { Number: null } word)
            {
                return FormulaCurve.Of(group.Name, group.First.Result(result), word.Text, places.Min(), places.Max());
            }

            // So does one without that input, such as a crossbar beside a range of spines.
            if (group.First.Input(axis) is null)
            {
                return FormulaCurve.Of(group.Name, group.First.Result(result), "", places.Min(), places.Max());
            }

            IEnumerable<Mark> marks = group.Runs.Select(run => Mark.Of(Place(run), run.Result(result)));
            return new Trace(group.Name, [.. marks.OrderBy(mark => mark.X)]);
        }
    }

    private int LongestCurve(string axis) => groups.AlongNumbers(axis).Max(group => group.Runs.Length);

    private Chart? OverSymbol(string result)
    {
        return FormulaChart.Of(result, Array.ConvertAll(groups.Separate(), Value));

        PlottedValue Value(RunGroup group) => new(group.Name, group.First, group.First.Result(result));
    }

    /// <summary>A group of bars for each value of the first input that varies, or else a bar for each method.</summary>
    private Chart Bars(string result)
    {
        if (groups.Varying is not [string axis, ..])
        {
            Bar[] byMethod = [.. report.Runs.Select(run => new Bar(run.Method, run.Result(result)))];
            return BarChart.Of("method", result, [new BarSet("", byMethod)]);
        }

        return BarChart.Of(axis, result, groups.AlongCategories(axis).Select(SetOf));

        BarSet SetOf(RunGroup group) => new(group.Name, Array.ConvertAll(group.Runs, BarOf));

        Bar BarOf(Run run) => new(run.Input(axis)?.Label ?? "", run.Result(result));
    }
}
