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

    // The destinations of the messages at each pass, from its place in routes.Start on, and by pass how many there are.
    private readonly int[] held = new int[routes.Start[^1]];
    private readonly int[] arrived = new int[routes.Start.Length - 1];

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
            foreach ((int number, Pass pass) in routes.Order)
            {
                if (number < sending.Length && lane.IsSet(sent, number))
                {
                    Hand(number, routes.Destinations[number].Draw(ref random));
                }

                if (arrived[number] == 0)
                {
                    continue;
                }

                Span<int> messages = held.AsSpan(routes.Start[number], arrived[number]);
                if (!pass.IsSecond && routes.IsLate[pass.Node] is { } isLate)
                {
                    messages = Rising(pass.Node, messages, isLate);
                }

                Forward(pass.Node, messages, busy, lane, ref random);
            }
        }
    }

    private static int[][] Copy(int[][] ofNode) => Array.ConvertAll(ofNode, channels => channels.ToArray());

    /// <summary>Leaves those that turn to fall here for the node's second pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> Rising(int node, Span<int> messages, bool[] isLate)
    {
        AddressRoutes.Table table = routes.Tables[node];
        int second = network.NumberOf(new Pass(node, IsSecond: true));
        int rising = 0;
        foreach (int sink in messages)
        {
            if (isLate[table.AnyTo(sink)])
            {
                Hand(second, sink);
            }
            else
            {
                messages[rising] = sink;
                rising++;
            }
        }

        return messages[..rising];
    }

    /// <summary>One of these directions, in proportion to their free channels; any if they are all full.</summary>
    private int Choose(int[] directions, int[][] ofNode, ref RandomStream random)
    {
        int free = 0;
        foreach (int direction in directions)
        {
            free += Math.Max(0, ofNode[direction].Length - asked[direction]);
        }

        int pick = free > 1 ? random.Below(free) : 0;
        foreach (int direction in directions)
        {
            pick -= Math.Max(0, ofNode[direction].Length - asked[direction]);
            if (pick < 0)
            {
                return direction;
            }
        }

        return directions[0];
    }

    /// <summary>In a random order, each message takes a random free channel toward its sink, or is lost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward(int node, Span<int> messages, Span<ulong> busy, Lane lane, ref RandomStream random)
    {
        random.Shuffle(messages);
        (int firstSink, int[] directionOf, int[][] choices) = routes.Tables[node];
        for (int i = 0; i < messages.Length; i++)
        {
            int entry = directionOf[messages[i] - firstSink];
            int direction = entry >= 0 ? entry : Choose(choices[~entry], bundles[node], ref random);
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
                Hand(routes.Into[channel], messages[i]);
            }
        }

        for (int i = 0; i < messages.Length; i++)
        {
            asked[chosen[i]] = 0;
        }
    }

    /// <summary>Gives a pass a message for this sink.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Hand(int pass, int sink)
    {
        ref int count = ref arrived[pass];
        held[routes.Start[pass] + count] = sink;
        count++;
    }
}
