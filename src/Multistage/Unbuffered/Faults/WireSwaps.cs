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
        int[][] groups =
        [
            .. Enumerable
                .Range(0, network.Channels.Length)
                .GroupBy(c => (network.Depth[network.Channels[c].From], network.Reach[network.Channels[c].To]))
                .Select(group => group.ToArray()),
        ];
        var random = new RandomStream((long)seed);
        Array.ForEach(groups, group => random.Shuffle(group.AsSpan()));
        (int[] Group, int Place)[] firsts = [.. groups.SelectMany(group => group.Select((_, place) => (group, place)))];
        random.Shuffle(firsts.AsSpan());
        return Enumerable
            .Range(1, groups.Max(group => group.Length))
            .SelectMany(gap =>
                firsts
                    .Where(first => first.Place + gap < first.Group.Length)
                    .Select(first => (A: first.Group[first.Place], B: first.Group[first.Place + gap]))
            )
            .Where(pair => Matters(network.Channels[pair.A], network.Channels[pair.B]))
            .Select(pair =>
                Network.FromChannels(
                    network.Channels.Select(
                        (channel, c) =>
                            (
                                network.Names[channel.From],
                                network.Names[
                                    network
                                        .Channels[
                                            c == pair.A ? pair.B
                                            : c == pair.B ? pair.A
                                            : c
                                        ]
                                        .To
                                ]
                            )
                    )
                )
            );

        // A swap that would put two of a node's wires on one switch only takes a path away.
        bool Matters(Channel a, Channel b) => !Joins(a.From, b.To) && !Joins(b.From, a.To);

        bool Joins(int from, int to) => network.Inputs[to].Any(c => network.Channels[c].From == from);
    }
}
