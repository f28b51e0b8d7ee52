namespace Multistage.Deflection.Classes;

/// <summary>
/// Turns the rounds of the classes, at a root of the equations, into the figures of the nodes and the whole network.
/// </summary>
internal sealed class ClassResults(ClassLayout layout, DeflectionVariant variant)
{
    private readonly DeflectionNetwork network = layout.Network;
    private readonly MemoryBound memories = new(layout);

    private bool Deflects => variant != DeflectionVariant.NoDeflection;

    /// <summary>
    /// The refined variant's bounds are imposed here, on the root. Within the iteration, the least overload of a
    /// processor would draw the whole backlog out of a saturated network.
    /// </summary>
    public OperatingPoint Of(Round[] rounds, double busiestPort)
    {
        if (variant == DeflectionVariant.Refined)
        {
            Round[] withinProcessors = Array.ConvertAll(rounds, round => round.WithinProcessor(network));
            rounds = memories.Impose(withinProcessors);
            busiestPort *= LeastSlowing(withinProcessors, rounds);
        }

        NodePoint[] nodes = Nodes(rounds);
        if (variant == DeflectionVariant.Refined && !layout.IsSymmetric)
        {
            nodes = new Backlog(network, nodes).Shared();
        }

        var peaks = new PeakUtilization(
            nodes.Max(node => node.Busy.Processor),
            busiestPort,
            nodes.Max(node => node.Busy.Memory)
        );
        return Means(rounds, nodes, peaks);
    }

    /// <summary>The greatest share of its rate that a class keeps.</summary>
    private static double LeastSlowing(Round[] before, Round[] after) =>
        before.Zip(after, (free, held) => free.Rate > 0 ? held.Rate / free.Rate : 0).Max();

    /// <summary>Of all processors, whether each has a class of its own or one class stands for all.</summary>
    private double Throughput(Round[] rounds) => rounds.Sum(round => round.Rate) * layout.Nodes / layout.Classes;

    private NodePoint[] Nodes(Round[] rounds)
    {
        double throughput = Throughput(rounds);
        double[] visits = PerRequest(rounds, round => round.Hops);
        double[] atSwitch = PerRequest(rounds, round => round.Switches);
        double[] atMemory = PerRequest(rounds, round => round.Memories);
        double[] directed = PerRequest(rounds, round => round.Directed);
        double[] deflected = PerRequest(rounds, round => round.Deflected);
        double[] busyMemory = memories.Utilizations(rounds);
        NodePoint[] solved = [.. rounds.Select(Node)];
        return [.. Enumerable.Range(0, layout.Nodes).Select(Named)];

        NodePoint Named(int node) => solved[node % layout.Classes] with { Name = NodeLoad.NameOf(node) };

        NodePoint Node(Round own, int node) =>
            new(NodeLoad.NameOf(node))
            {
                Throughput = own.Rate,
                ResponseTime = network.IsIdle(node) ? null : own.ResponseTime,
                ProcessorQueue = own.Rate * own.Processor,
                InjectionQueue = Deflects ? throughput * atSwitch[node] : 0,
                MemoryQueue = throughput * atMemory[node],
                Busy = new(
                    own.Rate * network.ProcessorTime,
                    throughput * visits[node] / layout.Radix,
                    busyMemory[node]
                ),
                Visits = visits[node],
                Deflection = directed[node] > 0 ? deflected[node] / directed[node] : null,
                PortQueues = Deflects ? null : throughput * atSwitch[node],
            };
    }

    /// <summary>
    /// By node, or once if all are alike: a mean over all requests, so each class counts by its rate.
    /// </summary>
    private double[] PerRequest(Round[] rounds, Func<Round, double[]> byNode)
    {
        double allRates = Throughput(rounds);
        double[] table = [.. rounds.SelectMany(round => byNode(round).Select(value => round.Rate / allRates * value))];
        return layout.Totals(table, 1);
    }

    private OperatingPoint Means(Round[] rounds, NodePoint[] nodes, PeakUtilization peaks)
    {
        double allRates = rounds.Sum(round => round.Rate);
        double throughput = Throughput(rounds);
        double hops = nodes.Sum(node => node.Visits);
        double portUtilization = throughput / layout.Nodes * hops / layout.Radix;
        double processor = rounds.Sum(round => round.Rate / allRates * round.Processor);

        // With a hot spot, node 0 is reported apart.
        NodePoint[] others = network.HasHotSpot ? nodes[1..] : nodes;
        List<CenterTime> centers =
        [
            new(CenterTime.Processors, processor, throughput / layout.Nodes * network.ProcessorTime),
            Injection(CenterTime.Injection, others),
            new(CenterTime.Ports, hops + (nodes.Sum(node => node.PortQueues ?? 0) / throughput), portUtilization),
            Memories(CenterTime.Memories, others),
        ];
        if (network.HasHotSpot)
        {
            centers.Add(Injection(CenterTime.HotInjection, nodes[..1]));
            centers.Add(Memories(CenterTime.HotMemory, nodes[..1]));
        }

        double response = rounds.Sum(round => round.Rate / allRates * round.ResponseTime);
        return new OperatingPoint(response, throughput, portUtilization, [.. centers], peaks) { Nodes = nodes };

        CenterTime Injection(string name, NodePoint[] some) =>
            new(name, some.Sum(node => node.InjectionQueue) / throughput, null);

        CenterTime Memories(string name, NodePoint[] some) =>
            new(name, some.Sum(node => node.MemoryQueue) / throughput, some.Average(node => node.Busy.Memory));
    }
}
