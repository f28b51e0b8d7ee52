using Multistage.Networks;

namespace Multistage.Workloads;

/// <summary>A sink, by its position among the sinks, and the chance that one source's message goes there.</summary>
internal readonly record struct Destination(int Sink, Fraction Chance)
{
    /// <summary>The sinks that weigh anything, in rising order, each with its share of the weights.</summary>
    public static Destination[] ByWeight(Fraction[] weights)
    {
        Fraction total = weights.Total();
        IEnumerable<int> wanted = Enumerable.Range(0, weights.Length).Where(sink => !weights[sink].IsZero);
        return [.. wanted.Select(sink => new Destination(sink, weights[sink] / total))];
    }
}

/// <summary>Where messages go: by weights that all sources share, or by a choice of each source's own.</summary>
public abstract record Destinations
{
    private protected Destinations() { }

    /// <summary>By the weights in the network's file, and evenly if it has none.</summary>
    public static Destinations AsDeclared { get; } = new Declared();

    /// <summary>The one of these that is given.</summary>
    /// <param name="hotSpot">The chance of going to the hot sink; the others share the rest.</param>
    /// <param name="pattern">A permutation that gives each source one sink.</param>
    /// <param name="weights">By sink, 0 or more. A sink that is not named weighs 1.</param>
    /// <param name="matrix">Each source's own weights.</param>
    /// <param name="hotSink">The sink that <paramref name="hotSpot"/> is about; by default the first.</param>
    /// <param name="rates">What each source sends to each sink. A row's sum is also its source's load.</param>
    /// <exception cref="InputException">Several are given, or one is out of range.</exception>
    public static Destinations From(
        Expr? hotSpot = null,
        TrafficPattern? pattern = null,
        IReadOnlyDictionary<string, Expr>? weights = null,
        TrafficMatrix? matrix = null,
        string? hotSink = null,
        TrafficMatrix? rates = null
    )
    {
        if (hotSink is not null && hotSpot is null)
        {
            throw new InputException("hot-sink", "needs `HotSpot`, the chance of going there");
        }

        List<Destinations> given = [];
        if (weights?.Count > 0)
        {
            given.Add(new NamedWeights(Values.Dictionary(weights)));
        }

        if (hotSpot is not null)
        {
            given.Add(new HotSpot(hotSpot, hotSink));
        }

        if (pattern is not null)
        {
            given.Add(new Permutation(pattern.Value));
        }

        if (matrix is not null)
        {
            given.Add(new WeightMatrix(matrix));
        }

        if (rates is not null)
        {
            given.Add(new RateMatrix(rates));
        }

        if (given.Count > 1)
        {
            string rivals = string.Join(" and ", given.Select(one => one.Description));
            throw new InputException($"{rivals} each set the destinations: give one");
        }

        return given.FirstOrDefault(AsDeclared);
    }

    /// <summary>What a message calls it.</summary>
    private protected abstract string Description { get; }

    /// <summary>By sink, the weights that all sources share.</summary>
    internal virtual Expr[] Weights(Network network)
    {
        Expr[] weights = EvenWeights(network);
        for (int sink = 0; sink < network.DeclaredWeights.Length; sink++)
        {
            if (network.DeclaredWeights[sink] is { } declared)
            {
                weights[sink] = declared;
            }
        }

        return weights;
    }

    /// <summary>By source, its own sinks; null if all sources follow the <see cref="Weights"/>.</summary>
    internal virtual Destination[][]? BySource(Network network, long seed) => null;

    /// <summary>By source, the loads that hold where a workload sets none; null for 1.</summary>
    internal virtual Fraction?[] Loads(Network network, LoadUnit unit) => network.DeclaredLoads;

    private static Expr[] EvenWeights(Network network)
    {
        var weights = new Expr[network.SinkCount];
        Array.Fill(weights, 1);
        return weights;
    }

    private sealed record Declared : Destinations
    {
        private protected override string Description => "the file's weights";
    }

    /// <summary>They replace the file's weights. A sink that is not named weighs 1.</summary>
    private sealed record NamedWeights(IReadOnlyDictionary<string, Expr> BySink) : Destinations
    {
        private protected override string Description => "traffic weights";

        internal override Expr[] Weights(Network network)
        {
            Expr[] weights = EvenWeights(network);
            foreach ((string name, Expr weight) in BySink)
            {
                int sink = PartNames.Sink(network, name, "traffic");
                weights[sink] = Guard.NonNegative(weight, "traffic", $"of {name} ");
            }

            return weights;
        }
    }

    private record WeightMatrix(TrafficMatrix Matrix) : Destinations
    {
        private protected override string Description => "a traffic matrix";

        internal override Destination[][] BySource(Network network, long seed) =>
            [.. Matrix.WeightsFor(network).Select(Destination.ByWeight)];
    }

    private sealed record RateMatrix(TrafficMatrix Matrix) : WeightMatrix(Matrix)
    {
        private protected override string Description => "traffic rates";

        internal override Fraction?[] Loads(Network network, LoadUnit unit)
        {
            Fraction[] sums = Array.ConvertAll(Matrix.WeightsFor(network), row => row.Total());

            // At load 0 a result is the limit for a lone message, and here no source could send one.
            if (Array.TrueForAll(sums, sum => sum.IsZero))
            {
                throw new InputException("traffic-rates", "are all 0, so no source has a sink to send to");
            }

            int overloaded = unit == LoadUnit.Chance ? Array.FindIndex(sums, sum => sum > 1) : -1;
            if (overloaded >= 0)
            {
                throw new InputException(
                    "traffic-rates",
                    $"of source '{network.Sources[overloaded]}' sum to {sums[overloaded]}, "
                        + "but a source sends at most 1 message in a cycle. For weights, use `TrafficMatrix`"
                );
            }

            return [.. sums];
        }
    }
}

/// <summary>
/// One sink, by default the first, draws a message with this chance, and the others share the rest evenly.
/// </summary>
internal sealed record HotSpot(Expr Chance, string? Sink = null) : Destinations
{
    public Expr Chance { get; } = Guard.Probability(Chance, "hot-spot");

    private protected override string Description => "a hot spot";

    /// <summary>For a model that works in floats throughout.</summary>
    public static void Check(double chance) =>
        Guard.Require(chance, chance is >= 0 and <= 1, "hot-spot", "between 0 and 1");

    /// <summary>For a model that takes no symbol here.</summary>
    public static Fraction Number(Expr chance)
    {
        if (chance.AsFraction is not { } number)
        {
            throw new InputException("hot-spot", $"must be a number, not '{chance}'");
        }

        return number;
    }

    /// <summary>
    /// The weights are scaled by the number of other sinks, which keeps fractions out of closed forms.
    /// </summary>
    internal override Expr[] Weights(Network network)
    {
        int others = network.SinkCount - 1;
        if (others == 0)
        {
            throw new InputException("hot-spot", "needs a network with at least two sinks");
        }

        Expr[] weights = [.. Enumerable.Repeat(1 - Chance, network.SinkCount)];
        int hot = Sink is null ? 0 : PartNames.Sink(network, Sink, "hot-sink");
        weights[hot] = Chance * others;
        return weights;
    }
}

/// <summary>Each source sends to one sink of its own.</summary>
internal sealed record Permutation(TrafficPattern Pattern) : Destinations
{
    private protected override string Description => "a pattern";

    internal override Destination[][] BySource(Network network, long seed)
    {
        int[] sinks = Pattern.Destinations(network.SourceCount, network.SinkCount, seed);
        return Array.ConvertAll(sinks, sink => new[] { new Destination(sink, Chance: 1) });
    }
}
