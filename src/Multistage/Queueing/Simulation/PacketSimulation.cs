using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Queueing;

/// <summary>Simulation, as a way to answer for any system.</summary>
internal static class PacketSimulation
{
    public static Way<QueueingAnalysis> Way(PacketSystem system, SolveOptions options)
    {
        // With symbols that a model takes, its refusal is the one to give.
        bool applies = Symbols(system).Length == 0;
        bool automatic = applies || StationModels.Obstacle(system) is not null;
        return system.Scenario.Offered.IsZero
            ? new(Method.Simulate, () => Idle(system), automatic) { Applies = applies }
            : new(Method.Simulate, () => Start(system, options), automatic) { Applies = applies };
    }

    /// <exception cref="InputException">The system has symbols, or nothing to measure.</exception>
    public static void Check(PacketSystem system)
    {
        string[] symbols = Symbols(system);
        if (symbols.Length > 0)
        {
            string others = StationModels.Obstacle(system) is { } obstacle ? $"{obstacle}, and " : "";
            throw new InputException($"{others}a simulation needs a number for {string.Join(", ", symbols)}");
        }

        if (system.Workload.Failed.Count > 0 && LonePackets<Real>(system).Delivered.IsZero)
        {
            throw PacketSystem.NoPath();
        }
    }

    private static string[] Symbols(PacketSystem system)
    {
        IEnumerable<Expr> values = [.. system.Scenario.Loads, .. system.Scenario.Weights, system.Switches.ServiceRate];
        return [.. values.SelectMany(value => value.Symbols).Distinct()];
    }

    private static Estimation<QueueingAnalysis> Start(PacketSystem system, SolveOptions options)
    {
        Check(system);
        return new PacketEstimator(PacketPlan.Of(system), options).Start(options);
    }

    /// <summary>The limit as the load vanishes, where no packet meets another.</summary>
    private static QueueingAnalysis Idle(PacketSystem system)
    {
        Check(system);
        MeanFlows<Expr> flows = LonePackets<Expr>(system);
        Quantity none = Quantity.Exactly(0);
        var empty = new QueueingStage(none, none, none, none, [Quantity.Exactly(1)]);
        var analysis = new QueueingAnalysis(
            Delay: Quantity.Exactly(flows.Passed / flows.Delivered / system.Switches.ServiceRate),
            Waiting: none,
            Throughput: none,
            Loss: Quantity.Exactly(1 - (flows.Delivered / flows.Offered)),
            [.. Enumerable.Repeat(empty, system.Network.Stages)]
        )
        {
            Queues = [.. system.Queues.Select(Queue)],
        };
        return Workload.Idle(analysis);

        StationUse Queue(QueueSite site) => new(site.Name(system.Network), site.Stage, none, none, none, none);
    }

    private static MeanFlows<T> LonePackets<T>(PacketSystem system)
        where T : IScalar<T> =>
        MeanFlows.Of<T>(system.Scenario, system.Scenario.LoneLoads(), system.Scenario.OwnDestinations);
}
