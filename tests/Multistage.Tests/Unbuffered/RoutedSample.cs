using Multistage.Networks;
using Multistage.Unbuffered;

namespace Multistage.Tests.Unbuffered;

/// <summary>
/// A small folded or rerouted network with loads, weights and faults, whose routes are found slowly from its wires.
/// </summary>
internal sealed record RoutedSample
{
    private readonly Dictionary<(string Node, string Sink), int[]> routes = [];

    public Network Network { get; private init; }

    public (string From, string To)[] Channels { get; private init; }

    public Dictionary<string, Fraction> Loads { get; private init; }

    public Dictionary<string, Fraction> Weights { get; private init; }

    public HashSet<int> Failed { get; private init; }

    public int? Capacity { get; private init; }

    public bool Reroute { get; private init; }

    /// <summary>If set, each source sends to one sink, and the weights play no part.</summary>
    public Dictionary<string, string> Targets { get; private init; }

    /// <summary>Rises along every route.</summary>
    public Func<int, int> StageOf { get; private init; }

    public Conditions Conditions =>
        new()
        {
            SourceLoads = Loads.ToDictionary(load => load.Key, load => (Expr)load.Value),
            Traffic = Targets is null ? Weights.ToDictionary(weight => weight.Key, weight => (Expr)weight.Value) : [],
            Matrix = Targets is null ? null : TrafficMatrix.FromRows(Network.Sources.Select(Row)),
            Failed = [.. Failed.Select(Name)],
            SinkCapacity = Capacity,
            Reroute = Reroute,
        };

    private Func<string, string, IEnumerable<string>> NextNodes { get; init; }

    /// <summary>With random faults; or, if <paramref name="left"/> is given, rerouted over only those channels.</summary>
    public static RoutedSample Folded(SmallFolded drawn, int seed, string[] left = null)
    {
        var random = new Random(seed);
        (string From, string To)[] channels =
        [
            .. drawn.Cables,
            .. drawn.Cables.Select(cable => (cable.Other, cable.One)),
        ];
        HashSet<int> failed = [.. Enumerable.Range(0, random.Next(4)).Select(_ => random.Next(channels.Length))];
        if (left is not null)
        {
            failed =
            [
                .. Enumerable
                    .Range(0, channels.Length)
                    .Where(one => !left.Contains($"{channels[one].From}:{channels[one].To}")),
            ];
        }

        HashSet<(string, string)> working = [.. channels.Where((_, channel) => !failed.Contains(channel))];
        bool reroute = random.Next(2) == 0 || left is not null;
        string[][] paths =
        [
            .. from source in drawn.Hosts
            from sink in drawn.Hosts
            from path in drawn.Routes(source, sink, (one, next) => !reroute || working.Contains((one, next)))
            select path,
        ];
        return new()
        {
            Network = drawn.Network,
            Channels = channels,
            Loads = drawn.Hosts.ToDictionary(
                host => host,
                host => Fraction.Of(random.Next(host == "h0" ? 1 : 0, 6), 5)
            ),
            Weights = drawn.Hosts.ToDictionary(host => host, host => (Fraction)random.Next(host == "h1" ? 1 : 0, 4)),
            Failed = failed,
            Capacity = random.Next(3) == 0 ? 1 : null,
            Reroute = reroute,
            Targets =
                random.Next(4) == 0
                    ? drawn.Hosts.ToDictionary(host => host, _ => random.GetItems(drawn.Hosts, 1)[0])
                    : null,
            StageOf = channel =>
                Stage(SmallFolded.Level(channels[channel].From), SmallFolded.Level(channels[channel].To)),
            NextNodes = (node, sink) =>
                paths
                    .Where(path => path[^1] == sink)
                    .SelectMany(path => path.Skip(1).Where((_, before) => path[before] == node)),
        };

        static int Stage(int from, int to) => to > from ? from : 10 - from;
    }

    /// <summary>A feed-forward network, of which every working path is used.</summary>
    public static RoutedSample Rerouted(Sample sample)
    {
        (string From, string To)[] working =
        [
            .. sample.Channels.Where((_, channel) => !sample.Failed.Contains(channel)),
        ];
        return new()
        {
            Network = sample.Network(),
            Channels = [.. sample.Channels],
            Loads = sample.Loads,
            Weights = sample.Weights,
            Failed = sample.Failed,
            Capacity = sample.Capacity,
            Reroute = true,
            StageOf = channel => Depth(sample.Channels[channel].From),
            NextNodes = Toward,
        };

        IEnumerable<string> Toward(string node, string sink) =>
            working
                .Where(one => one.From == node)
                .Select(one => one.To)
                .Where(next => next == sink || Toward(next, sink).Any());

        int Depth(string node) =>
            sample.Channels.Where(one => one.To == node).Select(one => Depth(one.From) + 1).DefaultIfEmpty().Max();
    }

    /// <summary>Each source always sends, to one sink.</summary>
    public RoutedSample Saturated(int seed)
    {
        var random = new Random(seed);
        return this with
        {
            Loads = Loads.ToDictionary(load => load.Key, _ => (Fraction)1),
            Targets = Loads.ToDictionary(load => load.Key, _ => Network.Sinks[random.Next(Weights.Count)]),
        };
    }

    public RoutedSample WithOnly(string source) =>
        this with
        {
            Loads = Loads.ToDictionary(load => load.Key, load => (Fraction)(load.Key == source ? 1 : 0)),
        };

    public Fraction Chance(string source, string sink)
    {
        if (Targets is not null)
        {
            return Targets[source] == sink ? 1 : 0;
        }

        return Weights[sink] / Weights.Values.Total();
    }

    /// <summary>The working channels that a message for this sink may take at a node.</summary>
    public int[] Toward(string node, string sink)
    {
        if (!routes.TryGetValue((node, sink), out int[] channels))
        {
            string[] next = [.. NextNodes(node, sink)];
            channels = [.. Where(one => one.From == node && next.Contains(one.To)).Except(Failed)];
            routes[(node, sink)] = channels;
        }

        return channels;
    }

    public int[] Where(Func<(string From, string To), bool> wanted) =>
        [.. Enumerable.Range(0, Channels.Length).Where(channel => wanted(Channels[channel]))];

    public string Name(int channel) =>
        $"{Channels[channel].From}:{Channels[channel].To}:{Channels.Take(channel).Count(Channels[channel].Equals)}";

    private IEnumerable<Fraction> Row(string source) => Network.Sinks.Select(sink => Chance(source, sink));
}
