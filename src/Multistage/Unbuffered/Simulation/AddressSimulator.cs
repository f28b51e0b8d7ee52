using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Multistage.Networks;
using Multistage.Sampling;

namespace Multistage.Unbuffered;

/// <summary>
/// The plain simulator: every message draws a destination at its source and is routed by it. It takes traffic that
/// depends on the source, is the cheaper one for very large switches, and is the oracle of <see cref="BitSimulator"/>.
/// </summary>
internal sealed class AddressSimulator(AddressRoutes routes) : ICycleSimulator
{
    // Operations for each node in a cycle, and for each step of a message.
    private const double NodeCost = 3;
    private const double HopCost = 20;

    private readonly Network network = routes.Network;

    // The destinations of the messages at each node, from its place in routes.Start on, and by node how many there are.
    private readonly int[] held = new int[routes.Start[^1]];
    private readonly int[] arrived = new int[routes.Network.Names.Length];

    // At the node in hand: by direction how many messages have asked for it, and by message its direction.
    private readonly int[] asked = new int[routes.Bundles.Max(ofNode => ofNode.Length)];
    private readonly int[] chosen = new int[routes.Network.Inputs.Max(inputs => inputs.Length)];

    // This thread's copy of routes.Bundles, which it reorders: the channels that are taken come first.
    private readonly int[][][] bundles = Array.ConvertAll(routes.Bundles, Copy);

    /// <summary>Operations for one cycle in which this many messages are offered.</summary>
    public static double Cost(Network network, double messages) =>
        (NodeCost * network.Names.Length) + (HopCost * messages * (network.Stages + 1));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Vector512<ulong>[] sending, Vector512<ulong>[] channels, ref RandomStream random)
    {
        // A batch must not depend on the order that this thread's last batch left.
        for (int node = 0; node < bundles.Length; node++)
        {
            for (int direction = 0; direction < bundles[node].Length; direction++)
            {
                routes.Bundles[node][direction].CopyTo(bundles[node][direction], 0);
            }
        }

        Array.Clear(channels);
        Span<ulong> sent = Lane.Words(sending);
        Span<ulong> busy = Lane.Words(channels);
        for (int cycle = 0; cycle < RandomLanes.Count; cycle++)
        {
            var lane = new Lane(cycle);
            Array.Clear(arrived);
            for (int node = 0; node < network.FirstSink; node++)
            {
                if (node < sending.Length && lane.IsSet(sent, node))
                {
                    Hand(node, routes.Destinations[node].Draw(ref random));
                }

                if (arrived[node] > 0)
                {
                    Forward(node, busy, lane, ref random);
                }
            }
        }
    }

    private static int[][] Copy(int[][] ofNode) => Array.ConvertAll(ofNode, channels => channels.ToArray());

    /// <summary>In a random order, each message takes a random free channel of its direction, or is lost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward(int node, Span<ulong> busy, Lane lane, ref RandomStream random)
    {
        Span<int> messages = held.AsSpan(routes.Start[node], arrived[node]);
        random.Shuffle(messages);
        (int firstSink, int[] directionOf) = routes.Tables[node];
        for (int i = 0; i < messages.Length; i++)
        {
            int direction = directionOf[messages[i] - firstSink];
            int earlier = asked[direction];
            chosen[i] = direction;
            asked[direction] = earlier + 1;
            int[] bundle = bundles[node][direction];
            int free = bundle.Length - earlier;
            if (free > 0)
            {
                int pick = free > 1 ? earlier + random.Below(free) : earlier;
                int channel = bundle[pick];
                (bundle[pick], bundle[earlier]) = (bundle[earlier], channel);
                lane.Set(busy, channel);
                Hand(network.Channels[channel].To, messages[i]);
            }
        }

        for (int i = 0; i < messages.Length; i++)
        {
            asked[chosen[i]] = 0;
        }
    }

    /// <summary>Gives a node a message for this sink.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Hand(int node, int sink)
    {
        ref int count = ref arrived[node];
        held[routes.Start[node] + count] = sink;
        count++;
    }
}
