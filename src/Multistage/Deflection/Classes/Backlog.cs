namespace Multistage.Deflection.Classes;

/// <summary>
/// Shares out, at a root, the packets that wait to enter the network, by each node's <see cref="InjectionQueue"/>. The
/// paper's equations have their number about right, since the customers must be somewhere, but not their places.
/// Throughputs and response times stay as they are.
/// </summary>
internal sealed class Backlog
{
    // Eq 22 fills the busiest port to the brim, which no switch does.
    private const double FewestIdlePorts = 1e-3;

    // Beyond this logarithm of the crowding the queues only grow in proportion.
    private const double MostCrowding = 30;

    // The share of the waiting at memories that may go to the injection queues: about the error of eq 7.
    private const double MostMoved = 0.1;

    private readonly DeflectionNetwork network;
    private readonly NodePoint[] nodes;
    private readonly InjectionQueue[] queues;
    private readonly double[] idlePorts;

    public Backlog(DeflectionNetwork network, NodePoint[] nodes)
    {
        this.network = network;
        this.nodes = nodes;
        queues = [.. nodes.Select(QueueAt)];
        idlePorts = Array.ConvertAll(nodes, node => Math.Max(FewestIdlePorts, network.Radix * (1 - node.Busy.Port)));
    }

    public NodePoint[] Shared()
    {
        double backlog = nodes.Sum(node => node.InjectionQueue);
        double[] lengths = Lengths(crowding: 0);
        if (lengths.Sum() < backlog)
        {
            lengths = Lengths(CrowdingFor(backlog));
        }

        double wanted = lengths.Sum();
        if (wanted == 0)
        {
            return nodes;
        }

        // Where a full memory holds most customers, those that eq 13 misses are counted at that memory.
        double atMemories = queues.Sum(queue => queue.Waiting);
        double moved = network.IsUniform ? 0 : Math.Clamp(wanted - backlog, 0, MostMoved * atMemories);
        return [.. nodes.Select(WithShare)];

        NodePoint WithShare(NodePoint node, int i) =>
            node with
            {
                InjectionQueue = (backlog + moved) * (lengths[i] / wanted),
                MemoryQueue = node.MemoryQueue - (moved > 0 ? moved * (queues[i].Waiting / atMemories) : 0),
            };
    }

    private InjectionQueue QueueAt(NodePoint node, int number)
    {
        double local = node.Throughput * network.Chance(number, number);
        return new InjectionQueue(
            network.Radix,
            Requests: Math.Clamp(node.Throughput - local, 0, 1),
            Replies: Math.Clamp((node.Busy.Memory / network.MemoryTime) - local, 0, 1),
            Waiting: Math.Max(0, node.MemoryQueue - node.Busy.Memory)
        );
    }

    /// <summary>
    /// With e^crowding times fewer idle ports. As they get rare they also even out, since an idle link then travels far
    /// before a packet takes it.
    /// </summary>
    private double[] Lengths(double crowding)
    {
        double kept = Math.Exp(-crowding);
        double mean = idlePorts.Average();
        return [.. queues.Zip(idlePorts, (queue, own) => queue.Mean(kept * double.Lerp(mean, own, kept)))];
    }

    /// <summary>By bisection.</summary>
    private double CrowdingFor(double backlog)
    {
        const int Halvings = 40;
        double low = 0;
        double high = MostCrowding;
        for (int i = 0; i < Halvings; i++)
        {
            double middle = (low + high) / 2;
            (low, high) = Lengths(middle).Sum() < backlog ? (middle, high) : (low, middle);
        }

        return high;
    }
}
