namespace Multistage.Cli;

/// <summary>
/// Writes a Python file that assigns each result and table to its name; in a sweep, the list of its values in every
/// run. <c>runs</c> tells how each was obtained. Results keep their names, and a symbol that shares one gains an
/// underscore.
/// </summary>
internal sealed class SympyReport
{
    private readonly Report report;
    private readonly SympyPrinter printer = new();

    // The Python variable of each result, of each table, and of the list of runs.
    private readonly Dictionary<string, string> resultVariables;
    private readonly Dictionary<string, string> tableVariables;
    private readonly string runsVariable;

    private SympyReport(Report report)
    {
        this.report = report;
        resultVariables = report.EarlyResultNames.ToDictionary(name => name, printer.Claim);
        tableVariables = report.TableNames.ToDictionary(name => name, printer.Claim);
        runsVariable = printer.Claim("runs");

        // These ask last, so that they cannot take the name of a table.
        foreach (string name in report.LateResultNames)
        {
            resultVariables[name] = printer.Claim(name);
        }
    }

    private bool Single => report.Runs.Count == 1;

    public static void Write(Report report, Style style, TextWriter writer) =>
        writer.WriteLine(string.Join("\n\n", new SympyReport(report).Sections()));

    private static string Pair(string key, string value) => $"{SympyPrinter.Quote(key)}: {value}";

    private static string Dictionary(IEnumerable<string> pairs) => $"{{{string.Join(", ", pairs)}}}";

    /// <summary>A list with each item on lines of its own.</summary>
    private static string Lines(IEnumerable<string> items) => $"[\n{Indented(items)}]";

    private static string Indented(IEnumerable<string> items) =>
        string.Concat(items.Select(item => $"    {item.Replace("\n", "\n    ", StringComparison.Ordinal)},\n"));

    private static string Float(double value)
    {
        string text = new Real(value).ToString();
        return text.AsSpan().ContainsAny('.', 'e') ? text : $"{text}.0";
    }

    private static string Interval(Quantity estimate) =>
        $"({Float(estimate.Low!.Value)}, {Float(estimate.High!.Value)})";

    private IEnumerable<string> Sections()
    {
        // The preamble is known only once the rest has been printed.
        string results = string.Join('\n', report.ResultNames.Select(AssignResult));
        string[] tables = Array.ConvertAll(report.TableNames, AssignTable);
        string runs = $"{runsVariable} = {Lines(report.Runs.Select(Describe))}";
        string[] sections = [.. printer.Preamble, results, .. tables, runs];
        return sections.Where(section => section.Length > 0);
    }

    private string AssignResult(string name) =>
        Assign(resultVariables[name], run => run.Result(name) is { } value ? Python(value) : null);

    private string AssignTable(string name) =>
        Assign(tableVariables[name], run => run.TablesNamed(name).Select(Python).FirstOrDefault());

    private string Assign(string variable, Func<Run, string?> valueIn)
    {
        string? value = Single ? valueIn(report.Runs[0]) : Lines(report.Runs.Select(run => valueIn(run) ?? "None"));
        return $"{variable} = {value}";
    }

    /// <summary>The item of <c>runs</c> at this index. It refers to the variables of the results and tables.</summary>
    private string Describe(Run run, int index)
    {
        string subscript = Single ? "" : $"[{index}]";
        IEnumerable<NamedQuantity> estimates = run.Results.Where(result => result.Quantity.Low is not null);
        string[] members =
        [
            Pair("inputs", Dictionary(run.Inputs.Select(input => Pair(input.Name, Python(new InputCell(input)))))),
            Pair("method", SympyPrinter.Quote(run.Method)),
            Pair("results", Dictionary(run.Results.Select(result => Reference(result.Name, resultVariables)))),
            Pair("intervals", Dictionary(estimates.Select(result => Pair(result.Name, Interval(result.Quantity))))),
            Pair("tables", Dictionary(run.Tables.Select(table => Reference(table.Name, tableVariables)))),
            Pair("notes", $"[{string.Join(", ", run.Remarks.Select(SympyPrinter.Quote))}]"),
        ];
        return $"{{\n{Indented(members)}}}";

        string Reference(string name, Dictionary<string, string> variables) => Pair(name, variables[name] + subscript);
    }

    private string Python(Table table) => Lines(table.Rows.Select(row => Dictionary(Pairs(table.Columns, row))));

    private IEnumerable<string> Pairs(string[] columns, Cell[] row)
    {
        foreach ((string column, Cell cell) in columns.Zip(row))
        {
            yield return Pair(column, Python(cell));
            if (cell is QuantityCell { Quantity: { Low: not null } estimate })
            {
                yield return Pair($"{column}_interval", Interval(estimate));
            }
        }
    }

    /// <summary>
    /// A rounded number that a Python float cannot hold, for its size or its digits, is a SymPy float.
    /// </summary>
    private string Python(Quantity quantity)
    {
        if (quantity.Exact is { } exact)
        {
            return printer.Python(exact);
        }

        int digits = quantity.Digits ?? Style.FloatDigits;
        if (quantity.Source is { } source && digits > Style.FloatDigits)
        {
            return printer.Float(source.ToDecimal(digits), digits);
        }

        return BeyondDoubles.Decimal(quantity) is { } text ? printer.Float(text, digits) : Float(quantity.Value!.Value);
    }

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
