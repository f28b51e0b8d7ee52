using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Tests;

/// <summary>
/// A small network with weights and failures, routed by listing its paths. In <see cref="Channels"/>, source k is
/// called ik and sink k is called ok, so that a host is two nodes.
/// </summary>
internal sealed class RoutedCase
{
    private readonly Dictionary<(string Node, int Sink), int[]> toward = [];

    private RoutedCase(Network network, SmallFolded folded, int[] failed, bool reroute, int[][] weights)
    {
        Network = network;
        Weights = weights;
        Names = [.. network.Channels.Select((_, channel) => PartNames.Of(network, channel))];
        Channels = Array.ConvertAll(network.Channels, channel => (NameOf(channel.From), NameOf(channel.To)));
        Working = [.. Enumerable.Range(0, Channels.Length).Except(failed)];
        Workload = new()
        {
            Failed = [.. failed.Select(channel => Names[channel])],
            Reroute = reroute,
            Destinations = DestinationsOf(weights),
        };

        int[] routed = reroute ? Working : [.. Enumerable.Range(0, Channels.Length)];
        HashSet<(string From, string To)> steps = [.. routed.Select(channel => Channels[channel])];
        ILookup<(string, string), int> sinksByStep = (
            from source in Enumerable.Range(0, network.SourceCount)
            from sink in Enumerable.Range(0, network.SinkCount)
            from route in folded is null ? Paths($"i{source}", $"o{sink}") : FoldedPaths(source, sink)
            from step in route.Zip(route.Skip(1))
            select (step, sink)
        ).ToLookup(use => use.step, use => use.sink);
        Served = Array.ConvertAll(Channels, step => sinksByStep[step].Distinct().Order().ToArray());

        string NameOf(int node) =>
            node switch
            {
                _ when node < network.SourceCount => $"i{node}",
                _ when node >= network.FirstSink => $"o{node - network.FirstSink}",
                _ => network.Names[node],
            };

        IEnumerable<string[]> Paths(string from, string to) =>
            from == to
                ? new[] { new[] { to } }
                : steps
                    .Where(step => step.From == from)
                    .SelectMany(step => Paths(step.To, to))
                    .Select(rest => rest.Prepend(from).ToArray());

        IEnumerable<string[]> FoldedPaths(int source, int sink) =>
            folded
                .Routes($"h{source}", $"h{sink}", (one, other) =>
                    steps.Contains((one.Replace('h', 'i'), other.Replace('h', 'o')))
                )
                .Select(route => route[1..^1].Prepend($"i{source}").Append($"o{sink}").ToArray());
    }

    /// <summary>Four sources at one switch, from which o0 is reached by b or c, and o1 only by b.</summary>
    public static RoutedCase Fork
    {
        get
        {
            var network = Network.Parse("from,to i0,a i1,a i2,a i3,a a,b a,c b,o0 b,o1 c,o0 c,o1".Replace(' ', '\n'));
            int[] weights = [2, 1];
            return new(
                network,
                folded: null,
                [PartNames.Channel(network, "c:o1", "fail")],
                reroute: true,
                [.. network.Sources.Select(_ => weights)]
            );
        }
    }

    /// <summary>Intact.</summary>
    public Network Network { get; }

    /// <summary>Without loads.</summary>
    public Workload Workload { get; }

    public (string From, string To)[] Channels { get; }

    /// <summary>By channel, as results name it.</summary>
    public string[] Names { get; }

    public int[] Working { get; }

    /// <summary>By channel, the sinks whose paths use it.</summary>
    public int[][] Served { get; }

    /// <summary>By source and sink.</summary>
    public int[][] Weights { get; }

    public bool HasChoices => new Scenario(Network, Workload).Network.HasChoices;

    /// <summary>In turn intact, with failures, and twice rerouted. Every third has a traffic matrix.</summary>
    public static RoutedCase Folded(int seed, int mostHosts = 5)
    {
        var folded = SmallFolded.From(seed, mostHosts);
        return Drawn(folded.Network, folded, seed, failures: seed % 4 == 0 ? 0 : 2, reroute: seed % 4 > 1);
    }

    /// <summary>A feed-forward network that has lost three channels.</summary>
    public static RoutedCase Rerouted(string family, int seed) =>
        Drawn(Network.Family(family), folded: null, seed, failures: 3, reroute: true);

    /// <summary>The working channels of a node that lead to a sink.</summary>
    public int[] Toward(string node, int sink)
    {
        if (!toward.TryGetValue((node, sink), out int[] channels))
        {
            channels = Array.FindAll(Working, channel =>
                Channels[channel].From == node && Served[channel].Contains(sink)
            );
            toward[(node, sink)] = channels;
        }

        return channels;
    }

    /// <summary>The working channels of one direction.</summary>
    public int[] Bundle(int channel) =>
        Array.FindAll(Working, other =>
            Channels[other].From == Channels[channel].From && Served[other].SequenceEqual(Served[channel])
        );

    /// <summary>Every way of a lone packet, with its chance. It arrives if it ends at a sink.</summary>
    public IEnumerable<(int[] Path, Fraction Chance, bool Arrives)> LoneWays(int source) =>
        Weights[source]
            .Index()
            .Where(sink => sink.Item > 0)
            .SelectMany(sink => Onward($"i{source}", sink.Index, [], Fraction.Of(sink.Item, Weights[source].Sum())));

    public override string ToString() =>
        $"{string.Join(' ', Names)} without {Workload.Failed}, reroute {Workload.Reroute}, "
        + $"weights {string.Join('/', Weights.Select(row => string.Join(',', row)))}";

    private static RoutedCase Drawn(Network network, SmallFolded folded, int seed, int failures, bool reroute)
    {
        var random = new Random(seed);
        int[] failed = [.. random.GetItems([.. Enumerable.Range(0, network.Channels.Length)], failures).Distinct()];
        int[] shared = Row();
        return new(network, folded, failed, reroute, [.. network.Sources.Select(_ => seed % 3 == 0 ? Row() : shared)]);

        int[] Row()
        {
            int[] row = random.GetItems([0, 1, 1, 2, 3], network.SinkCount);
            row[random.Next(row.Length)]++;
            return row;
        }
    }

    private Destinations DestinationsOf(int[][] weights)
    {
        if (weights.Distinct().Count() == 1)
        {
            return Destinations.From(
                weights: Network.Sinks.Zip(weights[0]).ToDictionary(sink => sink.First, sink => (Expr)sink.Second)
            );
        }

        return Destinations.From(
            matrix: TrafficMatrix.FromRows(weights.Select(row => row.Select(weight => (Fraction)weight)))
        );
    }

    private IEnumerable<(int[], Fraction, bool)> Onward(string node, int sink, int[] path, Fraction chance)
    {
        int[] next = Toward(node, sink);
        return next is []
            ? [(path, chance, node == $"o{sink}")]
            : next.SelectMany(channel => Onward(Channels[channel].To, sink, [.. path, channel], chance / next.Length));
    }
}
