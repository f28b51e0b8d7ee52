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
        return new(network => Checked(weights, network));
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
        return new(network => new TrafficTableReader(table, network).Read(origin));
    }

    /// <summary>By source, then by sink.</summary>
    internal Fraction[][] WeightsFor(Network network) => weightsFor(network);

    private static Fraction[][] Checked(Fraction[][] weights, Network network)
    {
        bool fits = weights.Length == network.SourceCount && weights.All(row => row.Length == network.SinkCount);
        if (!fits || weights.Any(row => row.Any(weight => weight < 0)))
        {
            throw new InputException(
                "traffic-matrix",
                $"must have {network.SourceCount} rows of {network.SinkCount} weights, each 0 or more"
            );
        }

        return weights;
    }
}
