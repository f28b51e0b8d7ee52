using Multistage.Text;

namespace Multistage.Networks;

/// <summary>
/// Reads a table of <c>from,to</c> and optionally <c>channels</c>, with or without a header. Rows that
/// say <c>Undirected</c>, or that give every channel both ways, make a folded network.
/// </summary>
internal static class EdgeListReader
{
    private const int RowsSearchedForHeader = 20;

    // In order of preference, for a table that has several of them.
    private static readonly string[] FromNames = ["from", "source", "src", "tail"];
    private static readonly string[] ToNames = ["to", "target", "destination", "dest", "dst", "head"];
    private static readonly string[] CountNames = ["channels", "count", "dilation", "multiplicity", "wires"];

    public static Network Read(string text, string origin)
    {
        DelimitedTable table = DelimitedTable.Parse(text, origin);
        IReadOnlyList<TableRow> rows = table.Rows;
        int headerIndex = rows.Take(RowsSearchedForHeader).ToList().FindIndex(IsHeader);
        TableRow? header = headerIndex < 0 ? null : rows[headerIndex];
        Columns columns = header is TableRow named ? ColumnsOf(named) : Columns.WithoutHeader;

        // A header comes again where files were joined.
        bool RepeatsHeader(TableRow row) => header is TableRow first && first.Fields.SequenceEqual(row.Fields);
        TableRow[] edges = [.. rows.Skip(headerIndex + 1).Where(row => !RepeatsHeader(row))];
        var builder = new NetworkBuilder(origin);
        var pairs = new NodePairs(builder, origin);
        foreach (TableRow row in edges)
        {
            RequireShape(row, columns, header is not null, table);
            builder.Line = row.Place.Line;
            int from = builder.Node(row[columns.From]);
            int to = builder.Node(row[columns.To]);
            pairs.Add(from, to, Channels(row, columns.Count, table));
        }

        RefuseNodesInTitles([.. table.Title, .. rows.Take(headerIndex)], edges, columns, table);
        Network network = AreUndirected(edges, columns, table) ? pairs.AsCables(hosts: null) : pairs.AsChannels();
        if (header is null && network.Stages > 0)
        {
            RefuseLoneFirstChannel(edges, columns, table);
        }

        return network;
    }

    /// <summary>Gephi says so in its column Type, but any spare column may.</summary>
    private static bool AreUndirected(TableRow[] edges, Columns columns, DelimitedTable table)
    {
        foreach (int column in Enumerable.Range(0, columns.Width).Except([columns.From, columns.To, columns.Count]))
        {
            int undirected = Array.FindIndex(edges, row => SaysUndirected(row, column));
            if (undirected < 0)
            {
                continue;
            }

            int other = Array.FindIndex(edges, row => !SaysUndirected(row, column));
            if (other >= 0)
            {
                throw edges[other]
                    .Place.Error(
                        $"{Show(edges[other], table)} does not say Undirected, as line {edges[undirected].Place.Line} "
                            + "does; a network has either cables or one-way channels"
                    );
            }

            return true;
        }

        return false;

        static bool SaysUndirected(TableRow row, int column) =>
            row[column].Equals("undirected", StringComparison.OrdinalIgnoreCase);
    }

    private static void RequireShape(TableRow row, Columns columns, bool hasHeader, DelimitedTable table)
    {
        if (row[columns.From].Length == 0 || row[columns.To].Length == 0)
        {
            bool mayBeNoTable = !hasHeader && row == table.Rows[0];
            string hint = mayBeNoTable ? "; a network is JSON, a CSV or TSV edge list, or a Lisp listing" : "";
            throw row.Place.Error($"expected two nodes, as in a{table.Separator}b, but found {Show(row, table)}{hint}");
        }

        if (row.Fields.Length > columns.Width)
        {
            string expected = hasHeader
                ? $"the header has {columns.Width}"
                : "without a header that names the columns there are only from, to and channels";
            throw row.Place.Error($"this row has {row.Fields.Length} fields, but {expected}");
        }
    }

    /// <summary>A title that names a node is a damaged channel.</summary>
    private static void RefuseNodesInTitles(TableRow[] titles, TableRow[] edges, Columns columns, DelimitedTable table)
    {
        if (titles.Length == 0)
        {
            return;
        }

        HashSet<string> nodes = [.. edges.Select(row => row[columns.From]), .. edges.Select(row => row[columns.To])];
        int damaged = Array.FindIndex(titles, title => title.Fields.Any(nodes.Contains));
        if (damaged >= 0)
        {
            TableRow title = titles[damaged];
            string node = title.Fields.First(nodes.Contains);
            throw title.Place.Error(
                $"{Show(title, table)} stands where a title would, but names the node {Place.Quote(node)}; "
                    + "a channel needs two nodes, and its place is below the header"
            );
        }
    }

    /// <summary>
    /// A first channel that touches nothing else is a title, or a header in words that we do not know.
    /// </summary>
    private static void RefuseLoneFirstChannel(TableRow[] edges, Columns columns, DelimitedTable table)
    {
        TableRow first = edges[0];
        bool IsInFirst(string node) => node == first[columns.From] || node == first[columns.To];
        if (!edges.Skip(1).Any(row => IsInFirst(row[columns.From]) || IsInFirst(row[columns.To])))
        {
            throw first.Place.Error(
                $"{Show(first, table)} is joined to nothing else, so it may be a title or a header; "
                    + $"put the header from{table.Separator}to above the first channel"
            );
        }
    }

    private static bool IsHeader(TableRow row) => Column(row, FromNames) >= 0 && Column(row, ToNames) >= 0;

    private static string Heading(string field) => field.TrimStart('#').ToLowerInvariant();

    private static int Column(TableRow header, string[] names) =>
        names
            .Select(name => Array.FindIndex(header.Fields, field => Heading(field) == name))
            .FirstOrDefault(column => column >= 0, -1);

    private static Columns ColumnsOf(TableRow header)
    {
        var columns = new Columns(
            Column(header, FromNames),
            Column(header, ToNames),
            Column(header, CountNames),
            header.Fields.Length
        );
        int[] used = [columns.From, columns.To, columns.Count];
        for (int column = 0; column < columns.Width; column++)
        {
            if (used.Contains(column))
            {
                continue;
            }

            string field = header[column];
            if (used.Any(other => other >= 0 && Heading(header[other]) == Heading(field)))
            {
                throw header.Place.Error($"the column {Place.Quote(field)} is given twice");
            }

            // Other columns are ignored, but ignoring a misspelt count would change the answer.
            if (columns.Count < 0 && Spelling.Suggest(field, ["channels"]) is { Length: > 0 } suggestion)
            {
                throw header.Place.Error($"column {column + 1} has the unknown name {Place.Quote(field)}{suggestion}");
            }
        }

        return columns;
    }

    private static int Channels(TableRow row, int column, DelimitedTable table)
    {
        if (row[column] is "" or "1")
        {
            return 1;
        }

        if (!table.TryNumber(row[column], out Fraction count) || !count.IsInteger || count < 1)
        {
            throw row.Place.Error(
                $"the number of channels must be a whole number, 1 or more, not {Place.Quote(row[column])}"
            );
        }

        Limits.Require(count.ToDouble(), Limits.Channels, "channels");
        return (int)count.Numerator;
    }

    private static string Show(TableRow row, DelimitedTable table) =>
        Place.Quote(string.Join(table.Separator, row.Fields));

    /// <summary>
    /// Where a row's values stand, and how many it may have. The count's column is -1 if there is none.
    /// </summary>
    private sealed record Columns(int From, int To, int Count, int Width)
    {
        public static Columns WithoutHeader { get; } = new(From: 0, To: 1, Count: 2, Width: 3);
    }
}
