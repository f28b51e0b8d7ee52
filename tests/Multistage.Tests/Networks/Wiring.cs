using Multistage.Networks;

namespace Multistage.Tests.Networks;

/// <summary>Networks as short strings, and slow searches of their graphs.</summary>
internal static class Wiring
{
    public static Network Of(string channels) =>
        Network.FromChannels(
            channels.Split(' ').Select(channel => channel.Split('>')).Select(ends => (ends[0], ends[1]))
        );

    public static string Links(this Network network) =>
        string.Join(
            ' ',
            network.Channels.Select(channel => $"{network.Names[channel.From]}>{network.Names[channel.To]}")
        );

    public static int[] Successors(this Network network, int node) =>
        [.. network.Channels.Where(c => c.From == node).Select(c => c.To)];

    /// <summary>The sink at the end of each path from the node.</summary>
    public static IEnumerable<int> PathEnds(this Network network, int node) =>
        node >= network.FirstSink ? [node - network.FirstSink] : network.Successors(node).SelectMany(network.PathEnds);
}
