namespace Multistage.Cli;

internal sealed record Table(string Name, string[] Columns, IReadOnlyList<Cell[]> Rows)
{
    public static Table Of<T>(string name, string[] columns, IEnumerable<T> items, Func<T, Cell[]> row) =>
        new(name, columns, [.. items.Select(row)]);
}

/// <summary>One entry of a table.</summary>
internal abstract record Cell
{
    public static Cell Empty { get; } = new TextCell("");

    /// <summary>The quantities in this cell.</summary>
    public virtual IEnumerable<Quantity> Quantities => [];

    public static implicit operator Cell(string text) => new TextCell(text);

    public static implicit operator Cell(long count) => new CountCell(count);

    public static implicit operator Cell(Quantity? quantity) => quantity is null ? Empty : new QuantityCell(quantity);

    public static Cell List(IEnumerable<Quantity> quantities) =>
        new ListCell([.. quantities.Select(quantity => new QuantityCell(quantity))]);
}

internal sealed record TextCell(string Text) : Cell;

internal sealed record CountCell(long Count) : Cell;

internal sealed record InputCell(Input Input) : Cell;

internal sealed record QuantityCell(Quantity Quantity) : Cell
{
    public override IEnumerable<Quantity> Quantities => [Quantity];
}

internal sealed record ListCell(Cell[] Items) : Cell
{
    public override IEnumerable<Quantity> Quantities => Items.SelectMany(item => item.Quantities);

    public bool Equals(ListCell? other) => other is not null && Items.AsSpan().SequenceEqual(other.Items);

    public override int GetHashCode() => Items.Length;
}
