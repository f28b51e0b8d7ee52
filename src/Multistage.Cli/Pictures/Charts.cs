namespace Multistage.Cli;

/// <summary>Decides what to draw from the shape of a report, whichever command made it.</summary>
internal sealed class Charts(Report report)
{
    private const string Pmf = "pmf";

    private readonly string[] varying = report.Varying;

    /// <summary>
    /// The chart of a named result, table or column; without a name, the first that has something to show.
    /// </summary>
    public Chart Of(string? name)
    {
        string[] columns = [.. report.Runs.SelectMany(run => run.Tables).SelectMany(ValueColumns).Distinct()];
        string[] known = [.. report.ResultNames.Union(report.TableNames).Union(columns)];
        if (name is not null && !known.Contains(name))
        {
            throw new InputException(
                Common.PlotResult.Name,
                $"must be one of {string.Join(", ", known.DefaultIfEmpty("(none)"))}, not '{name}'{Spelling.Suggest(name, known)}"
            );
        }

        Chart chart = (name is null ? Usual() : Named(name)).FirstOrDefault(chart => chart?.Marks.Any() == true)
            ?? throw new InputException(
                Common.Plot.Name,
                $"has nothing to draw{(name is null ? "" : $" for {name}")}: it needs numbers, "
                    + "or a closed form in one symbol that can run from 0 to 1. For a count, give a range such as 1..8"
            );
        Trace[] traces = Array.FindAll(chart.Traces, trace => trace.Marks.Any(mark => !mark.IsGap));
        Limits.Require(traces.Length, Limits.PlottedSeries, "series in a plot");
        IEnumerable<string> shared = report
            .Runs.SelectMany(run => run.Inputs)
            .DistinctBy(input => input.Name)
            .Where(input => !varying.Contains(input.Name))
            .Select(Label);
        return chart with
        {
            Traces = traces,
            Caption = $"{report.Command}: {Join([.. shared, $"method {Methods(report.Runs)}"])}",
        };
    }

    private static IEnumerable<string> ValueColumns(Table table) =>
        table.Columns.Where((_, i) => i > 0 && table.Rows.Any(row => row[i].Quantities.Any()));

    private static string Label(Input input) =>
        input.Name is "network" or "file" or "text" ? input.Label : $"{input.Name} {input.Label}";

    private static string Join(IEnumerable<string> parts) => string.Join(", ", parts.Where(part => part.Length > 0));

    private static string Methods(IEnumerable<Run> runs) =>
        string.Join(
            '/',
            runs.Where(run => run.Results.Count + run.Tables.Count > 0).Select(run => run.Method).Distinct()
        );

    private static string Category(Cell cell) =>
        cell switch
        {
            ListCell list => string.Concat(list.Items.Select(Category)),
            QuantityCell single => single.Quantity.ToString(),
            _ => Display.Label(cell),
        };

    private static Chart Bars(
        string across,
        string up,
        (string Name, (string Category, Quantity? Value)[] Bars)[] series
    )
    {
        // A category may come twice in one series, as the stable roots of a model do.
        (string Category, int Turn)[][] keys = Array.ConvertAll(series, one =>
            Turns(one.Bars.Select(bar => bar.Category))
        );
        (string Category, int Turn)[] all = [.. keys.SelectMany(key => key).Distinct()];
        var places = all.Take(Limits.PlottedBars).Index().ToDictionary(key => key.Item, key => key.Index);
        Trace[] traces =
        [
            .. series.Select(
                (one, s) =>
                    new Trace(
                        one.Name,
                        [
                            .. one
                                .Bars.Zip(keys[s])
                                .Where(bar => places.ContainsKey(bar.Second))
                                .Select(bar => Mark.Of(places[bar.Second], bar.First.Value)),
                        ]
                    )
            ),
        ];
        across += places.Count < all.Length ? $" (the first {places.Count} of {all.Length})" : "";
        return new Chart(across, up, traces, [.. all.Take(places.Count).Select(key => key.Category)]);
    }

    /// <summary>Each key with the number of times that it came before.</summary>
    private static (string Key, int Turn)[] Turns(IEnumerable<string> keys)
    {
        Dictionary<string, int> seen = [];
        return [.. keys.Select(key => (key, (seen[key] = seen.GetValueOrDefault(key) + 1) - 1))];
    }

    /// <summary>
    /// A PMF that is the answer; else a result that varies or is a formula; else a table of several rows.
    /// </summary>
    private IEnumerable<Chart?> Usual()
    {
        if (report.TableNames.Contains(Pmf))
        {
            return [TableChart(Pmf, null)];
        }

        IEnumerable<Chart?> results = report
            .ResultNames.Where(name => name != "samples")
            .Select(name => Curves(name) ?? RunBars(name));
        return varying.Length > 0 || report.Runs.Any(run => run.Results is [{ Quantity.Value: null }, ..])
            ? results
            : report
                .TableNames.Select(table => TableChart(table, null))
                .Where(chart => chart?.Categories?.Length > 1)
                .Concat(results);
    }

    private IEnumerable<Chart?> Named(string name)
    {
        yield return report.ResultNames.Contains(name) ? Curves(name) ?? RunBars(name) : null;
        yield return TableChart(name, null);
        foreach (string table in report.TableNames)
        {
            yield return TableChart(table, name);
        }
    }

    private string Describe(Run run, string? except) =>
        Join(varying.Where(name => name != except).Select(run.Input).OfType<Input>().Select(Label));

    /// <summary>
    /// The runs, grouped by every input but the axis. Runs with the same inputs come from a list of methods, and part
    /// ways too; a method that changes along the axis, as auto's does, stays in one series.
    /// </summary>
    private (string Name, Run[] Runs)[] Series(string? axis, bool wordsToo = false)
    {
        (string Key, int Turn)[] turns = Turns(report.Runs.Select(run => Describe(run, null)));
        bool byMethod = turns.Any(turn => turn.Turn > 0);
        return
        [
            .. report
                .Runs.Index()
                .GroupBy(
                    run => (Name: Describe(run.Item, IsOn(run.Item) ? axis : null), turns[run.Index].Turn),
                    run => run.Item
                )
                .Select(runs => (Join([runs.Key.Name, byMethod ? Methods(runs) : ""]), runs.ToArray())),
        ];

        bool IsOn(Run run) => axis is not null && (wordsToo || run.Input(axis)?.Number is not null);
    }

    /// <summary>Over the numeric option with the most values, or else over a closed form's symbol.</summary>
    private Chart? Curves(string result)
    {
        string? axis = varying
            .Select(name => (Name: name, Length: Series(name).Max(series => series.Runs.Length)))
            .Where(option => option.Length > 1)
            .OrderByDescending(option => option.Length)
            .FirstOrDefault()
            .Name;
        if (axis is null)
        {
            return OverSymbol();
        }

        double[] places = [.. report.Runs.Select(Place).Where(double.IsFinite).DefaultIfEmpty()];
        Trace[] traces =
        [
            .. Series(axis)
                .Select(series =>
                    series.Runs[0].Input(axis) is { Number: null } word
                        ? FormulaCurve.Of(
                            series.Name,
                            series.Runs[0].Result(result),
                            word.Text,
                            places.Min(),
                            places.Max()
                        )
                        : new Trace(
                            series.Name,
                            [
                                .. series
                                    .Runs.Select(run => Mark.Of(Place(run), run.Result(result)))
                                    .OrderBy(mark => mark.X),
                            ]
                        )
                ),
        ];
        var chart = new Chart(axis, result, traces);
        return chart.Marks.Any() ? chart : OverSymbol();

        Chart? OverSymbol() =>
            Formulas(result, [.. Series(null).Select(one => (one.Name, one.Runs[0], one.Runs[0].Result(result)))]);

        double Place(Run run) => run.Input(axis)?.Number is { } number ? Position(number) : double.NaN;
    }

    private static double Position(Fraction number) => BeyondDoubles.Clamped(Quantity.Exactly(number))!.Value;

    private static Chart? Formulas(string up, (string Name, Run Run, Quantity? Value)[] forms)
    {
        if (forms.SelectMany(form => form.Value?.Exact?.Symbols ?? []).Distinct().ToArray() is not [string symbol])
        {
            return null;
        }

        string? option = forms
            .SelectMany(form => form.Run.Inputs)
            .FirstOrDefault(input => input.Text == symbol && input.Name != "text")
            ?.Name;
        Limits.Require(forms.Length, Limits.PlottedSeries, "series in a plot");
        return FormulaCurve.Counts(option)
            ? new Chart(symbol, up, [])
            : new Chart(
                option is null ? symbol : $"{option} {symbol}",
                up,
                [
                    .. forms.Select(form =>
                        option is not null && form.Run.Input(option)?.Number is { } at
                            ? new Trace(form.Name, [Mark.Of(Position(at), form.Value)])
                            : FormulaCurve.Of(form.Name, form.Value, symbol, 0, 1)
                    ),
                ]
            );
    }

    /// <summary>A group of bars for each value of the first input that varies.</summary>
    private Chart RunBars(string result) =>
        varying is [string first, ..]
            ? Bars(
                first,
                result,
                [
                    .. Series(first, wordsToo: true)
                        .Select(series =>
                            (
                                series.Name,
                                series.Runs.Select(run => (run.Input(first)?.Label ?? "", run.Result(result))).ToArray()
                            )
                        ),
                ]
            )
            : Bars("method", result, [("", [.. report.Runs.Select(run => (run.Method, run.Result(result)))])]);

    /// <summary>
    /// A bar for each row; or, where the column holds PMFs, a series for each row. A queue is best shown by its PMF.
    /// </summary>
    private Chart? TableChart(string name, string? column)
    {
        (string Name, Run Run, Table Table)[] parts =
        [
            .. Series(null)
                .SelectMany(series =>
                    series
                        .Runs[0]
                        .Tables.Where(table => table.Name == name)
                        .Select(table => (series.Name, series.Runs[0], table))
                ),
        ];
        string[] columns = [.. parts.SelectMany(part => ValueColumns(part.Table)).Distinct()];
        column ??= name == "stages" && columns.Contains(Pmf) ? Pmf : columns.FirstOrDefault();
        if (column is null || !columns.Contains(column))
        {
            return null;
        }

        string key = parts[0].Table.Columns[0] is "name" ? name : parts[0].Table.Columns[0];
        (string Series, Run Run, string Row, Cell Cell)[] cells =
        [
            .. parts
                .Where(part => part.Table.Columns.Contains(column))
                .SelectMany(part =>
                    part.Table.Rows.Select(row =>
                        (part.Name, part.Run, Category(row[0]), row[Array.IndexOf(part.Table.Columns, column)])
                    )
                ),
        ];
        if (cells.Any(cell => cell.Cell is ListCell))
        {
            return Bars(
                column == Pmf ? "messages" : "position",
                column == Pmf ? "probability" : column,
                [
                    .. cells.Select(cell =>
                        (
                            Join([cell.Series, $"{key} {cell.Row}"]),
                            cell.Cell.Quantities.Select((value, n) => (Display.Label(n), (Quantity?)value)).ToArray()
                        )
                    ),
                ]
            );
        }

        return Formulas(
            column,
            [.. cells.Select(cell => (Join([cell.Series, $"{key} {cell.Row}"]), cell.Run, Value(cell.Cell)))]
        )
            ?? Bars(
                key,
                column,
                [
                    .. cells
                        .GroupBy(cell => (cell.Series, cell.Run))
                        .Select(run => (run.Key.Series, run.Select(cell => (cell.Row, Value(cell.Cell))).ToArray())),
                ]
            );

        static Quantity? Value(Cell cell) => cell.Quantities.FirstOrDefault();
    }
}
