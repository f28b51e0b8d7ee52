using System.Runtime.CompilerServices;
using Multistage.Sampling;

namespace Multistage.Deflection.Simulation;

/// <summary>Where every request of a simulated loop is, and the moves that take one from place to place.</summary>
internal sealed class LoopState
{
    /// <summary>In place of a request's number.</summary>
    public const int None = -1;

    private readonly ShuffleLoop loop;

    // By node and input: what arrives in this cycle, and in the next.
    private int[] arriving;
    private int[] leaving;
    private RandomStream random;

    /// <summary>Every request starts at its processor.</summary>
    public LoopState(DeflectionNetwork network, RandomStream random)
    {
        this.random = random;
        loop = network.Loop;
        Nodes = new Node[loop.Nodes];
        for (int node = 0; node < Nodes.Length; node++)
        {
            Nodes[node] = new Node
            {
                Next = loop.Next(node, 0),
                InputOfNext = loop.InputOfNext(node),
                Issued = None,
                Answered = None,
            };
        }

        arriving = new int[Radix * loop.Nodes];
        leaving = new int[Radix * loop.Nodes];
        Array.Fill(arriving, None);
        Array.Fill(leaving, None);
        Requests = new Request[loop.Nodes * network.Outstanding];
        for (int id = 0; id < Requests.Length; id++)
        {
            int owner = id / network.Outstanding;
            Requests[id].Owner = owner;
            if (!network.IsIdle(owner))
            {
                Append(ref Nodes[owner].Processor, id);
            }
        }
    }

    public Node[] Nodes { get; }

    public Request[] Requests { get; }

    public long Cycle { get; private set; }

    public int Radix => loop.Radix;

    public ref RandomStream Random => ref random;

    public void EndCycle()
    {
        (arriving, leaving) = (leaving, arriving);
        Array.Fill(leaving, None);
        Cycle++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref int Arriving(int here, int input) => ref arriving[(Radix * here) + input];

    /// <summary>The ports lead to the same input of neighbouring nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref int Leaving(int here, int port)
    {
        ref Node node = ref Nodes[here];
        return ref leaving[(Radix * (node.Next + port)) + node.InputOfNext];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PreferredPort(int id) => loop.PortAt(Requests[id].Distance, Requests[id].Target);

    /// <summary>Takes the head of the injection queue, if there is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Inject(int here)
    {
        ref Node node = ref Nodes[here];
        if (node.Injection.Length == 0)
        {
            return None;
        }

        int id = Take(ref node.Injection, Cycle, ref node.Sums.InInjection);
        Requests[id].Distance = loop.Distance(here, Requests[id].Target);
        return id;
    }

    /// <summary>Any hop but a deflection brings a packet one nearer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Send(int here, int id, int port, int preferred)
    {
        ref Node node = ref Nodes[here];
        ref Request request = ref Requests[id];
        Leaving(here, port) = id;
        node.Sums.Hops++;
        node.Sums.Directed += preferred == ShuffleLoop.EitherPort ? 0 : 1;
        request.Distance--;
        if (preferred != port & preferred != ShuffleLoop.EitherPort)
        {
            node.Sums.Deflected++;
            request.Distance = loop.Distance(node.Next + port, request.Target);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(ref Line line, int id)
    {
        Requests[id].JoinedAt = Cycle;
        if (line.Length == 0)
        {
            line.Head = id;
        }
        else
        {
            Requests[line.Tail].Next = id;
        }

        line.Tail = id;
        line.Length++;
    }

    /// <summary>
    /// Removes the head of a line, and adds the cycles that it was there to <paramref name="spent"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Take(ref Line line, long now, ref long spent)
    {
        int id = line.Head;
        spent += now - Requests[id].JoinedAt;
        line.Head = Requests[id].Next;
        line.Length--;
        return id;
    }

    /// <summary>A queue of requests, linked through <see cref="Request.Next"/>.</summary>
    public struct Line
    {
        public int Head;
        public int Tail;
        public int Length;
    }

    public struct Node
    {
        public Line Processor;
        public Line Memory;
        public Line Injection;

        // Where port 0 leads.
        public int Next;
        public int InputOfNext;

        // What the processor and the memory have just finished.
        public int Issued;
        public int Answered;

        // The cycles that the memory has given its first request.
        public int Served;

        public NodeSums Sums;
    }

    public struct Request
    {
        public long IssuedAt;
        public long JoinedAt;
        public int Owner;
        public int Target;
        public int Next;

        // The fewest hops to the target, while it is in the network.
        public int Distance;
        public bool IsReply;
    }
}
