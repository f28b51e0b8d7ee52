using Multistage.Sampling;

namespace Multistage.Deflection.Simulation;

/// <summary>
/// Reads each node's results from a finished run. They have no say in its length, since among so many some would
/// always look unsettled.
/// </summary>
/// <param name="network">What was simulated.</param>
/// <param name="run">Its batches.</param>
/// <param name="hops">Those of a round, which size the burst that an interval allows for.</param>
internal sealed class NodeEstimator(DeflectionNetwork network, BatchMeans run, double hops)
{
    private readonly LoopCounters layout = new(network);

    /// <summary>Why there are no results by node, or null.</summary>
    public string? Obstacle()
    {
        if (!layout.ListsNodes)
        {
            return $"A simulation lists the nodes of a loop only up to {LoopCounters.MostListedNodes} of them.";
        }

        bool hasAllCycles = run.Total(layout.NodeCycles) == run.Total(counters => counters[(int)Counter.Cycles]);
        return hasAllCycles ? null : "These shards are from a release that counted nothing by node.";
    }

    public NodeLoad Of(int node)
    {
        Func<double[], double> cycles = layout.NodeCycles;
        Func<double[], double> replies = layout.Of(node, NodeCounter.Replies);
        Func<double[], double> directed = layout.Of(node, NodeCounter.Directed);
        bool isIdle = network.IsIdle(node);
        bool deflects = !network.HasPortQueues;
        double round = hops + network.MemoryTime;
        Measure deflection = Share(NodeCounter.Deflected, directed, burst: 1).AtItsLeastIf(!deflects);
        return new NodeLoad(
            NodeLoad.NameOf(node),
            Throughput: Read(Mean(NodeCounter.Replies, cycles, burst: 1).AtItsLeastIf(isIdle)),
            ResponseTime: run.Total(replies) > 0 ? Read(Mean(NodeCounter.ResponseTime, replies, round)) : null,
            ProcessorQueue: Read(Mean(NodeCounter.InProcessor, cycles, network.ProcessorTime).AtItsLeastIf(isIdle)),
            InjectionQueue: Read(Mean(NodeCounter.InInjection, cycles, burst: 1).AtItsLeastIf(!deflects)),
            MemoryQueue: Read(Mean(NodeCounter.InMemory, cycles, network.MemoryTime)),
            ProcessorUtilization: Read(
                Share(NodeCounter.BusyProcessor, cycles, network.ProcessorTime).AtItsLeastIf(isIdle)
            ),
            MemoryUtilization: Read(Share(NodeCounter.BusyMemory, cycles, network.MemoryTime)),
            PortUtilization: Read(Share(NodeCounter.Hops, counters => network.Radix * cycles(counters), burst: 1)),
            Visits: Read(Mean(NodeCounter.Hops, counters => counters[(int)Counter.Replies], burst: 1)),
            Deflection: run.Total(directed) > 0 ? Read(deflection) : null
        )
        {
            PortQueues = deflects ? null : Read(Mean(NodeCounter.InPortQueues, cycles, burst: 1)),
        };

        Measure Mean(NodeCounter top, Func<double[], double> bottom, double burst) =>
            new("nodes", layout.Of(node, top), bottom, burst);

        Measure Share(NodeCounter top, Func<double[], double> bottom, double burst) =>
            Measure.Proportion("nodes", layout.Of(node, top), bottom, burst);
    }

    private Quantity Read(Measure measure) => run.Unjudged(measure).Quantity;
}
