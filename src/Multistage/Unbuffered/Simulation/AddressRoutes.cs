using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>What the <see cref="AddressSimulator"/>s of all threads share.</summary>
internal sealed class AddressRoutes
{
    public AddressRoutes(Scenario scenario)
    {
        Network = scenario.Network;
        Destinations = scenario.OwnDestinations is { } own ? OwnChoices(own) : CommonDestinations(scenario);
        Bundles = [.. Enumerable.Range(0, Network.FirstSink).Select(scenario.BundlesOf)];
        Order = [.. Network.PassesInOrder().Select(pass => (Network.NumberOf(pass), pass))];
        Into = [.. Network.Channels.Select((_, channel) => PassAfter(channel))];
        Start = new int[Network.PassCount() + 1];
        for (int pass = 0; pass < Network.PassCount(); pass++)
        {
            int node = pass < Network.Names.Length ? pass : pass - Network.Names.Length + Network.SourceCount;
            Start[pass + 1] = Start[pass] + Math.Max(1, Network.Inputs[node].Length);
        }

        IsLate = [.. Enumerable.Range(0, Network.FirstSink).Select(LateDirections)];
        Tables = RoutingTables(Network);
    }

    public Network Network { get; }

    /// <summary>By source, how it draws a sink.</summary>
    public WeightedChoice[] Destinations { get; }

    /// <summary>By node and direction, the working channels.</summary>
    public int[][][] Bundles { get; }

    /// <summary>The passes in order, with their numbers.</summary>
    public (int Number, Pass Pass)[] Order { get; }

    /// <summary>By channel, the number of the first pass that can forward its message.</summary>
    public int[] Into { get; }

    /// <summary>By pass, where its messages start in one array for all. It has room for one on each input.</summary>
    public int[] Start { get; }

    /// <summary>By node and direction, whether it is in a second pass; null for a node that has none.</summary>
    public bool[]?[] IsLate { get; }

    /// <summary>By node.</summary>
    public Table[] Tables { get; }

    private bool[]? LateDirections(int node) =>
        Network.HasSecondPass(node)
            ? [.. Network.Directions[node].Select((_, direction) => Network.PassOf(node, direction).IsSecond)]
            : null;

    private int PassAfter(int channel)
    {
        int to = Network.Channels[channel].To;
        return Network.NumberOf(new Pass(to, IsSecond: Network.HasSecondPass(to) && !Network.Rises(channel)));
    }

    /// <summary>Sources that share a row share one choice.</summary>
    private static WeightedChoice[] OwnChoices(Destination[][] own)
    {
        Dictionary<Destination[], WeightedChoice> byRow = own.Distinct().ToDictionary(row => row, Choice);
        return Array.ConvertAll(own, row => byRow[row]);
    }

    private static WeightedChoice Choice(Destination[] own) =>
        new(own.Select(choice => (choice.Sink, choice.Chance.ToDouble())));

    /// <summary>Sources that reach the same sinks share one choice.</summary>
    private static WeightedChoice[] CommonDestinations(Scenario scenario)
    {
        Network network = scenario.Network;
        int[] reaches = network.Reach[..network.SourceCount];
        Dictionary<int, WeightedChoice> byReach = reaches.Distinct().ToDictionary(reach => reach, Among);
        return Array.ConvertAll(reaches, reach => byReach[reach]);

        WeightedChoice Among(int reach) =>
            new(network.SinkSets[reach].Select(sink => (sink, Scalars.Convert<Real>(scenario.Weights[sink]).Value)));
    }

    /// <summary>Nodes whose directions lead to the same sinks share one table.</summary>
    private static Table[] RoutingTables(Network network)
    {
        Dictionary<int[], Table> known = new(SequenceComparer.Instance);
        long entries = 0;
        var tables = new Table[network.FirstSink];
        for (int node = 0; node < tables.Length; node++)
        {
            int[] sets = Array.ConvertAll(network.Directions[node], direction => direction.SinkSet);
            if (!known.TryGetValue(sets, out Table table))
            {
                table = Tabulate(Array.ConvertAll(sets, set => network.SinkSets[set]));
                known[sets] = table;
            }

            tables[node] = table;
        }

        return tables;

        Table Tabulate(int[][] sinksByDirection)
        {
            int[][] used = Array.FindAll(sinksByDirection, sinks => sinks.Length > 0);
            int first = used.Select(sinks => sinks[0]).DefaultIfEmpty().Min();
            int length = used.Select(sinks => sinks[^1]).DefaultIfEmpty().Max() - first + 1;
            entries += length;
            Limits.Require(entries, Limits.ReachedSinks, "entries in routing tables");
            return Table.Of(sinksByDirection, first, length);
        }
    }

    /// <summary>
    /// The direction toward each sink, from <paramref name="FirstSink"/> on. Where there are several, the entry is ~i,
    /// and they are <paramref name="Choices"/>[i].
    /// </summary>
    public readonly record struct Table(int FirstSink, int[] DirectionOf, int[][] Choices)
    {
        private const int Unrouted = int.MinValue;

        public static Table Of(int[][] sinksByDirection, int first, int length)
        {
            int[] directionOf = new int[length];
            Array.Fill(directionOf, Unrouted);
            List<int[]> choices = [];
            for (int direction = 0; direction < sinksByDirection.Length; direction++)
            {
                // By a sink's entry so far, its entry with this direction too.
                Dictionary<int, int> widened = [];
                foreach (int sink in sinksByDirection[direction])
                {
                    ref int entry = ref directionOf[sink - first];
                    if (entry != Unrouted && widened.TryAdd(entry, ~choices.Count))
                    {
                        choices.Add(entry < 0 ? [.. choices[~entry], direction] : [entry, direction]);
                    }

                    entry = entry == Unrouted ? direction : widened[entry];
                }
            }

            return new Table(first, directionOf, [.. choices]);
        }

        /// <summary>One of the directions toward a sink.</summary>
        public int AnyTo(int sink)
        {
            int entry = DirectionOf[sink - FirstSink];
            return entry < 0 ? Choices[~entry][0] : entry;
        }
    }
}
