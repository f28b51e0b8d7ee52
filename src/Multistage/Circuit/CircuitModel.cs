using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Circuit;

/// <summary>Circuit switching on any wiring.</summary>
public static class CircuitModel
{
    /// <summary>
    /// Throughput, response time and each link. <see cref="Method.Chain"/> and <see cref="Method.Simulate"/> give the
    /// system itself. <see cref="Method.Exact"/> and <see cref="Method.Float"/> give the flow-equivalent server, for an
    /// intact crossbar or delta network with even traffic or a hot spot.
    /// </summary>
    /// <param name="network">The wiring.</param>
    /// <param name="tasks">By default every input always has a task, which holds its links while blocked.</param>
    /// <param name="workload">
    /// Destinations and failures. A task that finds its way failed is lost, and goes on as a finished one does.
    /// </param>
    /// <param name="options">The method and its budget.</param>
    /// <exception cref="InputException">
    /// A setting is out of range or the method does not take it, the workload has loads, or the failures could lose
    /// tasks without end.
    /// </exception>
    /// <exception cref="LimitException">No allowed method fits the budget.</exception>
    public static CircuitAnalysis AnalyzeCircuit(
        this Network network,
        CircuitTasks? tasks = null,
        Workload? workload = null,
        SolveOptions? options = null
    ) => network.PoseCircuit(tasks ?? new(), workload ?? new(), options ?? new()).Solve();

    internal static Problem<CircuitAnalysis> PoseCircuit(
        this Network network,
        CircuitTasks tasks,
        Workload workload,
        SolveOptions options
    )
    {
        options.Check(CircuitNetwork.Results);
        return new WiredSystem(network, tasks.Checked(), workload, options).Pose();
    }
}
