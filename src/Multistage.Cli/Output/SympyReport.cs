namespace Multistage.Cli;

/// <summary>
/// Writes a Python file that assigns each result and table to its name; in a sweep, the list of its values in every
/// run. <c>runs</c> tells how each was obtained. Results keep their names, and a symbol that shares one gains an
/// underscore.
/// </summary>
internal sealed class SympyReport(Report report)
{
    private readonly SympyPrinter printer = new();

    private bool Single => report.Runs.Count == 1;

    public static void Write(Report report, Style style, TextWriter writer) =>
        writer.WriteLine(string.Join("\n\n", new SympyReport(report).Sections()));

    private static string Dictionary(IEnumerable<(string Key, string Value)> items) =>
        $"{{{string.Join(", ", items.Select(item => $"{SympyPrinter.Quote(item.Key)}: {item.Value}"))}}}";

    private static string Lines(IEnumerable<string> items) =>
        $"[\n{string.Concat(items.Select(item => $"    {item.Replace("\n", "\n    ", StringComparison.Ordinal)},\n"))}]";

    private static string Float(double value) =>
        new Real(value).ToString() is var text && text.AsSpan().ContainsAny('.', 'e') ? text : $"{text}.0";

    private IEnumerable<string> Sections()
    {
        Dictionary<string, string> results = report.ResultNames.ToDictionary(name => name, printer.Claim);
        Dictionary<string, string> tables = report.TableNames.ToDictionary(name => name, printer.Claim);
        string runs = printer.Claim("runs");
        string[] sections =
        [
            string.Join(
                '\n',
                results.Select(result =>
                    Assign(result.Value, run => run.Result(result.Key) is { } value ? Python(value) : null)
                )
            ),
            .. tables.Select(table =>
                Assign(table.Value, run =>
                    run.Tables.FirstOrDefault(t => t.Name == table.Key) is { } t ? Python(t) : null
                )
            ),
            $"{runs} = {Lines(report.Runs.Select((run, index) => Describe(run, Single ? "" : $"[{index}]", results, tables)))}",
        ];
        return printer.Preamble.Concat(sections).Where(section => section.Length > 0);
    }

    private string Assign(string name, Func<Run, string?> value) =>
        $"{name} = {(Single ? value(report.Runs[0]) : Lines(report.Runs.Select(run => value(run) ?? "None")))}";

    private string Describe(
        Run run,
        string index,
        Dictionary<string, string> results,
        Dictionary<string, string> tables
    )
    {
        (string Key, string Value)[] fields =
        [
            ("inputs", Dictionary(run.Inputs.Select(input => (input.Name, Python(new InputCell(input)))))),
            ("method", SympyPrinter.Quote(run.Method)),
            ("results", Dictionary(run.Results.Select(result => (result.Name, results[result.Name] + index)))),
            (
                "intervals",
                Dictionary(
                    run.Results.Where(result => result.Quantity.Low is not null)
                        .Select(r => (r.Name, Interval(r.Quantity)))
                )
            ),
            ("tables", Dictionary(run.Tables.Select(table => (table.Name, tables[table.Name] + index)))),
            ("notes", $"[{string.Join(", ", run.Remarks.Select(SympyPrinter.Quote))}]"),
        ];
        return $"{{\n{string.Concat(fields.Select(field => $"    \"{field.Key}\": {field.Value},\n"))}}}";
    }

    private static string Interval(Quantity estimate) =>
        $"({Float(estimate.Low!.Value)}, {Float(estimate.High!.Value)})";

    private string Python(Table table) =>
        Lines(table.Rows.Select(row => Dictionary(table.Columns.Zip(row).SelectMany(Fields))));

    private IEnumerable<(string, string)> Fields((string Column, Cell Cell) field) =>
        field.Cell is QuantityCell { Quantity: { Low: not null } estimate }
            ? [(field.Column, Python(field.Cell)), ($"{field.Column}_interval", Interval(estimate))]
            : [(field.Column, Python(field.Cell))];

    /// <summary>
    /// A rounded number that a Python float cannot hold, for its size or its digits, is a SymPy float.
    /// </summary>
    private string Python(Quantity quantity) =>
        quantity switch
        {
            { Exact: { } exact } => printer.Python(exact),
            { Source: { } source, Digits: > Style.FloatDigits and int digits } => printer.Float(
                source.ToDecimal(digits),
                digits
            ),
            _ when BeyondDoubles.Decimal(quantity) is { } text => printer.Float(
                text,
                quantity.Digits ?? Style.FloatDigits
            ),
            _ => Float(quantity.Value!.Value),
        };

    private string Python(Cell cell) =>
        cell switch
        {
            QuantityCell quantity => Python(quantity.Quantity),
            ListCell list => $"[{string.Join(", ", list.Items.Select(Python))}]",
            InputCell { Input.Number: { } number } => printer.Python(number),
            CountCell => Display.Label(cell),
            _ => SympyPrinter.Quote(Display.Label(cell)),
        };
}
