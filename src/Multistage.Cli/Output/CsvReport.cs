using System.Globalization;
using Multistage.Text;

namespace Multistage.Cli;

/// <summary>
/// Writes one row for each run, or for each row of the chosen table. A quantity's column holds its decimal; the columns
/// named after it with _exact, _low and _high appear where some row has them.
/// </summary>
internal static class CsvReport
{
    /// <summary>Only the rows of runs have a column for them.</summary>
    public static bool HoldsNotes(Report report, Style style) =>
        style.Table is null || !report.TableNames.Contains(style.Table);

    public static void Write(Report report, Style style, StreamWriter writer)
    {
        Table table = HoldsNotes(report, style)
            ? WithNotes(report)
            : report.Stacked(style.Table!, report.InputNames, withMethod: true);
        (string Name, int Index, Func<Cell, string> Print)[] columns =
        [
            .. table.Columns.SelectMany(
                (name, i) =>
                    Parts(table, i, style).Select(part => (name.Replace('-', '_') + part.Suffix, i, part.Print))
            ),
        ];
        writer.WriteLine(string.Join(',', columns.Select(column => CsvText.Field(column.Name))));
        foreach (Cell[] row in table.Rows)
        {
            writer.WriteLine(string.Join(',', columns.Select(column => Field(column.Print(row[column.Index])))));
        }
    }

    private static Table WithNotes(Report report)
    {
        Table table = report.Summary(report.InputNames);
        return new(
            table.Name,
            [.. table.Columns, "notes"],
            [.. table.Rows.Zip(report.Runs, (row, run) => (Cell[])[.. row, string.Join(' ', run.Remarks)])]
        );
    }

    // A negative number needs no guard against being read as a formula.
    private static string Field(string text) =>
        text.StartsWith('-') && double.TryParse(text, CultureInfo.InvariantCulture, out _) ? text : CsvText.Field(text);

    private static IEnumerable<(string Suffix, Func<Cell, string> Print)> Parts(Table table, int column, Style style)
    {
        IEnumerable<Quantity> quantities = table.Rows.SelectMany(row => row[column].Quantities);
        yield return ("", cell =>
            Print(cell, quantity => style.Digits is null ? Shortest(quantity) : style.Decimal(quantity))
        );
        if (quantities.Any(quantity => quantity.Exact is not null))
        {
            yield return ("_exact", cell => Print(cell, quantity => quantity.Exact?.ToString()));
        }

        if (quantities.Any(quantity => quantity.Low is not null))
        {
            yield return ("_low", cell => Print(cell, quantity => Shortest(quantity.Low)));
            yield return ("_high", cell => Print(cell, quantity => Shortest(quantity.High)));
        }
    }

    private static string Print(Cell cell, Func<Quantity, string?> part) =>
        cell switch
        {
            QuantityCell quantity => part(quantity.Quantity) ?? "",
            ListCell list => string.Join(
                    list.Quantities.Any(quantity => quantity.Value is null) ? " | " : " ",
                    list.Items.Select(item => Print(item, part))
                )
                .Trim(' ', '|'),
            InputCell { Input.Number: { IsInteger: false } number } => Shortest(Quantity.Exactly(number))!,
            _ => Display.Label(cell),
        };

    private static string? Shortest(Quantity quantity) => BeyondDoubles.Decimal(quantity) ?? Shortest(quantity.Value);

    private static string? Shortest(double? value) => value is { } number ? new Real(number).ToString() : null;
}
