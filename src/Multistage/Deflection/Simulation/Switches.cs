using System.Runtime.CompilerServices;
using static Multistage.Deflection.ShuffleLoop;
using static Multistage.Deflection.Simulation.LoopState;

namespace Multistage.Deflection.Simulation;

/// <summary>How the switches of a loop share their ports among packets in transit and the injection queue.</summary>
internal abstract class Switches
{
    public static Switches Of(DeflectionNetwork network, LoopState state) =>
        network switch
        {
            { HasPortQueues: true } => new QueuedSwitches(state),
            { Radix: 2 } => new PairSwitches(state, network.GiveWay),
            _ => new WideSwitches(state, network.GiveWay),
        };

    /// <summary>One cycle of one switch, whose deliveries have left its inputs.</summary>
    public abstract void Route(int here);

    /// <summary>Lists the packets at the inputs, and counts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static int ListInTransit(LoopState state, int here, int[] packets)
    {
        int count = 0;
        for (int input = 0; input < state.Radix; input++)
        {
            int id = state.Arriving(here, input);
            packets[count] = id;
            count += id == None ? 0 : 1;
        }

        return count;
    }
}

/// <summary>
/// Packets in transit each ask for their right port, or for any at random, and one at random wins each port. The others
/// then take free ports at random. What is left goes to the injection queue, head first.
/// </summary>
internal sealed class WideSwitches(LoopState state, bool giveWay) : Switches
{
    private readonly int[] packets = new int[state.Radix];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Route(int here)
    {
        Span<int> inTransit = packets.AsSpan(0, ListInTransit(state, here, packets));
        state.Random.Shuffle(inTransit);
        int losers = 0;
        foreach (int id in inTransit)
        {
            int preferred = state.PreferredPort(id);
            int asked = preferred == EitherPort && !giveWay ? state.Random.Below(state.Radix) : preferred;
            if (IsFree(here, asked))
            {
                state.Send(here, id, asked, preferred);
            }
            else
            {
                packets[losers++] = id;
            }
        }

        foreach (int id in inTransit[..losers])
        {
            SendByFreePort(here, id);
        }

        int entering = Math.Min(state.Radix - inTransit.Length, state.Nodes[here].Injection.Length);
        for (int i = 0; i < entering; i++)
        {
            SendByFreePort(here, state.Inject(here));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsFree(int here, int port) => port != EitherPort && state.Leaving(here, port) == None;

    /// <summary>By the right one if that is free.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SendByFreePort(int here, int id)
    {
        int preferred = state.PreferredPort(id);
        int port = preferred;
        while (!IsFree(here, port))
        {
            port = state.Random.Below(state.Radix);
        }

        state.Send(here, id, port, preferred);
    }
}

/// <summary>The rule of <see cref="WideSwitches"/> for two ports, where two coins decide everything.</summary>
internal sealed class PairSwitches(LoopState state, bool giveWay) : Switches
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Route(int here)
    {
        ulong coins = state.Random.NextUInt64();
        int luckyInput = (int)(coins & 1);
        int luckyPort = (int)(coins >> 1) & 1;
        int first = state.Arriving(here, luckyInput);
        int second = state.Arriving(here, 1 - luckyInput);
        if (first == None)
        {
            first = second == None ? state.Inject(here) : second;
            second = None;
        }

        if (first == None)
        {
            return;
        }

        // Giving way is between two packets in transit; one that is being injected takes what is left.
        bool givesWay = giveWay && second != None;
        if (second == None)
        {
            second = state.Inject(here);
        }

        int preferred = state.PreferredPort(first);
        int rivals = second == None ? EitherPort : state.PreferredPort(second);
        int otherwise = givesWay && rivals != EitherPort ? 1 - rivals : luckyPort;
        int port = preferred == EitherPort ? otherwise : preferred;
        state.Send(here, first, port, preferred);
        if (second != None)
        {
            state.Send(here, second, 1 - port, rivals);
        }
    }
}

/// <summary>
/// Packets in transit and new ones, in random order, join the queue of their right port, or of any at random.
/// </summary>
internal sealed class QueuedSwitches(LoopState state) : Switches
{
    // A node makes at most two packets in a cycle.
    private readonly int[] packets = new int[state.Radix + 2];

    // By node and port.
    private readonly Line[] queues = new Line[state.Radix * state.Nodes.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Route(int here)
    {
        ref Node node = ref state.Nodes[here];
        int count = ListInTransit(state, here, packets);
        while (node.Injection.Length > 0)
        {
            packets[count++] = state.Inject(here);
        }

        Span<int> joining = packets.AsSpan(0, count);
        Span<Line> own = queues.AsSpan(state.Radix * here, state.Radix);
        state.Random.Shuffle(joining);
        foreach (int id in joining)
        {
            int preferred = state.PreferredPort(id);
            state.Append(ref own[preferred == EitherPort ? state.Random.Below(own.Length) : preferred], id);
        }

        for (int port = 0; port < own.Length; port++)
        {
            if (own[port].Length > 0)
            {
                int id = state.Take(ref own[port], state.Cycle, ref node.Sums.InPortQueues);
                state.Send(here, id, port, state.PreferredPort(id));
            }
        }
    }
}
