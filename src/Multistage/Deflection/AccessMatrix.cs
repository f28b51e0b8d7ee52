using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Deflection;

/// <summary>
/// The paper's P_cm: the chance that a request of processor c goes to memory m. A processor whose row is all zeros
/// issues nothing.
/// </summary>
internal sealed class AccessMatrix
{
    private readonly Row[] rows;

    private AccessMatrix(Destination[][] byProcessor)
    {
        int nodes = byProcessor.Length;
        Destination[] first = byProcessor[0];
        IsShared = Array.TrueForAll(byProcessor, own => own == first || own.SequenceEqual(first));
        rows = IsShared ? [.. Enumerable.Repeat(new Row(first), nodes)] : [.. byProcessor.Select(own => new Row(own))];
        GreatestDemand = IsShared ? nodes * rows[0].Chances.Max() : ColumnSums().Max();
        HotSpot = IsShared ? HotSpotIn(first, nodes) : null;
    }

    /// <summary>Whether all rows are the same.</summary>
    public bool IsShared { get; }

    /// <summary>The greatest sum of a column.</summary>
    public double GreatestDemand { get; }

    /// <summary>The chance of memory 0, if all processors share it and spread the rest evenly.</summary>
    public Fraction? HotSpot { get; }

    /// <summary>Processors p0, p1, ... are the sources, and memories m0, m1, ... the sinks.</summary>
    /// <exception cref="InputException">The destinations do not fit the loop, or no processor has any.</exception>
    public static AccessMatrix Of(Destinations destinations, int nodes, long seed)
    {
        // Destinations read only the names of a network, so it needs no wiring.
        var ends = new Network
        {
            Names = [.. Numbered('p', nodes), .. Numbered('m', nodes)],
            SourceCount = nodes,
            FirstSink = nodes,
        };
        Destination[][] byProcessor = destinations.BySource(ends, seed)
            ?? [.. Enumerable.Repeat(Shares(destinations.Weights(ends)), nodes)];
        if (Array.TrueForAll(byProcessor, own => own.Length == 0))
        {
            throw new InputException("every weight of the traffic is 0, so no processor has a memory to go to");
        }

        if (destinations.Loads(ends, LoadUnit.Rate).Length > 0)
        {
            throw new InputException(
                "traffic-rates",
                "cannot set the load of a loop, which follows from `Outstanding`. For weights, use `TrafficMatrix`"
            );
        }

        return new(byProcessor);
    }

    public bool IsIdle(int processor) => rows[processor].Memories.Length == 0;

    public double Chance(int processor, int memory)
    {
        Row row = rows[processor];
        int place = Array.BinarySearch(row.Memories, memory);
        return place < 0 ? 0 : row.Chances[place];
    }

    public int Draw(int processor, ref RandomStream random) => rows[processor].Choice.Draw(ref random);

    private static IEnumerable<string> Numbered(char letter, int count) =>
        Enumerable.Range(0, count).Select(number => FormattableString.Invariant($"{letter}{number}"));

    private static Destination[] Shares(Expr[] weights) => Destination.ByWeight(Array.ConvertAll(weights, Number));

    private static Fraction Number(Expr weight)
    {
        if (weight.AsFraction is not { } number)
        {
            throw new InputException("traffic", $"must give numbers here, not '{weight}'");
        }

        return number;
    }

    private static Fraction? HotSpotIn(Destination[] row, int nodes)
    {
        Fraction hot = row[0].Sink == 0 ? row[0].Chance : 0;
        Fraction other = (1 - hot) / (nodes - 1);
        return Array.TrueForAll(row, one => one.Sink == 0 || one.Chance == other) ? hot : null;
    }

    private double[] ColumnSums()
    {
        double[] sums = new double[rows.Length];
        foreach ((int memory, double chance) in rows.SelectMany(row => row.Memories.Zip(row.Chances)))
        {
            sums[memory] += chance;
        }

        return sums;
    }

    /// <summary>The memories that one processor uses, in rising order.</summary>
    private sealed class Row(Destination[] own)
    {
        public int[] Memories { get; } = Array.ConvertAll(own, one => one.Sink);

        public double[] Chances { get; } = Array.ConvertAll(own, one => one.Chance.ToDouble());

        public WeightedChoice Choice { get; } = new(own.Select(one => (one.Sink, one.Chance.ToDouble())));
    }
}
