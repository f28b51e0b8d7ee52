using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>
/// Numbers what can be known of where a packet goes. An aim is a distribution over sinks: at first that of the packet's
/// source, and then, as its turns are drawn, that given its turns. Packets with one aim need not be told apart.
/// </summary>
internal sealed class Aims<T>(Scenario scenario, Func<Expr, T> convert)
    where T : IScalar<T>
{
    private readonly Network network = scenario.Network;

    // By aim, the sinks that it may have, in rising order.
    private readonly List<Share[]> aims = [];
    private readonly Dictionary<int[], int> numbers = new(SequenceComparer.Instance);
    private readonly Dictionary<T, int> chanceNumbers = [];
    private readonly Dictionary<(int Aim, int Node), Turns> turns = [];

    /// <summary>That of a new packet of a source that has a destination.</summary>
    public int AtSource(int source)
    {
        if (scenario.OwnDestinations is { } own)
        {
            return Number(own[source].Select(choice => new Share(choice.Sink, T.From(choice.Chance))));
        }

        int[] sinks = network.SinkSets[network.Reach[source]];
        return Number(sinks.Select(sink => new Share(sink, convert(scenario.Weights[sink]))));
    }

    /// <summary>The aims of single sinks that an aim may turn out to be, with their chances.</summary>
    public (int[] Aims, T[] Chances) Sinks(int aim) =>
        (Array.ConvertAll(aims[aim], share => Number([share])), Array.ConvertAll(aims[aim], share => share.Chance));

    public Turns At(int aim, int node)
    {
        if (!turns.TryGetValue((aim, node), out Turns? known))
        {
            IGrouping<int, Share>[] groups = [.. aims[aim].GroupBy(share => network.DirectionTo(node, share.Sink))];
            known = new Turns(
                Array.ConvertAll(groups, group => group.Select(share => share.Chance).Total()),
                Array.ConvertAll(groups, group => group.Key),
                Array.ConvertAll(groups, Number)
            );
            turns[(aim, node)] = known;
        }

        return known;
    }

    /// <summary>The aim after each sink has been replaced by its image.</summary>
    public int Renamed(int aim, int[] sinkImages) =>
        Number(aims[aim].Select(share => share with { Sink = sinkImages[share.Sink] }));

    private int Number(IEnumerable<Share> weights)
    {
        Share[] shares = [.. weights.Where(share => !share.Chance.IsZero).OrderBy(share => share.Sink)];
        T total = shares.Select(share => share.Chance).Total();
        List<int> key = [];
        for (int i = 0; i < shares.Length; i++)
        {
            T chance = shares[i].Chance / total;
            shares[i] = new(shares[i].Sink, chance);
            chanceNumbers.TryAdd(chance, chanceNumbers.Count);
            key.AddRange(shares[i].Sink, chanceNumbers[chance]);
        }

        int[] written = [.. key];
        if (numbers.TryAdd(written, aims.Count))
        {
            aims.Add(shares);
        }

        return numbers[written];
    }

    /// <summary>
    /// The directions that a packet may take at a node, each with its chance and the aim that it leaves.
    /// </summary>
    public sealed record Turns(T[] Chances, int[] Directions, int[] Aims);

    private readonly record struct Share(int Sink, T Chance);
}
