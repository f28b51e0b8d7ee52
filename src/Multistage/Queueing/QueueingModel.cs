using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Queueing;

/// <summary>Networks with Poisson sources and a queue for each direction of a switch, on any wiring.</summary>
public static class QueueingModel
{
    /// <summary>Delay, throughput and loss, and each queue. The workload's loads are arrival rates.</summary>
    /// <exception cref="InputException">A setting is out of range, or the method does not take it.</exception>
    /// <exception cref="UnstableException">An unlimited queue grows without bound.</exception>
    /// <exception cref="LimitException">No allowed method fits the budget.</exception>
    public static QueueingAnalysis AnalyzeQueueing(
        this Network network,
        QueueingSwitches switches,
        Workload? workload = null,
        SolveOptions? options = null
    ) => network.PoseQueueing(switches, workload ?? new(), options ?? new()).Solve();

    /// <summary>
    /// The least buffer whose loss over the whole network is at most <paramref name="maxLoss"/>.
    /// <see cref="QueueingSwitches.Buffer"/> is ignored.
    /// </summary>
    /// <exception cref="InputException">A setting is out of range or a symbol, or no buffer loses so little.</exception>
    /// <exception cref="LimitException">The search does not fit the budget or the limit on buffers.</exception>
    public static QueueingSize LeastBuffer(
        this Network network,
        Fraction maxLoss,
        QueueingSwitches switches,
        Workload? workload = null,
        SolveOptions? options = null
    )
    {
        options ??= new();
        options.Check(QueueingNetwork.Results);
        var queues = new UnsizedWiring(network, switches, workload ?? new(), options.Sampling.Seed);
        return new QueueSizeSearch(queues, maxLoss, options).Find();
    }

    internal static Problem<QueueingAnalysis> PoseQueueing(
        this Network network,
        QueueingSwitches switches,
        Workload workload,
        SolveOptions options
    )
    {
        options.Check(QueueingNetwork.Results);
        var system = new PacketSystem(network, switches, workload, options.Sampling.Seed);
        var plan = new Lazy<StationPlan>(() => new(system));
        if (switches.Buffer is null)
        {
            Overload.Refuse(plan.Value);
        }

        return new(options, [.. StationModels.Ways(system, plan, options), PacketSimulation.Way(system, options)]);
    }
}
