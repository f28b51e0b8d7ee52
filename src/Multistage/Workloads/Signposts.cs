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

    /// <summary>In increasing order.</summary>
    public int[] Toward(int sink) => (table is null ? Search(sink) : table[sink]) ?? [];

    /// <summary>The channels of these directions together.</summary>
    public int ChannelsOf(int[] ways)
    {
        int channels = 0;
        foreach (int direction in ways)
        {
            channels += directions[direction].Channels.Length;
        }

        return channels;
    }

    /// <summary>The chance that a lone packet for this sink takes a direction that leads there.</summary>
    public Fraction ShareOf(int direction, int sink)
    {
        int[] ways = Toward(sink);
        return ways.Length == 1 ? 1 : (Fraction)directions[direction].Channels.Length / ChannelsOf(ways);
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
