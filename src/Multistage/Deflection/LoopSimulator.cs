using System.Runtime.CompilerServices;
using Multistage.Sampling;

namespace Multistage.Deflection;

/// <summary>
/// The shuffle loop, cycle by cycle. What finishes a hop or a service in one cycle starts the next thing in the
/// following one. Every request starts at its processor. A step is one cycle of the whole network.
/// </summary>
internal sealed class LoopSimulator : ISteadySimulator
{
    private const int None = -1;

    private readonly DeflectionNetwork network;
    private readonly ShuffleLoop loop;
    private readonly Node[] nodes;
    private readonly Request[] requests;

    // By node and port; empty where packets are deflected.
    private readonly Line[] portQueues;

    // By node and input: what arrives in this cycle, and in the next.
    private int[] arriving,
        leaving;
    private long cycle;
    private RandomStream random;

    public LoopSimulator(DeflectionNetwork network, RandomStream random)
    {
        (this.network, this.random, loop) = (network, random, network.Loop);
        nodes =
        [
            .. Enumerable
                .Range(0, loop.Nodes)
                .Select(node => new Node
                {
                    Link = (2 * loop.Next(node, 0)) + loop.InputOfNext(node),
                    Issued = None,
                    Answered = None,
                }),
        ];
        (arriving, leaving) = ([.. Enumerable.Repeat(None, 2 * loop.Nodes)], new int[2 * loop.Nodes]);
        portQueues = new Line[network.HasPortQueues ? 2 * loop.Nodes : 0];
        requests = new Request[loop.Nodes * network.Outstanding];
        for (int id = 0; id < requests.Length; id++)
        {
            requests[id].Owner = id / network.Outstanding;
            Append(ref nodes[requests[id].Owner].Processor, id);
        }
    }

    /// <summary>
    /// The sums that are kept. Those from <see cref="InProcessors"/> on are of cycles that requests spent somewhere.
    /// </summary>
    public enum Counter
    {
        Cycles,
        Replies,
        ResponseTime,
        BusyProcessors,
        BusyMemories,
        BusyHotMemory,
        InProcessors,
        InInjection,
        InHotInjection,
        InPorts,
        InMemories,
        InHotMemory,

        /// <summary>
        /// Waits before a hop. Kept only if ports have queues, so the records of one network never fit the other.
        /// </summary>
        InPortQueues,
    }

    /// <summary>How many of the sums are kept for this network.</summary>
    public static int Counters(DeflectionNetwork network) =>
        1 + (int)(network.HasPortQueues ? Counter.InPortQueues : Counter.InHotMemory);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(long steps, Span<double> counters)
    {
        for (long end = cycle + steps; cycle < end; cycle++)
        {
            Array.Fill(leaving, None);
            for (int node = 0; node < nodes.Length; node++)
            {
                Receive(node, counters);
                if (portQueues.Length == 0)
                {
                    Route(node, counters);
                }
                else
                {
                    JoinPortQueues(node, counters);
                    SendFromPortQueues(node, counters);
                }

                Serve(node, counters);
            }

            (arriving, leaving) = (leaving, arriving);
        }

        counters[(int)Counter.Cycles] += steps;
    }

    /// <summary>
    /// Packets that end here, and those that the processor and the memory have just finished, join their queues in
    /// random order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Receive(int here, Span<double> counters)
    {
        ref Node node = ref nodes[here];
        Span<int> joining = [None, None, None, None];
        int count = 0;
        foreach (ref int id in arriving.AsSpan(2 * here, 2))
        {
            if (id != None && requests[id].Target == here)
            {
                (joining[count++], id) = (id, None);
            }
        }

        foreach (int id in (ReadOnlySpan<int>)[node.Issued, node.Answered])
        {
            joining[count] = id;
            count += id == None ? 0 : 1;
        }

        (node.Issued, node.Answered) = (None, None);
        random.Shuffle(joining[..count]);
        foreach (int id in joining[..count])
        {
            ref Request request = ref requests[id];
            Append(
                ref request.Target != here
                    ? ref node.Injection
                    : ref request.IsReply ? ref node.Processor : ref node.Memory,
                id
            );
            if (request.Target == here && request.IsReply)
            {
                counters[(int)Counter.Replies]++;
                counters[(int)Counter.ResponseTime] += cycle - request.IssuedAt;
            }
        }
    }

    /// <summary>
    /// Packets in transit choose first, by a coin if both want one port. Free ports then go to the injection queue.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Route(int here, Span<double> counters)
    {
        ref Node node = ref nodes[here];
        ulong coins = random.NextUInt64();
        (int first, int second) = (
            arriving[(2 * here) + (int)(coins & 1)],
            arriving[(2 * here) + 1 - (int)(coins & 1)]
        );
        (first, second) = first == None ? (second, None) : (first, second);
        first = first != None ? first : Inject(here, counters);
        if (first == None)
        {
            return;
        }

        // Giving way is between two packets in transit; one that is being injected takes what is left.
        bool givesWay = network.GiveWay && second != None;
        second = second != None ? second : Inject(here, counters);
        int port = loop.PreferredPort(here, requests[first].Target);
        if (port < 0)
        {
            int rival = givesWay ? loop.PreferredPort(here, requests[second].Target) : None;
            port = rival >= 0 ? 1 - rival : (int)(coins >> 1) & 1;
        }

        // The two outputs lead to neighbouring nodes.
        (leaving[node.Link + (2 * port)], leaving[node.Link + (2 * (1 - port))]) = (first, second);
        counters[(int)Counter.InPorts] += second == None ? 1 : 2;
    }

    /// <summary>
    /// Packets in transit and new ones, in random order, join the queue of their right port, or of one picked by a
    /// coin.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void JoinPortQueues(int here, Span<double> counters)
    {
        // A node makes at most two packets in a cycle, so this empties its injection queue.
        Span<int> joining =
        [
            arriving[2 * here],
            arriving[(2 * here) + 1],
            Inject(here, counters),
            Inject(here, counters),
        ];
        int count = 0;
        foreach (int id in joining)
        {
            joining[count] = id;
            count += id == None ? 0 : 1;
        }

        random.Shuffle(joining[..count]);
        foreach (int id in joining[..count])
        {
            int preferred = loop.PreferredPort(here, requests[id].Target);
            int port = preferred >= 0 ? preferred : random.Below(2);
            Append(ref portQueues[(2 * here) + port], id);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SendFromPortQueues(int here, Span<double> counters)
    {
        for (int port = 0; port < 2; port++)
        {
            ref Line queue = ref portQueues[(2 * here) + port];
            if (queue.Length > 0)
            {
                leaving[nodes[here].Link + (2 * port)] = Take(
                    ref queue,
                    cycle,
                    ref counters[(int)Counter.InPortQueues]
                );
                counters[(int)Counter.InPorts]++;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Inject(int here, Span<double> counters) =>
        nodes[here].Injection.Length == 0
            ? None
            : Take(
                ref nodes[here].Injection,
                cycle,
                ref counters[(int)(here == 0 ? Counter.InHotInjection : Counter.InInjection)]
            );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Serve(int here, Span<double> counters)
    {
        ref Node node = ref nodes[here];
        if (node.Processor.Length > 0)
        {
            counters[(int)Counter.BusyProcessors]++;
            if (random.NextDouble() * network.ProcessorTime < 1)
            {
                ref Request request = ref requests[
                    node.Issued = Take(ref node.Processor, cycle + 1, ref counters[(int)Counter.InProcessors])
                ];
                request.Target =
                    network.HotSpot is not { } hot ? random.Below(nodes.Length)
                    : random.NextDouble() < hot ? 0
                    : 1 + random.Below(nodes.Length - 1);
                (request.IsReply, request.IssuedAt) = (false, cycle + 1);
            }
        }

        if (node.Memory.Length > 0)
        {
            counters[(int)(here == 0 ? Counter.BusyHotMemory : Counter.BusyMemories)]++;
            if (++node.Served == network.MemoryTime)
            {
                ref Request request = ref requests[
                    node.Answered = Take(
                        ref node.Memory,
                        cycle + 1,
                        ref counters[(int)(here == 0 ? Counter.InHotMemory : Counter.InMemories)]
                    )
                ];
                (request.Target, request.IsReply, node.Served) = (request.Owner, true, 0);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Append(ref Line line, int id)
    {
        requests[id].JoinedAt = cycle;
        (line.Length++ == 0 ? ref line.Head : ref requests[line.Tail].Next) = id;
        line.Tail = id;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Take(ref Line line, long now, ref double spent)
    {
        int id = line.Head;
        spent += now - requests[id].JoinedAt;
        (line.Head, line.Length) = (requests[id].Next, line.Length - 1);
        return id;
    }

    private struct Line
    {
        public int Head,
            Tail,
            Length;
    }

    private struct Node
    {
        public Line Processor,
            Memory,
            Injection;

        // Where port 0 leads; what the processor and the memory have just finished; the cycles that the memory has
        // given its first request.
        public int Link,
            Issued,
            Answered,
            Served;
    }

    private struct Request
    {
        public long IssuedAt,
            JoinedAt;
        public int Owner,
            Target,
            Next;
        public bool IsReply;
    }
}
