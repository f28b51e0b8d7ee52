using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>Simulation, as a way to answer for any clocked network.</summary>
internal static class ClockedSimulation
{
    public static Way<BufferedAnalysis> Way(ClockedSystem system, SolveOptions options)
    {
        bool isIdle = system.Packets is null && system.Scenario.Offered.IsZero;

        // With symbols that a model takes, its refusal is the one to give.
        bool automatic = !system.IsSymbolic || QueueModels.Obstacle(system) is not null;
        bool applies = !system.IsSymbolic;
        return isIdle
            ? new(Method.Simulate, () => Idle(system, options), automatic) { Applies = applies }
            : new(Method.Simulate, () => Start(system, options), automatic) { Applies = applies };
    }

    /// <exception cref="InputException">The system has symbols, or nothing to measure.</exception>
    public static void Check(ClockedSystem system, SolveOptions options)
    {
        Scenario scenario = system.Scenario;
        IEnumerable<Expr> values = [.. scenario.Loads, .. scenario.Weights, system.Switches.Burst ?? 1];
        string[] symbols = [.. values.SelectMany(value => value.Symbols).Distinct()];
        if (symbols.Length > 0)
        {
            string others = options.Method == Method.Auto ? "no model covers this system, and " : "";
            throw new InputException(
                $"{others}a simulation needs a number for {string.Join(", ", symbols)}. "
                    + "For a small network, `Method.Chain` takes symbols"
            );
        }

        if (system.Packets is not null && options.Sampling.Warmup > 0)
        {
            throw new InputException("warmup", "does not go with `Trace`, which is measured from an empty network");
        }

        ClockedSystem.RequireArrivals(system.Workload.Failed.Count == 0 || !LonePackets<Real>(system).Delivered.IsZero);
    }

    private static Estimation<BufferedAnalysis> Start(ClockedSystem system, SolveOptions options)
    {
        Check(system, options);
        return new CycleEstimator(system, options).Start(options);
    }

    /// <summary>The limit as the load vanishes, where no packet meets another.</summary>
    private static BufferedAnalysis Idle(ClockedSystem system, SolveOptions options)
    {
        Check(system, options);
        MeanFlows<Expr> flows = LonePackets<Expr>(system);
        Quantity none = Quantity.Exactly(0);
        var empty = new BufferedStage(none, none, none, [Quantity.Exactly(1)]);
        var analysis = new BufferedAnalysis(
            Throughput: none,
            Loss: Quantity.Exactly(1 - (flows.Delivered / flows.Offered)),
            TransitTime: Quantity.Exactly(flows.Passed / flows.Delivered),
            [.. Enumerable.Repeat(empty, system.Network.Stages)]
        )
        {
            Outputs = system.Network.SinkCount,
            Queues = [.. system.Queues.Skip(system.FirstListed).Select(Queue)],
        };
        return Workload.Idle(analysis);

        QueueUse Queue(QueueSite site) => new(site.Name(system.Network), site.Stage, none, none, none);
    }

    /// <summary>A packet from each source that sends; at load 0, from each that could.</summary>
    private static MeanFlows<T> LonePackets<T>(ClockedSystem system)
        where T : IScalar<T>
    {
        Scenario scenario = system.Scenario;
        IEnumerable<int> sources = Enumerable.Range(0, system.Network.SourceCount);
        if (system.Packets is { } packets)
        {
            ILookup<int, int> sinks = packets.ToLookup(packet => packet.Source, packet => packet.Sink);
            return MeanFlows.Of<T>(scenario, [.. sources.Select(_ => (Expr)1)], [.. sources.Select(Listed)]);

            Destination[] Listed(int source) => [.. sinks[source].Distinct().Select(sink => new Destination(sink, 1))];
        }

        return MeanFlows.Of<T>(scenario, scenario.LoneLoads(), scenario.OwnDestinations);
    }
}
