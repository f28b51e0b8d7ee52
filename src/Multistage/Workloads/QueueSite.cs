using Multistage.Networks;

namespace Multistage.Workloads;

/// <summary>Where a queue is in its network.</summary>
/// <param name="Stage">That of its direction; 0 at a source.</param>
/// <param name="Node">Its switch or source.</param>
/// <param name="Channels">
/// The working channels that an output queue sends on, or the one that ends in an input queue. A source has none.
/// </param>
/// <param name="Capacity">The most packets that it holds; null for no limit.</param>
internal sealed record QueueSite(int Stage, int Node, int[] Channels, long? Capacity)
{
    /// <summary>How many of its oldest packets it offers in a cycle.</summary>
    public int Heads => Math.Max(1, Channels.Length);

    /// <summary>
    /// One for each direction of a switch that still has a channel, stage by stage, with
    /// <paramref name="buffer"/> places for each channel.
    /// </summary>
    public static IEnumerable<QueueSite> AtOutputs(Scenario scenario, int? buffer)
    {
        Network network = scenario.Network;
        for (int stage = 1; stage <= network.Stages; stage++)
        {
            foreach ((int node, int direction) in network.DirectionsByStage[stage])
            {
                int[] channels = scenario.WorkingChannels(node, direction);
                if (channels.Length > 0)
                {
                    yield return new(stage, node, channels, buffer * (long)channels.Length);
                }
            }
        }
    }

    /// <summary>
    /// Its channel, as <c>from:to</c>; <c>from:to+other</c> if it sends to several nodes; or the name of its source.
    /// In a folded network, more than three nodes are <c>first+...+last</c>.
    /// </summary>
    public string Name(Network network)
    {
        if (Channels is [int only])
        {
            return PartNames.Of(network, only);
        }

        string[] targets = [.. Channels.Select(channel => network.Names[network.Channels[channel].To]).Distinct()];
        if (network.IsFolded && targets is [string first, _, _, .., string last])
        {
            targets = [first, "...", last];
        }

        return Stage == 0 ? network.Names[Node] : $"{network.Names[Node]}:{string.Join('+', targets)}";
    }
}
