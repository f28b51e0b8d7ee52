using Multistage.Networks;
using Multistage.Sampling;

namespace Multistage.Unbuffered;

/// <summary>
/// The neighbours of a wiring. Two channels of one stage that lead toward the same sinks may trade ends: no route
/// changes.
/// </summary>
internal static class WireSwaps
{
    /// <summary>
    /// Each pair once, in an order that follows from <paramref name="seed"/>, built only as it is asked for.
    /// </summary>
    public static IEnumerable<Network> Of(Network network, ulong seed)
    {
        int[][] groups = InterchangeableChannels(network);
        var random = new RandomStream((long)seed);
        foreach (int[] group in groups)
        {
            random.Shuffle(group.AsSpan());
        }

        // Each channel in a random order is paired with the next in its group, then with the next but one, and so on.
        (int[] Group, int Place)[] firsts = [.. groups.SelectMany(group => group.Select((_, place) => (group, place)))];
        random.Shuffle(firsts.AsSpan());
        int largest = groups.Max(group => group.Length);
        for (int gap = 1; gap < largest; gap++)
        {
            foreach ((int[] group, int place) in firsts)
            {
                if (place + gap < group.Length && MayHelp(network, group[place], group[place + gap]))
                {
                    yield return Swapped(network, group[place], group[place + gap]);
                }
            }
        }
    }

    private static int[][] InterchangeableChannels(Network network)
    {
        return
        [
            .. Enumerable.Range(0, network.Channels.Length).GroupBy(StageAndReach).Select(group => group.ToArray()),
        ];

        (int, int) StageAndReach(int channel) =>
            (network.Depth[network.Channels[channel].From], network.Reach[network.Channels[channel].To]);
    }

    /// <summary>A swap that would put two of a node's wires on one switch only takes a path away.</summary>
    private static bool MayHelp(Network network, int first, int second)
    {
        Channel a = network.Channels[first];
        Channel b = network.Channels[second];
        return !Joins(a.From, b.To) && !Joins(b.From, a.To);

        bool Joins(int from, int to) => network.Inputs[to].Any(channel => network.Channels[channel].From == from);
    }

    private static Network Swapped(Network network, int first, int second)
    {
        (string From, string To)[] wires = Array.ConvertAll(network.Channels, Ends);
        (wires[first].To, wires[second].To) = (wires[second].To, wires[first].To);
        return Network.FromChannels(wires);

        (string, string) Ends(Channel channel) => (network.Names[channel.From], network.Names[channel.To]);
    }
}
