using Multistage.Sampling;

namespace Multistage.Deflection.Simulation;

/// <summary>Reads the model's results from the counters of a <see cref="LoopSimulator"/>.</summary>
internal sealed class LoopEstimator(DeflectionNetwork network, SolveOptions options)
    : SteadyEstimator<DeflectionAnalysis>
{
    // Operations for a port in one cycle, and bytes for a node, a port and a request.
    private const double PortCost = 20;
    private const double NodeBytes = 144;
    private const double PortBytes = 20;
    private const double RequestBytes = 40;

    private const string TwoStates =
        "Warning: by the model, the network has two stable states. This run began with every request at its "
        + "processor, and shows only the state it fell into.";

    private readonly int nodes = network.Loop.Nodes;

    private readonly LoopCounters layout = new(network);

    // The hops of a round in a saturated network.
    private readonly double hops = (network.Stages + network.Loop.Digits) * network.Loop.SaturatedAttempts;

    private readonly bool hasTwoStates =
        !network.HasPortQueues && DistanceModel.Applies(network) && new DistanceModel(network).Solve().Count > 1;

    private static Measure Throughput => new("throughput", Sum(Counter.Replies), Sum(Counter.Cycles), Burst: 1);

    private Measure ResponseTime =>
        new("response_time", Sum(Counter.ResponseTime), Sum(Counter.Replies), hops + network.MemoryTime);

    private int Ports => network.Radix * nodes;

    private Measure PortUtilization => Busy("port_utilization", Ports, hops, Counter.InPorts);

    public override SteadySystem Describe() =>
        new(
            random => new LoopSimulator(network, random),
            layout.Count,
            StepCost: PortCost * Ports,
            Relaxation(),
            Bytes: nodes * (NodeBytes + (PortBytes * network.Radix) + (RequestBytes * network.Outstanding))
        )
        {
            ReadWithoutLanes = layout.Read,
        };

    public override Interval Watched(BatchMeans run) =>
        options.Sampling.Watched(DeflectionNetwork.Results) switch
        {
            "response_time" => run.Of(ResponseTime),
            "port_utilization" => run.Of(PortUtilization),
            _ => run.Of(Throughput),
        };

    public override DeflectionAnalysis Report(BatchMeans run) =>
        new(run.Of(ResponseTime).Quantity, run.Of(Throughput).Quantity, run.Of(PortUtilization).Quantity, Centers(run))
        {
            Notes = hasTwoStates ? [TwoStates] : [],
        };

    public override DeflectionAnalysis Complete(DeflectionAnalysis report, BatchMeans run)
    {
        var byNode = new NodeEstimator(network, run, hops);
        if (byNode.Obstacle() is { } obstacle)
        {
            return report with { Notes = [.. report.Notes, obstacle] };
        }

        return report with
        {
            Nodes = [.. Enumerable.Range(0, nodes).Select(byNode.Of)],
        };
    }

    private static Func<double[], double> Sum(params Counter[] which) =>
        counters => which.Sum(counter => counters[(int)counter]);

    private static Measure Busy(string name, int servers, double burst, params Counter[] busy) =>
        Measure.Proportion(name, Sum(busy), counters => servers * counters[(int)Counter.Cycles], burst);

    /// <summary>
    /// Several rounds of a request, whose length is set by the slowest of its processor, the busiest memory and
    /// saturated ports.
    /// </summary>
    private double Relaxation()
    {
        const double Rounds = 20;
        double memory = network.MemoryTime * network.GreatestDemand;
        double slowest = Math.Max(hops / 2, Math.Max(network.ProcessorTime, memory));
        return Math.Round(Rounds * network.Outstanding * slowest);
    }

    private CenterLoad[] Centers(BatchMeans run)
    {
        // A server's rare event is a service if it is mostly idle, and a wait for the next request if it is mostly
        // busy.
        double atProcessor = network.ProcessorTime + hops;
        double atMemory = network.MemoryTime + hops;
        CenterLoad processors = Servers(
            CenterTime.Processors,
            nodes,
            atProcessor,
            busy: [Counter.BusyProcessors],
            spent: [Counter.InProcessors]
        );
        Counter[] atPorts = network.HasPortQueues ? [Counter.InPorts, Counter.InPortQueues] : [Counter.InPorts];
        CenterLoad ports = Servers(CenterTime.Ports, Ports, hops, [Counter.InPorts], atPorts);
        if (network.HotSpot is null)
        {
            // The simulator counts memory 0 apart even when it is like the others.
            Counter[] busy = [Counter.BusyMemories, Counter.BusyHotMemory];
            Counter[] spent = [Counter.InMemories, Counter.InHotMemory];
            return
            [
                processors,
                Injection(CenterTime.Injection, Counter.InInjection, Counter.InHotInjection),
                ports,
                Servers(CenterTime.Memories, nodes, atMemory, busy, spent),
            ];
        }

        return
        [
            processors,
            Injection(CenterTime.Injection, Counter.InInjection),
            ports,
            Servers(CenterTime.Memories, nodes - 1, atMemory, [Counter.BusyMemories], [Counter.InMemories]),
            Injection(CenterTime.HotInjection, Counter.InHotInjection),
            Servers(CenterTime.HotMemory, 1, atMemory, [Counter.BusyHotMemory], [Counter.InHotMemory]),
        ];

        // Where ports have queues nothing waits to enter.
        CenterLoad Injection(string name, params Counter[] spent) =>
            network.HasPortQueues
                ? new(name, Interval.Certain(0).Quantity, Interval.Certain(0).Quantity, Utilization: null)
                : Center(name, burst: 1, spent);

        CenterLoad Servers(string name, int servers, double burst, Counter[] busy, Counter[] spent) =>
            Center(name, burst, spent) with
            {
                Utilization = run.Of(Busy(name, servers, burst, busy)).Quantity,
            };

        CenterLoad Center(string name, double burst, Counter[] spent)
        {
            Interval time = run.Of(new(name, Sum(spent), Sum(Counter.Replies), burst));
            Interval requests = run.Of(new(name, Sum(spent), Sum(Counter.Cycles), burst));
            return new(name, time.Quantity, requests.Quantity, Utilization: null);
        }
    }
}
