using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// The working channels into a node whose messages are alike: they can be for the same sinks, and so take each
/// direction with the same chance. A layered network's switch has one inlet, and a source one without channels.
/// </summary>
internal sealed record Inlet(int Node, int[] Channels)
{
    public static Inlet[] Of(Scenario scenario, int node)
    {
        Network network = scenario.Network;
        int[] working = scenario.WorkingInputs(node);
        return IsWholeNode(network, node) ? [new(node, working)] : Grouped(network, node, working);
    }

    /// <summary>The first stage in which its messages can leave the node.</summary>
    public int Stage(Network network) =>
        IsWholeNode(network, Node) ? network.Depth[Node] : network.StageOf(Channels[0]) + 1;

    public bool Feeds(Network network, int direction) =>
        IsWholeNode(network, Node) || network.Feeds(Channels[0], direction);

    /// <summary>Where the scenario has no <see cref="Scenario.OwnDestinations"/>.</summary>
    public Expr TurnChance(Scenario scenario, int direction) =>
        IsWholeNode(scenario.Network, Node)
            ? scenario.TurnChance(Node, direction)
            : scenario.TurnChanceFrom(Channels[0], direction);

    private static Inlet[] Grouped(Network network, int node, int[] channels) =>
        [
            .. channels
                .Where(network.IsOnAPath)
                .GroupBy(channel => (network.Carried(channel), network.Rises(channel)))
                .Select(alike => new Inlet(node, [.. alike])),
        ];

    private static bool IsWholeNode(Network network, int node) => network.IsLayered || node < network.SourceCount;
}
