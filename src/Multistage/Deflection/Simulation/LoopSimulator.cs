using System.Runtime.CompilerServices;
using Multistage.Sampling;
using static Multistage.Deflection.Simulation.LoopState;

namespace Multistage.Deflection.Simulation;

/// <summary>
/// The shuffle loop, cycle by cycle. What finishes a hop or a service in one cycle starts the next thing in the
/// following one. A step is one cycle of the whole network.
/// </summary>
internal sealed class LoopSimulator : ISteadySimulator
{
    private readonly DeflectionNetwork network;
    private readonly LoopState state;
    private readonly Switches switches;
    private readonly LoopCounters layout;

    // Working space for what reaches a node: by each input, from its processor and from its memory.
    private readonly int[] received;

    public LoopSimulator(DeflectionNetwork network, RandomStream random)
    {
        this.network = network;
        state = new LoopState(network, random);
        switches = Switches.Of(network, state);
        layout = new LoopCounters(network);
        received = new int[network.Radix + 2];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(long steps, Span<double> counters)
    {
        Node[] nodes = state.Nodes;
        for (long step = 0; step < steps; step++)
        {
            for (int here = 0; here < nodes.Length; here++)
            {
                ref Node node = ref nodes[here];
                Receive(here, ref node);
                switches.Route(here);
                if (node.Processor.Length > 0)
                {
                    ServeProcessor(here, ref node);
                }

                if (node.Memory.Length > 0)
                {
                    ServeMemory(ref node);
                }
            }

            state.EndCycle();
        }

        layout.Collect(nodes, steps, counters);
    }

    /// <summary>
    /// Packets that end here, and those that the processor and the memory have just finished, join their queues in
    /// random order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Receive(int here, ref Node node)
    {
        int count = 0;
        for (int input = 0; input < state.Radix; input++)
        {
            ref int id = ref state.Arriving(here, input);
            if (id != None && state.Requests[id].Target == here)
            {
                Accept(ref id, ref count);
            }
        }

        Accept(ref node.Issued, ref count);
        Accept(ref node.Answered, ref count);
        Span<int> joining = received.AsSpan(0, count);
        if (count > 1)
        {
            state.Random.Shuffle(joining);
        }

        foreach (int id in joining)
        {
            ref Request request = ref state.Requests[id];
            if (request.Target != here)
            {
                state.Append(ref node.Injection, id);
            }
            else if (request.IsReply)
            {
                state.Append(ref node.Processor, id);
                node.Sums.Replies++;
                node.Sums.ResponseTime += state.Cycle - request.IssuedAt;
            }
            else
            {
                state.Append(ref node.Memory, id);
            }
        }
    }

    /// <summary>Moves what a place holds, if anything, to those received.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Accept(ref int place, ref int count)
    {
        received[count] = place;
        count += place == None ? 0 : 1;
        place = None;
    }

    /// <summary>A busy processor issues a request with chance 1 / its mean time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ServeProcessor(int here, ref Node node)
    {
        node.Sums.BusyProcessor++;
        if (state.Random.NextDouble() * network.ProcessorTime < 1)
        {
            node.Issued = state.Take(ref node.Processor, state.Cycle + 1, ref node.Sums.InProcessor);
            ref Request request = ref state.Requests[node.Issued];
            request.Target = DrawMemory(here);
            request.IsReply = false;
            request.IssuedAt = state.Cycle + 1;
        }
    }

    /// <summary>A busy memory answers after its fixed time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ServeMemory(ref Node node)
    {
        node.Sums.BusyMemory++;
        node.Served++;
        if (node.Served == network.MemoryTime)
        {
            node.Answered = state.Take(ref node.Memory, state.Cycle + 1, ref node.Sums.InMemory);
            node.Served = 0;
            ref Request request = ref state.Requests[node.Answered];
            request.Target = request.Owner;
            request.IsReply = true;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int DrawMemory(int processor)
    {
        ref RandomStream random = ref state.Random;
        if (network.Matrix is { } matrix)
        {
            return matrix.Draw(processor, ref random);
        }

        if (network.HotSpot is not { } hot)
        {
            return random.Below(state.Nodes.Length);
        }

        return random.NextDouble() < hot ? 0 : 1 + random.Below(state.Nodes.Length - 1);
    }
}
