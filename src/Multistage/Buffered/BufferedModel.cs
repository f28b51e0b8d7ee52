using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>Clocked networks with queues, on any wiring.</summary>
public static class BufferedModel
{
    /// <summary>Throughput, loss and transit time, and each queue.</summary>
    /// <exception cref="InputException">A setting is out of range, or the method does not take it.</exception>
    /// <exception cref="UnstableException">An unlimited queue grows without bound.</exception>
    /// <exception cref="LimitException">No allowed method fits the budget.</exception>
    public static BufferedAnalysis AnalyzeBuffered(
        this Network network,
        BufferedSwitches switches,
        Workload? workload = null,
        SolveOptions? options = null
    ) => network.PoseBuffered(switches, workload ?? new(), options ?? new()).Solve();

    /// <summary>
    /// The least buffer whose loss over the whole network is at most <paramref name="maxLoss"/>.
    /// <see cref="BufferedSwitches.Buffer"/> is ignored.
    /// </summary>
    /// <exception cref="InputException">A setting is out of range or a symbol, or no buffer loses so little.</exception>
    /// <exception cref="LimitException">The search does not fit the budget or the limit on buffers.</exception>
    public static BufferSize LeastBuffer(
        this Network network,
        Fraction maxLoss,
        BufferedSwitches? switches = null,
        Workload? workload = null,
        SolveOptions? options = null
    ) =>
        new NetworkBufferSearch(
            network,
            switches ?? new() { Buffer = 1 },
            workload ?? new(),
            maxLoss,
            options ?? new()
        ).Find();

    internal static Problem<BufferedAnalysis> PoseBuffered(
        this Network network,
        BufferedSwitches switches,
        Workload workload,
        SolveOptions options
    )
    {
        options.Check(BufferedNetwork.Results);
        var system = new ClockedSystem(network, switches, workload, options.Sampling.Seed);
        Stability.Require(system);
        Way<BufferedAnalysis>[] solved = WithoutBuffers.Covers(system)
            ? WithoutBuffers.Ways(system, options)
            : QueueModels.Ways(system, options);
        return new(options, [.. solved, SystemChain.Way(system, options), ClockedSimulation.Way(system, options)]);
    }
}
