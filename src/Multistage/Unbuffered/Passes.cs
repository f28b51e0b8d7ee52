using Multistage.Networks;

namespace Multistage.Unbuffered;

/// <summary>
/// The directions of a node that are in one stage. Below its top level, a folded network's switch has two passes: one
/// for the messages that rise from it, and a later one for those that fall. Any other node has one.
/// </summary>
internal readonly record struct Pass(int Node, bool IsSecond);

/// <summary>The order in which a cycle's messages are forwarded.</summary>
internal static class Passes
{
    /// <summary>Those of the sources and switches, stage by stage. The first passes come in the order of the nodes.</summary>
    public static IEnumerable<Pass> PassesInOrder(this Network network)
    {
        IEnumerable<int> nodes = Enumerable.Range(0, network.FirstSink);
        IEnumerable<int> passedTwice = network.IsFolded ? nodes.Where(network.HasSecondPass).Reverse() : [];
        return nodes
            .Select(node => new Pass(node, IsSecond: false))
            .Concat(passedTwice.Select(node => new Pass(node, IsSecond: true)));
    }

    public static bool HasSecondPass(this Network network, int node) =>
        network.IsFolded && node >= network.SourceCount && network.Depth[node] < network.Levels;

    public static Pass PassOf(this Network network, int node, int direction) =>
        new(node, IsSecond: network.StageOf(node, direction) != network.Depth[node]);

    /// <summary>The pass that a channel leaves.</summary>
    public static Pass PassOf(this Network network, int channel) =>
        network.PassOf(network.Channels[channel].From, network.Channels[channel].Direction);

    public static int StageOf(this Network network, Pass pass) =>
        pass.IsSecond ? network.Stages + 1 - network.Depth[pass.Node] : network.Depth[pass.Node];

    /// <summary>A first pass has the number of its node, and the second passes follow the sinks.</summary>
    public static int NumberOf(this Network network, Pass pass) =>
        pass.IsSecond ? network.Names.Length + pass.Node - network.SourceCount : pass.Node;

    /// <summary>More than any pass's number.</summary>
    public static int PassCount(this Network network) =>
        network.Names.Length + (network.IsFolded ? network.Switches.Count : 0);

    /// <summary>Those that lead to some sink.</summary>
    public static IEnumerable<int> DirectionsOf(this Network network, Pass pass) =>
        Enumerable
            .Range(0, network.Directions[pass.Node].Length)
            .Where(direction => network.SinksOf(pass.Node, direction).Length > 0)
            .Where(direction => network.PassOf(pass.Node, direction) == pass);

    /// <summary>The channels into its node that can bring a message in time for it.</summary>
    public static int[] InputsOf(this Network network, Pass pass) =>
        network.IsLayered
            ? network.Inputs[pass.Node]
            : Array.FindAll(network.Inputs[pass.Node], channel =>
                network.IsOnAPath(channel) && network.StageOf(channel) < network.StageOf(pass)
            );
}
