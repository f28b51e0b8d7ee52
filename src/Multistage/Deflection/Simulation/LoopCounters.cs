using Multistage.Sharding;

namespace Multistage.Deflection.Simulation;

/// <summary>
/// The sums of the whole loop. Those from <see cref="InProcessors"/> on are of cycles that requests spent somewhere.
/// </summary>
internal enum Counter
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

/// <summary>The sums of one node, in the order of <see cref="NodeSums"/>.</summary>
internal enum NodeCounter
{
    Replies,
    ResponseTime,
    BusyProcessor,
    BusyMemory,
    InProcessor,
    InInjection,
    InMemory,
    InPortQueues,
    Hops,
    Directed,
    Deflected,
}

/// <summary>What a node has counted since its sums were last collected.</summary>
internal struct NodeSums
{
    public long Replies;
    public long ResponseTime;
    public long BusyProcessor;
    public long BusyMemory;
    public long InProcessor;
    public long InInjection;
    public long InMemory;
    public long InPortQueues;
    public long Hops;

    // The hops of packets that had one right port, and those of them that took another.
    public long Directed;
    public long Deflected;
}

/// <summary>
/// Lays out a batch's counters: the loop's sums, then minus the cycles in which nodes were counted, then each node's.
/// Release 1 recorded only the first part, and what followed it was never negative.
/// </summary>
internal sealed class LoopCounters(DeflectionNetwork network)
{
    /// <summary>Every batch holds the sums of all nodes, so a larger loop does without them.</summary>
    public const int MostListedNodes = 2048;

    // It has sums of its own, even if traffic is uniform.
    private const int HotNode = 0;
    private const int PerNode = 1 + (int)NodeCounter.Deflected;

    private readonly int ofLoop = 1 + (int)(network.HasPortQueues ? Counter.InPortQueues : Counter.InHotMemory);

    public bool ListsNodes { get; } = network.Loop.Nodes <= MostListedNodes;

    public int Count => ListsNodes ? StartOf(network.Loop.Nodes) : ofLoop;

    public double NodeCycles(double[] counters) => -counters[ofLoop];

    public Func<double[], double> Of(int node, NodeCounter which)
    {
        int place = StartOf(node) + (int)which;
        return counters => counters[place];
    }

    /// <summary>One batch of a shard of any release.</summary>
    public double[] Read(UnitReader record)
    {
        double[] sums = record.Floats(ofLoop);
        int rest = Count - ofLoop;
        return [.. sums, .. record.NextIsNegative ? record.Floats(rest) : new double[rest]];
    }

    /// <summary>Moves what the nodes counted in some cycles to the counters.</summary>
    public void Collect(LoopState.Node[] nodes, long cycles, Span<double> counters)
    {
        counters[(int)Counter.Cycles] += cycles;
        if (ListsNodes)
        {
            counters[ofLoop] -= cycles;
        }

        for (int node = 0; node < nodes.Length; node++)
        {
            AddToLoop(nodes[node].Sums, isHot: node == HotNode, counters);
            if (ListsNodes)
            {
                AddToNode(nodes[node].Sums, counters[StartOf(node)..]);
            }

            nodes[node].Sums = default;
        }
    }

    private static void AddToNode(in NodeSums sums, Span<double> own)
    {
        own[(int)NodeCounter.Replies] += sums.Replies;
        own[(int)NodeCounter.ResponseTime] += sums.ResponseTime;
        own[(int)NodeCounter.BusyProcessor] += sums.BusyProcessor;
        own[(int)NodeCounter.BusyMemory] += sums.BusyMemory;
        own[(int)NodeCounter.InProcessor] += sums.InProcessor;
        own[(int)NodeCounter.InInjection] += sums.InInjection;
        own[(int)NodeCounter.InMemory] += sums.InMemory;
        own[(int)NodeCounter.InPortQueues] += sums.InPortQueues;
        own[(int)NodeCounter.Hops] += sums.Hops;
        own[(int)NodeCounter.Directed] += sums.Directed;
        own[(int)NodeCounter.Deflected] += sums.Deflected;
    }

    private void AddToLoop(in NodeSums sums, bool isHot, Span<double> counters)
    {
        counters[(int)Counter.Replies] += sums.Replies;
        counters[(int)Counter.ResponseTime] += sums.ResponseTime;
        counters[(int)Counter.BusyProcessors] += sums.BusyProcessor;
        counters[(int)Counter.InProcessors] += sums.InProcessor;
        counters[(int)Counter.InPorts] += sums.Hops;
        counters[(int)(isHot ? Counter.BusyHotMemory : Counter.BusyMemories)] += sums.BusyMemory;
        counters[(int)(isHot ? Counter.InHotInjection : Counter.InInjection)] += sums.InInjection;
        counters[(int)(isHot ? Counter.InHotMemory : Counter.InMemories)] += sums.InMemory;
        if (network.HasPortQueues)
        {
            counters[(int)Counter.InPortQueues] += sums.InPortQueues;
        }
    }

    private int StartOf(int node) => ofLoop + 1 + (node * PerNode);
}
