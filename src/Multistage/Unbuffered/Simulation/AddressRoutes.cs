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
        Destinations = scenario.OwnDestinations is { } own
            ? Array.ConvertAll(own, Choice)
            : CommonDestinations(scenario);
        Bundles = [.. Enumerable.Range(0, Network.FirstSink).Select(scenario.BundlesOf)];
        Start = new int[Network.Names.Length + 1];
        for (int node = 0; node < Network.Names.Length; node++)
        {
            Start[node + 1] = Start[node] + Math.Max(1, Network.Inputs[node].Length);
        }

        Tables = RoutingTables(Network);
    }

    public Network Network { get; }

    /// <summary>By source, how it draws a sink.</summary>
    public WeightedChoice[] Destinations { get; }

    /// <summary>By node and direction, the working channels.</summary>
    public int[][][] Bundles { get; }

    /// <summary>By node, where its messages start in one array for all. It has room for one on each input.</summary>
    public int[] Start { get; }

    /// <summary>By node.</summary>
    public Table[] Tables { get; }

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
            int first = sinksByDirection.Min(sinks => sinks[0]);
            int length = sinksByDirection.Max(sinks => sinks[^1]) - first + 1;
            entries += length;
            Limits.Require(entries, Limits.ReachedSinks, "entries in routing tables");
            int[] directionOf = new int[length];
            for (int direction = 0; direction < sinksByDirection.Length; direction++)
            {
                foreach (int sink in sinksByDirection[direction])
                {
                    directionOf[sink - first] = direction;
                }
            }

            return new Table(first, directionOf);
        }
    }

    /// <summary>The direction toward each sink, from <paramref name="FirstSink"/> on.</summary>
    public readonly record struct Table(int FirstSink, int[] DirectionOf);
}
