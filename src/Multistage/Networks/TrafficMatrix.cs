using Multistage.Text;

namespace Multistage.Networks;

/// <summary>
/// Destination weights, a row for each source and a column for each sink. Immutable; compared by reference.
/// </summary>
public sealed class TrafficMatrix
{
    private readonly Func<Network, Fraction[][]> weightsFor;

    private TrafficMatrix(Func<Network, Fraction[][]> weightsFor) => this.weightsFor = weightsFor;

    /// <summary>
    /// Rows and columns follow <see cref="Network.Sources"/> and <see cref="Network.Sinks"/>. Weights are 0 or more.
    /// </summary>
    public static TrafficMatrix FromRows(IEnumerable<IEnumerable<Fraction>> rows)
    {
        Fraction[][] weights = [.. rows.Select(row => row.ToArray())];
        return new(network =>
            weights.Length == network.SourceCount
            && weights.All(row => row.Length == network.SinkCount && row.All(weight => weight >= 0))
                ? weights
                : throw new InputException(
                    "traffic-matrix",
                    $"must have {network.SourceCount} rows of {network.SinkCount} weights, each 0 or more"
                )
        );
    }

    /// <summary>
    /// Reads CSV or TSV. A header of sink names and a column of source names are optional, and allow any order.
    /// </summary>
    /// <exception cref="InputException">The file cannot be read. Its contents are checked against the network that it
    /// is used with.</exception>
    public static TrafficMatrix Read(string path) => Parse(TextFile.Read(path), path);

    /// <summary>From what <see cref="TextFile"/> has read.</summary>
    internal static TrafficMatrix Parse(string text, string origin)
    {
        var table = DelimitedTable.Parse(text, origin);
        return new(network => Weights(table, origin, network));
    }

    /// <summary>By source, then by sink.</summary>
    internal Fraction[][] WeightsFor(Network network) => weightsFor(network);

    private static Fraction[][] Weights(DelimitedTable table, string path, Network network)
    {
        // Names may be numerals, so a header is also known by being one row too many and starting with no weight.
        bool headed =
            table.Rows is [var top, ..]
            && (
                top.Fields.Skip(1).Any(field => field.Length > 0 && Sink(field) >= 0 && !IsNumber(field))
                || (table.Rows.Count == network.SourceCount + 1 && !IsNumber(top[0]) && Source(top[0]) < 0)
            );
        TableRow[] rows = [.. table.Rows.Skip(headed ? 1 : 0)];
        if (rows.Length != network.SourceCount)
        {
            throw new Place(path).Error(
                $"there are {rows.Length} rows of weights, and the network has {network.SourceCount} sources"
            );
        }

        int label = Array.FindIndex(rows[0].Fields, field => Source(field) >= 0 && !IsNumber(field));
        label =
            label < 0
            && headed
            && rows[0].Fields.Length > network.SinkCount
            && Sink(table.Rows[0][0]) < 0
            && Source(rows[0][0]) >= 0
                ? 0
                : label;
        int[] columns = Columns(out bool named);
        var weights = new Fraction[network.SourceCount][];
        foreach ((int index, TableRow row) in rows.Index())
        {
            Place place = row.Place;
            int source = label < 0 ? index : Source(row[label]),
                count = row.Fields.Length - (label < 0 ? 0 : 1);
            if (source < 0 || weights[source] is not null)
            {
                throw place.Error(
                    source < 0
                        ? $"{Place.Quote(row[label])} is no source{Spelling.Suggest(row[label], network.Sources)}"
                        : $"source '{row[label]}' has a second row"
                );
            }

            weights[source] =
                !named && count != network.SinkCount
                    ? throw place.Error($"there are {count} weights, and the network has {network.SinkCount} sinks")
                    : Array.ConvertAll(columns, column =>
                        table.TryNumber(row[column], out Fraction weight) && weight >= 0
                            ? weight
                            : throw place.Error(
                                $"the weight in column {column + 1} must be a number from 0 up, not {Place.Quote(row[column])}"
                            )
                    );
        }

        return weights;

        bool IsNumber(string field) => table.TryNumber(field, out _);

        int Find(string name) => network.Find(name) is >= 0 and var node ? node : network.Find(name.ToLowerInvariant());

        int Source(string name) => Find(name) is var node && node < network.SourceCount ? node : -1;

        int Sink(string name) => Find(name) - network.FirstSink;

        int[] Columns(out bool byName)
        {
            ILookup<int, int> bySink = (headed ? table.Rows[0].Fields : [])
                .Index()
                .Where(field => Sink(field.Item) >= 0)
                .ToLookup(field => Sink(field.Item), field => field.Index);
            byName = bySink.Count > 0;
            return !byName
                ? [.. Enumerable.Range(0, network.SinkCount + 1).Except([label]).Take(network.SinkCount)]
                :
                [
                    .. network.Sinks.Select(
                        (name, sink) =>
                            bySink[sink].Count() == 1
                                ? bySink[sink].First()
                                : throw table.Rows[0].Place.Error($"the header must name sink '{name}' once")
                    ),
                ];
        }
    }
}
