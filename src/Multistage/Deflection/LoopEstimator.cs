using Multistage.Sampling;
using Counter = Multistage.Deflection.LoopSimulator.Counter;

namespace Multistage.Deflection;

/// <summary>Runs <see cref="LoopSimulator"/> and reads the model's results from its counters.</summary>
internal static class LoopEstimator
{
    // Operations for a node in one cycle, and bytes for a node and for a request.
    private const double NodeCost = 40, NodeBytes = 70, RequestBytes = 32;

    public static DeflectionAnalysis Estimate(DeflectionNetwork network, SolveOptions options)
    {
        int watched = options.Sampling.Watched("response_time", "throughput", "port_utilization"), nodes = network.Loop.Nodes;
        var system = new SteadySystem(
            random => new LoopSimulator(network, random),
            Enum.GetValues<Counter>().Length,
            NodeCost * nodes,
            Relaxation(network),
            nodes * (NodeBytes + (RequestBytes * network.Outstanding)));
        Func<SteadyRun, Interval>[] totals =
        [
            run => run.Mean(Sum(Counter.ResponseTime), Sum(Counter.Replies)),
            run => run.Mean(Sum(Counter.Replies), Sum(Counter.Cycles)),
            run => Busy(run, 2 * nodes, Counter.InPorts),
        ];
        return SteadyRun.Estimate(system, options, totals[watched], run =>
            new DeflectionAnalysis(totals[0](run).Quantity, totals[1](run).Quantity, totals[2](run).Quantity,
                Centers(run, nodes, network.HotSpot is not null))
            {
                Notes = DistanceModel.Applies(network) && new DistanceModel(network).Solve().Count > 1
                    ? ["Warning: by the model, the network has two stable states. This run began with every request at its processor, and "
                    + "shows only the state it fell into."]
                    : [],
            });
    }

    /// <summary>
    /// Several rounds of a request, whose length is set by the slowest of its processor, the busiest memory and saturated ports.
    /// </summary>
    private static double Relaxation(DeflectionNetwork network)
    {
        const double Rounds = 20;

        // In a saturated network each of the last log2(width) hops succeeds three times in four.
        ShuffleLoop loop = network.Loop;
        double hops = (loop.Stages + loop.Bits) * Math.Pow(4.0 / 3, loop.Bits),
            memory = network.MemoryTime * loop.Nodes * Math.Max(network.Chance(0), network.Chance(1));
        return Math.Round(Rounds * network.Outstanding * Math.Max(hops / 2, Math.Max(network.ProcessorTime, memory)));
    }

    private static CenterLoad[] Centers(SteadyRun run, int nodes, bool hot)
    {
        CenterLoad processors = Center(CenterTime.Processors, Busy(run, nodes, Counter.BusyProcessors), Counter.InProcessors);
        CenterLoad ports = Center(CenterTime.Ports, Busy(run, 2 * nodes, Counter.InPorts), Counter.InPorts);
        return hot
            ? [processors, Center(CenterTime.Injection, null, Counter.InInjection), ports,
                Center(CenterTime.Memories, Busy(run, nodes - 1, Counter.BusyMemories), Counter.InMemories),
                Center(CenterTime.HotInjection, null, Counter.InHotInjection),
                    Center(CenterTime.HotMemory, Busy(run, 1, Counter.BusyHotMemory), Counter.InHotMemory)]
            : [processors, Center(CenterTime.Injection, null, Counter.InInjection, Counter.InHotInjection), ports,
                Center(CenterTime.Memories, Busy(run, nodes, Counter.BusyMemories, Counter.BusyHotMemory), Counter.InMemories,
                    Counter.InHotMemory)];

        CenterLoad Center(string name, Interval? busy, params Counter[] spent) =>
            new(name, run.Mean(Sum(spent), Sum(Counter.Replies)).Quantity, run.Mean(Sum(spent), Sum(Counter.Cycles)).Quantity,
                busy?.Quantity);
    }

    private static Interval Busy(SteadyRun run, int servers, params Counter[] busy) =>
        run.Share(Sum(busy), counters => servers * counters[(int)Counter.Cycles]);

    private static Func<double[], double> Sum(params Counter[] which) => counters => which.Sum(counter => counters[(int)counter]);
}
