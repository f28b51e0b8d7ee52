using Multistage.Text;

namespace Multistage.Networks;

/// <summary>Reads a table of <c>from,to</c> and optionally <c>channels</c>, with or without a header.</summary>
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
        (int from, int to, int count) = header is TableRow named ? Columns(named) : (0, 1, 2);
        int width = header?.Fields.Length ?? count + 1;

        // A header comes again where files were joined.
        TableRow[] edges =
        [
            .. rows.Skip(headerIndex + 1).Where(row => header?.Fields.SequenceEqual(row.Fields) != true),
        ];
        var builder = new NetworkBuilder(origin);
        foreach (TableRow row in edges)
        {
            if (row[from].Length == 0 || row[to].Length == 0)
            {
                throw row.Place.Error(
                    $"expected two nodes, as in a{table.Separator}b, but found {Show(row, table)}"
                        + (
                            header is null && row == rows[0]
                                ? "; a network is JSON, a CSV or TSV edge list, or a Lisp listing"
                                : ""
                        )
                );
            }

            if (row.Fields.Length > width)
            {
                throw row.Place.Error(
                    $"this row has {row.Fields.Length} fields, but "
                        + (
                            header is null
                                ? "without a header that names the columns there are only from, to and channels"
                                : $"the header has {width}"
                        )
                );
            }

            builder.Line = row.Place.Line;
            builder.Connect(builder.Node(row[from]), builder.Node(row[to]), Channels(row, count, table));
        }

        // A title that names a node is a damaged channel, and a first channel that touches nothing else is a title or a
        // header.
        HashSet<string>? nodes = null;
        foreach (TableRow title in table.Title.Concat(rows.Take(headerIndex)))
        {
            nodes ??= [.. edges.Select(row => row[from]), .. edges.Select(row => row[to])];
            if (title.Fields.FirstOrDefault(nodes.Contains) is string node)
            {
                throw title.Place.Error(
                    $"{Show(title, table)} stands where a title would, but names the node {Place.Quote(node)}; "
                        + "a channel needs two nodes, and its place is below the header"
                );
            }
        }

        Network network = builder.Build();
        return header is null && network.Stages > 0 && !edges.Skip(1).Any(row => Touch(row, edges[0]))
            ? throw edges[0]
                .Place.Error(
                    $"{Show(edges[0], table)} is joined to nothing else, so it may be a title or a header; "
                        + $"put the header from{table.Separator}to above the first channel"
                )
            : network;
    }

    private static bool IsHeader(TableRow row) => Column(row, FromNames) >= 0 && Column(row, ToNames) >= 0;

    private static string Heading(string field) => field.TrimStart('#').ToLowerInvariant();

    private static int Column(TableRow header, string[] names) =>
        names
            .Select(name => Array.FindIndex(header.Fields, field => Heading(field) == name))
            .FirstOrDefault(column => column >= 0, -1);

    private static (int From, int To, int Count) Columns(TableRow header)
    {
        int[] used = [Column(header, FromNames), Column(header, ToNames), Column(header, CountNames)];
        foreach ((int column, string field) in header.Fields.Index().Where(field => !used.Contains(field.Index)))
        {
            if (used.Any(other => other >= 0 && Heading(header[other]) == Heading(field)))
            {
                throw header.Place.Error($"the column {Place.Quote(field)} is given twice");
            }

            // Other columns are ignored, but ignoring a misspelt count would change the answer.
            if (used[^1] < 0 && Spelling.Suggest(field, [CountNames[0]]) is { Length: > 0 } suggestion)
            {
                throw header.Place.Error($"column {column + 1} has the unknown name {Place.Quote(field)}{suggestion}");
            }
        }

        return (used[0], used[1], used[2]);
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

    private static bool Touch(TableRow a, TableRow b) => a[0] == b[0] || a[0] == b[1] || a[1] == b[0] || a[1] == b[1];

    private static string Show(TableRow row, DelimitedTable table) =>
        Place.Quote(string.Join(table.Separator, row.Fields));
}
