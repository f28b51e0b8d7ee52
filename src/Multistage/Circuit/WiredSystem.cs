using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Circuit;

/// <summary>Tasks on any network under a workload: checked, and handed to the methods that apply.</summary>
internal sealed class WiredSystem
{
    private readonly Network network;
    private readonly CircuitTasks tasks;
    private readonly SolveOptions options;
    private readonly Scenario scenario;
    private readonly string[] notes;

    public WiredSystem(Network network, CircuitTasks tasks, Workload workload, SolveOptions options)
    {
        RefuseLoads(workload);
        this.tasks = tasks;
        this.options = options;

        // At load 0 a source may have no destination.
        scenario = new Scenario(network, workload with { Load = 0 }, options.Sampling.Seed);
        this.network = scenario.Network;
        if (IdleSources().Count() == network.SourceCount)
        {
            throw new InputException("no source has a destination, so there is nowhere for a task to go");
        }

        DeadEnds.RequireTimeToPass(scenario, tasks, options);
        notes = [.. Notes(workload)];
    }

    private bool IsNumeric => tasks.IsNumeric && !scenario.IsSymbolic;

    public Problem<CircuitAnalysis> Pose()
    {
        var delta = DeltaMatch.Of(scenario, tasks, out string obstacle);
        Way<CircuitAnalysis>[] modelled = delta is null
            ? ServerWays.None(obstacle, IsNumeric, options)
            : ServerWays.Of(delta.System, options, analysis => OnNetwork(delta, analysis));
        return new(
            options,
            [
                .. modelled,
                new(Method.Chain, () => ByChain(delta), automatic: false),
                new(Method.Simulate, () => Estimator().Start(options), IsNumeric),
            ]
        );
    }

    private static void RefuseLoads(Workload workload)
    {
        if (workload.Load is not null || workload.SourceLoads.Count > 0)
        {
            string parameter = workload.Load is null ? "source-load" : "load";
            throw new InputException(
                parameter,
                "has no meaning for circuits: `Population` and `ThinkTime` set the traffic"
            );
        }

        if (workload.SinkCapacity is not null)
        {
            throw new InputException("sink-capacity", "has no meaning for circuits: a sink takes one on each link");
        }
    }

    private CircuitAnalysis ByChain(DeltaMatch? delta)
    {
        Limits.Require(
            Math.Max(network.SourceCount, network.SinkCount),
            Limits.ChainPorts,
            $"ports for {Chain.Purpose}"
        );

        // An input that keeps a link for good is not like the others, so their states cannot be taken as one.
        if (delta is { IsPartialShuffle: true } && !LockIn.IsPossible(scenario, tasks))
        {
            return OnNetwork(delta, Chain.Solve(delta.System, options));
        }

        return Chain.Solve(Layout(), tasks, options);
    }

    private CompletionEstimator Estimator()
    {
        NetworkLayout layout = Layout();
        DeadEnds.RequireArrivals(scenario, options);
        double tenure = NetworkLayout.ListsEachLink(network) ? LockIn.Tenure(scenario, tasks) : 1;
        return new(layout, tasks, options) { Tenure = tenure };
    }

    private NetworkLayout Layout()
    {
        if (scenario.IsSymbolic)
        {
            throw new InputException("method", $"{options.Method.Name()} needs numbers for the destinations");
        }

        bool needsNoWarning = options.Method == Method.Chain || !LockIn.IsPossible(scenario, tasks);
        return new(scenario, needsNoWarning ? notes : [.. notes, LockIn.Note]);
    }

    private CircuitAnalysis OnNetwork(DeltaMatch delta, CircuitAnalysis analysis)
    {
        CircuitAnalysis listed = NetworkLayout.ListsEachLink(network) ? delta.WithEachLink(analysis) : analysis;
        return listed with { Notes = [.. listed.Notes, .. notes] };
    }

    private IEnumerable<int> IdleSources() =>
        Enumerable.Range(0, network.SourceCount).Where(source => !scenario.HasDestination(source));

    private IEnumerable<string> Notes(Workload workload)
    {
        if (workload.Destinations.Loads(network, LoadUnit.Rate).Any(load => load is not null))
        {
            yield return "The sources' loads have no effect here: `Population` and `ThinkTime` set the traffic.";
        }

        if (IdleSources().ToArray() is [int first, .. int[] others])
        {
            string more = others.Length == 0 ? "" : $" and {Limits.Describe(others.Length)} more";
            yield return $"Tasks do not join a source that has no destination: '{network.Names[first]}'{more}.";
        }

        if (DeadEnds.AreIn(scenario))
        {
            yield return "A task that finds its way failed is lost, and goes on as a finished one does. "
                + "It counts for loss and response_time, but not for throughput.";
        }

        if (!NetworkLayout.ListsEachLink(network))
        {
            yield return $"Past {Limits.Describe(NetworkLayout.MostListed)} links, their table gives means by stage.";
        }
    }
}
