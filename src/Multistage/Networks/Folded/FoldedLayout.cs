using Multistage.Text;

namespace Multistage.Networks;

/// <summary>
/// Numbers a folded network: its hosts as sources, its switches by level, and its hosts again as sinks. A node's
/// channels follow the numbers of their targets, so the order in which cables are listed makes no difference.
/// </summary>
internal static class FoldedLayout
{
    /// <exception cref="InputException">Two directions of a node overlap.</exception>
    public static Network Of(CableGraph graph, Declarations declared)
    {
        Limits.Require(graph.Names.Length + graph.Hosts.Length, Limits.Nodes, "nodes");
        Limits.Require(2.0 * graph.Cables.Length, Limits.Channels, "channels");
        Limits.Require(graph.Levels.Max(), Limits.FoldedLevels, "levels of switches");
        int[] order =
        [
            .. Enumerable
                .Range(0, graph.Names.Length)
                .OrderBy(node => graph.Levels[node])
                .ThenBy(node => graph.Names[node], Comparer<string>.Create(NaturalOrder.Compare)),
        ];
        int hosts = graph.Hosts.Length;
        int[] number = new int[order.Length];
        for (int node = 0; node < order.Length; node++)
        {
            number[order[node]] = node;
        }

        string[] names = Array.ConvertAll(order, node => graph.Names[node]);
        int[] levels = Array.ConvertAll(order, node => graph.Levels[node]);
        (Channel[] channels, int[] twins) = Channels(graph.Cables, number, hosts);
        var wiring = new Network
        {
            Names = [.. names, .. names[..hosts]],
            SourceCount = hosts,
            FirstSink = names.Length,
            Depth = [.. levels, .. Enumerable.Repeat(2 * levels[^1], hosts)],
            Channels = channels,
            Twins = twins,
            Inputs = NetworkBuilder.Group(Array.ConvertAll(channels, channel => channel.To), names.Length + hosts),
            DeclaredLoads = declared.Loads(names.AsSpan(0, hosts)),
            DeclaredWeights = declared.Weights(names.AsSpan(0, hosts)),
        };
        Network network = PathRouting.OfCables(wiring);
        if (network.HasChoices)
        {
            throw Overlap(network, graph.Origin);
        }

        return network;
    }

    /// <summary>Cable i gives the channels 2i and 2i + 1, which are then sorted. Parallel ones keep their order.</summary>
    private static (Channel[] Channels, int[] Twins) Channels(Cable[] cables, int[] number, int hosts)
    {
        Channel[] given = [.. cables.SelectMany(BothWays)];
        int[] order = [.. Enumerable.Range(0, given.Length).OrderBy(i => (given[i].From, given[i].To))];
        int[] place = new int[order.Length];
        for (int channel = 0; channel < order.Length; channel++)
        {
            place[order[channel]] = channel;
        }

        return (Array.ConvertAll(order, i => given[i]), Array.ConvertAll(order, i => place[i ^ 1]));

        Channel[] BothWays(Cable cable) => [Between(cable.One, cable.Other), Between(cable.Other, cable.One)];

        Channel Between(int from, int to) =>
            new(number[from], number[to] < hosts ? number.Length + number[to] : number[to], Direction: 0);
    }

    private static InputException Overlap(Network network, string? origin)
    {
        var overlaps =
            from node in Enumerable.Range(0, network.FirstSink)
            from narrow in network.Directions[node]
            from wide in network.Directions[node]
            let both = SinksOf(narrow).Intersect(SinksOf(wide))
            let onlyWide = SinksOf(wide).Except(SinksOf(narrow))
            where narrow.SinkSet != wide.SinkSet && both.Any() && onlyWide.Any()
            select $"the directions of {Name(node)} overlap: its cables to {Next(narrow)} and {Next(wide)} both lead "
                + $"toward {Host(both)}, but only the second toward {Host(onlyWide)}";
        return new Place(origin).Error(
            $"{overlaps.First()}; two cables must lead toward the same hosts or none in common. "
                + "If a cable is missing, list it, and use `Fail` and `Reroute`"
        );

        int[] SinksOf(Direction direction) => network.SinkSets[direction.SinkSet];

        string Name(int node) => Place.Quote(network.Names[node]);

        string Next(Direction direction) => Name(network.Channels[direction.Channels[0]].To);

        string Host(IEnumerable<int> sinks) => Name(sinks.First());
    }
}
