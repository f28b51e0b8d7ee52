using Multistage.Text;

namespace Multistage.Networks;

/// <summary>
/// Reads a table as a network's traffic matrix. A header of sink names and a column of source names are each optional;
/// without them, weights go by position. Names may be numerals, so neither is always known by being text.
/// </summary>
internal sealed class TrafficTableReader(DelimitedTable table, Network network)
{
    private const int None = -1;

    /// <summary>The weights by source, then by sink.</summary>
    public Fraction[][] Read(string origin)
    {
        TableRow? header = HasHeader() ? table.Rows[0] : null;
        TableRow[] rows = [.. table.Rows.Skip(header is null ? 0 : 1)];
        if (rows.Length != network.SourceCount)
        {
            throw new Place(origin).Error(
                $"there are {rows.Length} rows of weights, and the network has {network.SourceCount} sources"
            );
        }

        if (header is not null)
        {
            RequireCorner(header.Value, rows);
        }

        int sourceColumn = SourceColumn(rows, header);
        int[]? namedColumns = header is null ? null : NamedColumns(header.Value);
        int[] sinkColumns = namedColumns ?? ColumnsBeside(sourceColumn);
        var weights = new Fraction[network.SourceCount][];
        foreach ((int index, TableRow row) in rows.Index())
        {
            int source = sourceColumn == None ? index : NamedSource(row, sourceColumn);
            if (weights[source] is not null)
            {
                throw row.Place.Error($"source '{row[sourceColumn]}' has a second row");
            }

            int count = sourceColumn == None ? row.Fields.Length : row.Fields.Length - 1;
            if (namedColumns is null && count != network.SinkCount)
            {
                throw row.Place.Error($"there are {count} weights, and the network has {network.SinkCount} sinks");
            }

            weights[source] = Array.ConvertAll(sinkColumns, column => Weight(row, column));
        }

        return weights;
    }

    /// <summary>A header names a sink that is no numeral, or is one row too many and starts with no weight.</summary>
    private bool HasHeader()
    {
        if (table.Rows.Count == 0)
        {
            return false;
        }

        TableRow top = table.Rows[0];
        if (network.IsFolded)
        {
            return IsHeaderOfHosts(top);
        }

        if (top.Fields.Skip(1).Any(field => field.Length > 0 && IsSink(field) && !IsNumber(field)))
        {
            return true;
        }

        return table.Rows.Count == network.SourceCount + 1 && !IsNumber(top[0]) && !IsSource(top[0]);
    }

    /// <summary>A row of weights may name a host too, as its source, but only one.</summary>
    private bool IsHeaderOfHosts(TableRow top)
    {
        if (top.Fields.Count(field => IsSink(field) && !IsNumber(field)) > 1)
        {
            return true;
        }

        bool namesAll = top.Fields.Where(IsSink).Distinct().Count() == network.SinkCount;
        bool startsWithWord = !IsNumber(top[0]) && !IsSource(top[0]);
        return table.Rows.Count == network.SourceCount + 1 && (namesAll || startsWithWord);
    }

    /// <summary>Where the header lacks its corner, numerals that name or count the rows would pass for weights.</summary>
    private void RequireCorner(TableRow header, TableRow[] rows)
    {
        bool isShort = IsSink(header[0]) && rows.All(row => row.Fields.Length == header.Fields.Length + 1);
        if (!isShort)
        {
            return;
        }

        if (rows.All(row => IsSource(row[0])))
        {
            throw header.Place.Error(
                "the header is one field shorter than the rows; start it with a field above the sources' names"
            );
        }

        if (rows.Length > 1 && rows.All(row => IsNumber(row.Fields[^1])) && (CountFrom(0) || CountFrom(1)))
        {
            throw header.Place.Error(
                "the header is one field shorter than the rows, which seem to start with their numbers; "
                    + "start it with a field above those, or end it with a name for the last column"
            );
        }

        bool CountFrom(int first) =>
            rows.Index().All(row => table.TryNumber(row.Item[0], out Fraction number) && number == first + row.Index);
    }

    /// <summary>The column of source names, or <see cref="None"/>. Any row may show it, since the first may be misspelt.</summary>
    private int SourceColumn(TableRow[] rows, TableRow? header)
    {
        int named = rows.Select(row => Array.FindIndex(row.Fields, field => IsSource(field) && !IsNumber(field)))
            .FirstOrDefault(column => column != None, None);
        if (named != None || header is not { } top)
        {
            return named;
        }

        // Sources that are numerals can only be in a first column that the sinks do not need.
        TableRow firstRow = rows[0];
        bool firstIsSpare = firstRow.Fields.Length > network.SinkCount && !IsSink(top[0]);
        return firstIsSpare && IsSource(firstRow[0]) ? 0 : None;
    }

    /// <summary>By sink: the column that the header gives it. Null if the header names no sink.</summary>
    private int[]? NamedColumns(TableRow header)
    {
        ILookup<int, int> columnsByNode = Enumerable
            .Range(0, header.Fields.Length)
            .Where(column => IsSink(header[column]))
            .ToLookup(column => Node(header[column], network.FindTarget));
        if (columnsByNode.Count == 0)
        {
            return null;
        }

        int[] columns = new int[network.SinkCount];
        for (int sink = 0; sink < columns.Length; sink++)
        {
            int[] found = [.. columnsByNode[network.FirstSink + sink]];
            if (found is not [int only])
            {
                throw header.Place.Error($"the header must name sink '{network.Sinks[sink]}' once");
            }

            columns[sink] = only;
        }

        return columns;
    }

    private int[] ColumnsBeside(int sourceColumn) =>
        [.. Enumerable.Range(0, network.SinkCount + 1).Where(column => column != sourceColumn).Take(network.SinkCount)];

    private int NamedSource(TableRow row, int column)
    {
        string name = row[column];
        if (!IsSource(name))
        {
            throw row.Place.Error($"{Place.Quote(name)} is no source{Spelling.Suggest(name, network.Sources)}");
        }

        return Node(name, network.Find);
    }

    private Fraction Weight(TableRow row, int column)
    {
        if (!table.TryNumber(row[column], out Fraction weight) || weight < 0)
        {
            throw row.Place.Error(
                $"the weight in column {column + 1} must be a number from 0 up, not {Place.Quote(row[column])}"
            );
        }

        return weight;
    }

    private bool IsNumber(string field) => table.TryNumber(field, out _);

    private bool IsSource(string name)
    {
        int node = Node(name, network.Find);
        return node != None && node < network.SourceCount;
    }

    private bool IsSink(string name) => Node(name, network.FindTarget) >= network.FirstSink;

    /// <summary>The node of this name, as written or else in lower case; or <see cref="None"/>.</summary>
    private static int Node(string name, Func<string, int> find)
    {
        int node = find(name);
        return node != None ? node : find(name.ToLowerInvariant());
    }
}
