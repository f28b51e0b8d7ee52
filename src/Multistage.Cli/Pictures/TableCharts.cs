namespace Multistage.Cli;

/// <summary>Charts one column of the runs' tables. A table's first column names its rows.</summary>
internal sealed class TableCharts(RunGroups groups)
{
    public const string Pmf = "pmf";

    public static IEnumerable<string> ValueColumns(Table table) =>
        table.Columns.Where((_, i) => i > 0 && table.Rows.Any(row => row[i].Quantities.Any()));

    /// <summary>
    /// A bar or a closed form's curve for each row; or, where the column holds PMFs, a set of bars for each row. Null
    /// if there is no such column.
    /// </summary>
    public Chart? Of(string name, string? column = null)
    {
        RunGroup[] runs = groups.Separate();
        Table[] tables = [.. runs.SelectMany(run => run.First.TablesNamed(name))];
        string[] columns = [.. tables.SelectMany(ValueColumns).Distinct()];
        column ??= UsualColumn(name, columns);
        if (column is null || !columns.Contains(column))
        {
            return null;
        }

        string key = tables[0].Heading(tables[0].Columns[0]);
        PlottedCell[] cells = [.. runs.SelectMany(run => Cells(run, name, column))];
        if (cells.Any(cell => cell.Cell is ListCell))
        {
            return OfLists(key, column, cells);
        }

        PlottedValue[] values = Array.ConvertAll(cells, cell => cell.AsValue(key));
        return FormulaChart.Of(column, values) ?? OfRows(key, column, cells);
    }

    /// <summary>The first, except that a queue is best shown by its PMF.</summary>
    private static string? UsualColumn(string table, string[] columns) =>
        table == "stages" && columns.Contains(Pmf) ? Pmf : columns.FirstOrDefault();

    private static IEnumerable<PlottedCell> Cells(RunGroup group, string name, string column)
    {
        foreach (Table table in group.First.TablesNamed(name).Where(table => table.Columns.Contains(column)))
        {
            int place = Array.IndexOf(table.Columns, column);
            foreach (Cell[] row in table.Rows)
            {
                yield return new PlottedCell(group, RowName(row[0]), row[place]);
            }
        }
    }

    private static string RowName(Cell cell) =>
        cell switch
        {
            ListCell list => string.Concat(list.Items.Select(RowName)),
            QuantityCell single => single.Quantity.ToString(),
            _ => Display.Label(cell),
        };

    private static Chart OfLists(string key, string column, PlottedCell[] cells)
    {
        IEnumerable<BarSet> sets = cells.Select(SetOf);
        return column == Pmf ? BarChart.Of("messages", "probability", sets) : BarChart.Of("position", column, sets);

        BarSet SetOf(PlottedCell cell) => new(cell.Name(key), [.. cell.Cell.Quantities.Select(BarAt)]);

        static Bar BarAt(Quantity value, int position) => new(Display.Label(position), value);
    }

    private static Chart OfRows(string key, string column, PlottedCell[] cells)
    {
        IEnumerable<BarSet> sets = cells
            .GroupBy(cell => cell.Group, cell => new Bar(cell.Row, cell.Value))
            .Select(bars => new BarSet(bars.Key.Name, [.. bars]));
        return BarChart.Of(key, column, sets);
    }

    private sealed record PlottedCell(RunGroup Group, string Row, Cell Cell)
    {
        public Quantity? Value => Cell.Quantities.FirstOrDefault();

        /// <summary>Its entry in a legend, as in "load 0.5, stage 2", where the key is "stage".</summary>
        public string Name(string key) => Phrase.Join(Group.Name, $"{key} {Row}");

        public PlottedValue AsValue(string key) => new(Name(key), Group.First, Value);
    }
}
