using Multistage.Networks;

namespace Multistage.Workloads;

/// <summary>The directions of one node that lead to a sink: one at most, unless the network has choices.</summary>
internal sealed class Signposts
{
    private readonly Direction[] directions;
    private readonly int[][] sinkSets;
    private readonly int[][] alone;

    // By sink, if there are enough questions to pay for it.
    private readonly int[]?[]? table;

    public Signposts(Network network, int node, long questions)
    {
        directions = network.Directions[node];
        sinkSets = Array.ConvertAll(directions, direction => network.SinkSets[direction.SinkSet]);
        alone = [.. directions.Select((_, direction) => new[] { direction })];
        if (questions * directions.Length < network.SinkCount)
        {
            return;
        }

        table = new int[network.SinkCount][];
        for (int direction = 0; direction < directions.Length; direction++)
        {
            foreach (int sink in sinkSets[direction])
            {
                table[sink] = With(table[sink], direction);
            }
        }
    }

    /// <summary>A node's sinks, by the directions that lead to them. Several of these are a fork.</summary>
    public static IEnumerable<(int[] Directions, int[] Sinks)> Ways(Network network, int node)
    {
        var signposts = new Signposts(network, node, network.SinkCount);
        return network
            .SinkSets[network.Reach[node]]
            .GroupBy(signposts.Toward, SequenceComparer.Instance)
            .Select(sinks => (sinks.Key, sinks.ToArray()));
    }

    /// <summary>Whether several directions of a node lead to one sink.</summary>
    public static bool HasFork(Network network, int node) =>
        network.HasChoices
        && network.Directions[node].Sum(direction => (long)network.SinkSets[direction.SinkSet].Length)
            > network.SinkSets[network.Reach[node]].Length;

    /// <summary>In increasing order.</summary>
    public int[] Toward(int sink) => (table is null ? Search(sink) : table[sink]) ?? [];

    /// <summary>The chance that a lone packet for this sink takes a direction that leads there.</summary>
    public Fraction ShareOf(int direction, int sink)
    {
        int[] ways = Toward(sink);
        return ways.Length == 1 ? 1 : (Fraction)directions[direction].Channels.Length / ChannelsOf(ways);
    }

    /// <summary>The channels of these directions together.</summary>
    private int ChannelsOf(int[] ways)
    {
        int channels = 0;
        foreach (int direction in ways)
        {
            channels += directions[direction].Channels.Length;
        }

        return channels;
    }

    private int[]? Search(int sink)
    {
        int[]? ways = null;
        for (int direction = 0; direction < sinkSets.Length; direction++)
        {
            if (Array.BinarySearch(sinkSets[direction], sink) >= 0)
            {
                ways = With(ways, direction);
            }
        }

        return ways;
    }

    private int[] With(int[]? ways, int direction) => ways is null ? alone[direction] : [.. ways, direction];
}
