namespace Multistage.Cli;

/// <summary>Rows of cells, each with one cell for each column.</summary>
internal sealed record Table(string Name, string[] Columns, IReadOnlyList<Cell[]> Rows)
{
    /// <summary>The column that names the rows. People see it under the name of the table.</summary>
    public const string NameColumn = "name";

    /// <summary>The column that names the rows of a table of queues.</summary>
    public const string QueueColumn = "queue";

    /// <summary>The column that names the rows of a table of links.</summary>
    public const string LinkColumn = "link";

    /// <summary>If only some rows can be shown, the column whose largest values matter most; else -1.</summary>
    public int RankColumn =>
        Columns switch
        {
            _ when Columns.Contains(QueueColumn) => IfNumeric("mean_queue"),
            _ when Columns.Contains(LinkColumn) => IfNumeric("utilization"),
            _ => Array.IndexOf(Columns, NodeTable.RankColumn),
        };

    public IEnumerable<Quantity> Quantities => Rows.SelectMany(row => row).SelectMany(cell => cell.Quantities);

    public static Table Of<T>(string name, string[] columns, IEnumerable<T> items, Func<T, Cell[]> row) =>
        new(name, columns, [.. items.Select(row)]);

    /// <summary>What people see above a column.</summary>
    public string Heading(string column) => column == NameColumn ? Name : column;

    public Table Map(Func<Quantity, Quantity> change) =>
        Of(Name, Columns, Rows, row => Array.ConvertAll(row, cell => cell.Map(change)));

    /// <summary>This table with another of as many rows to its right.</summary>
    public Table Beside(Table right) => new(Name, [.. Columns, .. right.Columns], [.. Rows.Zip(right.Rows, Joined)]);

    /// <summary>The rows under other columns, empty in those that this table lacks.</summary>
    public IEnumerable<Cell[]> RowsUnder(string[] columns)
    {
        int[] places = Array.ConvertAll(columns, column => Array.IndexOf(Columns, column));
        return Rows.Select(row => Array.ConvertAll(places, place => place < 0 ? Cell.Empty : row[place]));
    }

    private int IfNumeric(string column) =>
        Quantities.All(quantity => quantity.Value is not null) ? Array.IndexOf(Columns, column) : -1;

    private static Cell[] Joined(Cell[] left, Cell[] right) => [.. left, .. right];
}
