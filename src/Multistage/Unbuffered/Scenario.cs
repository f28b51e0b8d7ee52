using Multistage.Networks;

namespace Multistage.Unbuffered;

/// <summary>A network with its conditions checked and resolved to numbered nodes: what every solver and simulator starts from.</summary>
internal sealed class Scenario
{
    private readonly Expr[] setWeights;
    private readonly Dictionary<(Expr Part, Expr Whole), Expr> shares = [];

    public Scenario(Network network, Conditions conditions, long seed = 1)
    {
        if (((bool[])[conditions.Traffic.Count > 0, conditions.HotSpot is not null, conditions.Pattern is not null,
            conditions.Matrix is not null]).Count(set => set) > 1)
        {
            throw new InputException("traffic weights, a hot spot, a pattern and a traffic matrix each set the destinations: give one");
        }

        Network = network;
        Loads = ResolveLoads(network, conditions);
        Weights = ResolveWeights(network, conditions);
        SinkCapacity = conditions.SinkCapacity is { } capacity ? Guard.AtLeast(capacity, 1, "sink-capacity") : int.MaxValue;
        FailedNodes = new bool[network.Names.Length];
        Working = ResolveFaults(conditions.Failed);
        setWeights = Array.ConvertAll(network.SinkSets, sinks => Total(sinks.Select(sink => Weights[sink])));
        OwnDestinations = ResolveOwnDestinations(conditions, seed);
        int stranded = Enumerable.Range(0, network.SourceCount)
            .FirstOrDefault(source => !Loads[source].IsZero && !HasDestination(source), -1);
        if (stranded >= 0)
        {
            throw new InputException($"source '{network.Names[stranded]}' has nowhere to send: every sink that it reaches has weight 0. "
                + "Set its load to 0 if it is idle");
        }
    }

    public Network Network { get; }

    /// <summary>By source.</summary>
    public Expr[] Loads { get; }

    /// <summary>By sink.</summary>
    public Expr[] Weights { get; }

    /// <summary>By source, its sinks and their chances; null unless destinations depend on the source.</summary>
    public (int Sink, Fraction Chance)[][]? OwnDestinations { get; }

    public int SinkCapacity { get; }

    public bool[] FailedNodes { get; }

    /// <summary>By channel: neither it nor a node at its ends has failed.</summary>
    public bool[] Working { get; }

    /// <summary>The expected number of messages offered in a cycle.</summary>
    public Expr Offered => Total(Loads);

    public bool IsSymbolic => Loads.Concat(Weights).Any(value => value.AsFraction is null);

    public bool HasDestination(int source) =>
        OwnDestinations is { } own ? own[source].Length > 0 : !setWeights[Network.Reach[source]].IsZero;

    /// <summary>The most messages that a sink can take in a cycle.</summary>
    public int SinkWidth(int sink) => Math.Min(SinkCapacity, Network.Inputs[Network.FirstSink + sink].Length);

    /// <summary>The chance that a message at a node takes a direction: Sobalvarro's eq 3.7, on the intact network.</summary>
    public Expr Share(int node, int direction)
    {
        (Expr Part, Expr Whole) key = (setWeights[Network.Directions[node][direction].SinkSet], setWeights[Network.Reach[node]]);
        lock (shares)
        {
            return shares.TryGetValue(key, out Expr? share) ? share : shares[key] = key.Part.IsZero ? 0 : key.Part / key.Whole;
        }
    }

    /// <summary>The channels of a direction that still work.</summary>
    public int[] WorkingChannels(int node, int direction)
    {
        int[] channels = Network.Directions[node][direction].Channels;
        foreach (int channel in channels)
        {
            if (!Working[channel])
            {
                return Array.FindAll(channels, c => Working[c]);
            }
        }

        return channels;
    }

    /// <summary>Counts equal terms first: most are the same object, many thousand times.</summary>
    private static Expr Total(IEnumerable<Expr> terms) => Sum.Of(terms.CountBy(term => term).Select(group => group.Value * group.Key));

    private static Expr[] ResolveLoads(Network network, Conditions conditions)
    {
        Expr? common = conditions.Load is null ? null : Guard.Probability(conditions.Load, "load");
        Expr full = 1;
        Expr[] loads = [.. Enumerable.Range(0, network.SourceCount)
            .Select(source => common ?? (network.DeclaredLoads.ElementAtOrDefault(source) is { } declared ? declared : full))];
        foreach ((string name, Expr load) in conditions.SourceLoads)
        {
            loads[PartNames.Source(network, name, "source-load")] = Guard.Probability(load, "source-load", $"of {name} ");
        }

        return loads;
    }

    private static Expr[] ResolveWeights(Network network, Conditions conditions)
    {
        if (conditions.HotSpot is { } hot)
        {
            Guard.Probability(hot, "hot-spot");
            return network.SinkCount < 2 ? throw new InputException("hot-spot", "needs a network with at least two sinks")
                : [hot * (network.SinkCount - 1), .. Enumerable.Repeat(1 - hot, network.SinkCount - 1)];
        }

        Expr unit = 1;
        Expr[] weights = [.. Enumerable.Range(0, network.SinkCount)
            .Select(sink =>
                conditions.Traffic.Count == 0 && network.DeclaredWeights.ElementAtOrDefault(sink) is { } declared ? declared : unit)];
        foreach ((string name, Expr weight) in conditions.Traffic)
        {
            weights[PartNames.Sink(network, name, "traffic")] = Guard.NonNegative(weight, "traffic", $"of {name} ");
        }

        return weights.All(weight => weight.IsZero) ? throw new InputException("traffic", "must give some sink a weight above 0") : weights;
    }

    private (int Sink, Fraction Chance)[][]? ResolveOwnDestinations(Conditions conditions, long seed)
    {
        (int Sink, Fraction Chance)[][]? own = conditions.Pattern?.Destinations(Network.SourceCount, Network.SinkCount, seed)
            .Select(sink => new[] { (sink, (Fraction)1) }).ToArray()
            ?? conditions.Matrix?.WeightsFor(Network).Select(row => row.Total() is var total && total.IsZero ? []
                : row.Index().Where(weight => !weight.Item.IsZero).Select(weight => (weight.Index, weight.Item / total)).ToArray())
                .ToArray();
        for (int source = 0; source < own?.Length; source++)
        {
            foreach ((int sink, _) in own[source]
                .Where(choice => Array.BinarySearch(Network.SinkSets[Network.Reach[source]], choice.Sink) < 0))
            {
                throw new InputException(
                    $"source '{Network.Names[source]}' has traffic for '{Network.Sinks[sink]}', which no path leads to");
            }
        }

        return own;
    }

    private bool[] ResolveFaults(IReadOnlyList<string> failed)
    {
        HashSet<int> failedChannels = [];
        foreach (string name in failed)
        {
            if (Network.Find(name) is >= 0 and var node)
            {
                FailedNodes[node] = true;
            }
            else
            {
                failedChannels.Add(PartNames.Channel(Network, name, "fail"));
            }
        }

        bool[] working = Array.ConvertAll(Network.Channels, channel => !FailedNodes[channel.From] && !FailedNodes[channel.To]);
        foreach (int channel in failedChannels)
        {
            working[channel] = false;
        }

        return working;
    }
}
