using System.Runtime.CompilerServices;
using Multistage.Sampling;

namespace Multistage.Deflection;

/// <summary>
/// The shuffle loop, cycle by cycle. What finishes a hop or a service in one cycle starts the next thing in the
/// following one. Every request starts at its processor. A step is one cycle of the whole network.
/// </summary>
internal sealed class LoopSimulator : ISteadySimulator
{
    // In place of a request's number.
    private const int None = -1;

    // It has sums of its own, even if traffic is uniform.
    private const int HotNode = 0;

    private readonly DeflectionNetwork network;
    private readonly ShuffleLoop loop;
    private readonly Node[] nodes;
    private readonly Request[] requests;

    // By node and port; empty where packets are deflected.
    private readonly Line[] portQueues;

    // By node and input: what arrives in this cycle, and in the next.
    private int[] arriving;
    private int[] leaving;
    private long cycle;
    private RandomStream random;

    public LoopSimulator(DeflectionNetwork network, RandomStream random)
    {
        this.network = network;
        this.random = random;
        loop = network.Loop;
        nodes = new Node[loop.Nodes];
        for (int node = 0; node < nodes.Length; node++)
        {
            int link = (2 * loop.Next(node, 0)) + loop.InputOfNext(node);
            nodes[node] = new Node
            {
                Link = link,
                Issued = None,
                Answered = None,
            };
        }

        arriving = new int[2 * loop.Nodes];
        leaving = new int[2 * loop.Nodes];
        Array.Fill(arriving, None);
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

    /// <summary>Drops the entries that are <see cref="None"/>, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<int> Present(Span<int> ids)
    {
        int count = 0;
        foreach (int id in ids)
        {
            ids[count] = id;
            count += id == None ? 0 : 1;
        }

        return ids[..count];
    }

    /// <summary>
    /// Packets that end here, and those that the processor and the memory have just finished, join their queues in
    /// random order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Receive(int here, Span<double> counters)
    {
        ref Node node = ref nodes[here];
        Span<int> joining = Present([Deliver(here, 0), Deliver(here, 1), node.Issued, node.Answered]);
        node.Issued = None;
        node.Answered = None;
        random.Shuffle(joining);
        foreach (int id in joining)
        {
            ref Request request = ref requests[id];
            if (request.Target != here)
            {
                Append(ref node.Injection, id);
            }
            else if (request.IsReply)
            {
                Append(ref node.Processor, id);
                counters[(int)Counter.Replies]++;
                counters[(int)Counter.ResponseTime] += cycle - request.IssuedAt;
            }
            else
            {
                Append(ref node.Memory, id);
            }
        }
    }

    /// <summary>Takes the packet at an input out of the network, if it ends here.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Deliver(int here, int input)
    {
        int id = Arriving(here, input);
        if (id == None || requests[id].Target != here)
        {
            return None;
        }

        Arriving(here, input) = None;
        return id;
    }

    /// <summary>
    /// Packets in transit choose first, by a coin if both want one port. Free ports then go to the injection queue.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Route(int here, Span<double> counters)
    {
        ulong coins = random.NextUInt64();
        int luckyInput = (int)(coins & 1);
        int luckyPort = (int)(coins >> 1) & 1;
        int first = Arriving(here, luckyInput);
        int second = Arriving(here, 1 - luckyInput);
        if (first == None)
        {
            first = second == None ? Inject(here, counters) : second;
            second = None;
        }

        if (first == None)
        {
            return;
        }

        // Giving way is between two packets in transit; one that is being injected takes what is left.
        bool givesWay = network.GiveWay && second != None;
        if (second == None)
        {
            second = Inject(here, counters);
        }

        int port = PreferredPort(here, first);
        if (port == ShuffleLoop.EitherPort)
        {
            int rivalsPort = givesWay ? PreferredPort(here, second) : ShuffleLoop.EitherPort;
            port = rivalsPort == ShuffleLoop.EitherPort ? luckyPort : 1 - rivalsPort;
        }

        Leaving(here, port) = first;
        Leaving(here, 1 - port) = second;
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
        Span<int> packets = [Arriving(here, 0), Arriving(here, 1), Inject(here, counters), Inject(here, counters)];
        Span<int> joining = Present(packets);
        random.Shuffle(joining);
        foreach (int id in joining)
        {
            int preferred = PreferredPort(here, id);
            int port = preferred == ShuffleLoop.EitherPort ? random.Below(2) : preferred;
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
                Leaving(here, port) = Take(ref queue, cycle, ref counters[(int)Counter.InPortQueues]);
                counters[(int)Counter.InPorts]++;
            }
        }
    }

    /// <summary>Takes the head of the injection queue, if there is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Inject(int here, Span<double> counters)
    {
        ref Line queue = ref nodes[here].Injection;
        if (queue.Length == 0)
        {
            return None;
        }

        Counter spent = here == HotNode ? Counter.InHotInjection : Counter.InInjection;
        return Take(ref queue, cycle, ref counters[(int)spent]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Serve(int here, Span<double> counters)
    {
        ref Node node = ref nodes[here];
        if (node.Processor.Length > 0)
        {
            ServeProcessor(ref node, counters);
        }

        if (node.Memory.Length > 0)
        {
            ServeMemory(ref node, isHot: here == HotNode, counters);
        }
    }

    /// <summary>A busy processor issues a request with chance 1 / its mean time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ServeProcessor(ref Node node, Span<double> counters)
    {
        counters[(int)Counter.BusyProcessors]++;
        if (random.NextDouble() * network.ProcessorTime < 1)
        {
            node.Issued = Take(ref node.Processor, cycle + 1, ref counters[(int)Counter.InProcessors]);
            ref Request request = ref requests[node.Issued];
            request.Target = DrawMemory();
            request.IsReply = false;
            request.IssuedAt = cycle + 1;
        }
    }

    /// <summary>A busy memory answers after its fixed time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ServeMemory(ref Node node, bool isHot, Span<double> counters)
    {
        Counter busy = isHot ? Counter.BusyHotMemory : Counter.BusyMemories;
        counters[(int)busy]++;
        node.Served++;
        if (node.Served == network.MemoryTime)
        {
            Counter spent = isHot ? Counter.InHotMemory : Counter.InMemories;
            node.Answered = Take(ref node.Memory, cycle + 1, ref counters[(int)spent]);
            node.Served = 0;
            ref Request request = ref requests[node.Answered];
            request.Target = request.Owner;
            request.IsReply = true;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int DrawMemory()
    {
        if (network.HotSpot is not { } hot)
        {
            return random.Below(nodes.Length);
        }

        return random.NextDouble() < hot ? HotNode : 1 + random.Below(nodes.Length - 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PreferredPort(int here, int id) => loop.PreferredPort(here, requests[id].Target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int Arriving(int here, int input) => ref arriving[(2 * here) + input];

    /// <summary>The two ports lead to the same input of neighbouring nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int Leaving(int here, int port) => ref leaving[nodes[here].Link + (2 * port)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Append(ref Line line, int id)
    {
        requests[id].JoinedAt = cycle;
        if (line.Length == 0)
        {
            line.Head = id;
        }
        else
        {
            requests[line.Tail].Next = id;
        }

        line.Tail = id;
        line.Length++;
    }

    /// <summary>
    /// Removes the head of a line, and adds the cycles that it was there to <paramref name="spent"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Take(ref Line line, long now, ref double spent)
    {
        int id = line.Head;
        spent += now - requests[id].JoinedAt;
        line.Head = requests[id].Next;
        line.Length--;
        return id;
    }

    /// <summary>A queue of requests, linked through <see cref="Request.Next"/>.</summary>
    private struct Line
    {
        public int Head;
        public int Tail;
        public int Length;
    }

    private struct Node
    {
        public Line Processor;
        public Line Memory;
        public Line Injection;

        // The input that port 0 leads to.
        public int Link;

        // What the processor and the memory have just finished.
        public int Issued;
        public int Answered;

        // The cycles that the memory has given its first request.
        public int Served;
    }

    private struct Request
    {
        public long IssuedAt;
        public long JoinedAt;
        public int Owner;
        public int Target;
        public int Next;
        public bool IsReply;
    }
}
