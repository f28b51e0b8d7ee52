using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Circuit;

/// <summary>
/// A task whose way has failed is lost in no time. So an input that always has a task could lose them without end,
/// unless some of them are safe: whichever links they find busy, they cannot be turned into a dead end.
/// </summary>
internal static class DeadEnds
{
    /// <summary>Whether some direction that leads to a sink has no working link.</summary>
    public static bool AreIn(Scenario scenario) =>
        scenario
            .Network.Directions.SelectMany(ofNode => ofNode)
            .Where(direction => scenario.Network.SinkSets[direction.SinkSet].Length > 0)
            .Any(direction => !direction.Channels.Any(channel => scenario.Working[channel]));

    /// <exception cref="InputException">Tasks could be lost without end while no time passes.</exception>
    public static void RequireTimeToPass(Scenario scenario, CircuitTasks tasks, SolveOptions options)
    {
        if (tasks.Thinks || !AreIn(scenario))
        {
            return;
        }

        Network network = scenario.Network;
        int[][] risky = RiskySinks(scenario, canBeTurned: true, options);
        int[] senders = [.. Enumerable.Range(0, network.SourceCount).Where(scenario.HasDestination)];
        int[] endless = Array.FindAll(senders, source => !Wanted(scenario, source).Except(risky[source]).Any());

        // In a finite population a lost task moves on to another input.
        if (endless.Length >= (tasks.Population is null ? 1 : senders.Length))
        {
            string source = network.Names[endless[0]];
            string sink = network.Sinks[Wanted(scenario, endless[0]).First()];
            string remedy = tasks.Population is null ? "a finite `Population` and a `ThinkTime`" : "a `ThinkTime`";
            throw new InputException(
                $"the faults can stop every task of '{source}', such as one for '{sink}', so it could lose tasks "
                    + $"without end in no time. With {remedy} it cannot"
            );
        }
    }

    /// <exception cref="InputException">No task can arrive, so a simulation would wait for one in vain.</exception>
    public static void RequireArrivals(Scenario scenario, SolveOptions options)
    {
        if (!AreIn(scenario))
        {
            return;
        }

        int[][] cutOff = RiskySinks(scenario, canBeTurned: false, options);
        IEnumerable<int> sources = Enumerable.Range(0, scenario.Network.SourceCount);
        if (!sources.Any(source => Wanted(scenario, source).Except(cutOff[source]).Any()))
        {
            throw new InputException("fail", "leaves no path for any task: all are lost, and the throughput is 0");
        }
    }

    private static IEnumerable<int> Wanted(Scenario scenario, int source) =>
        scenario.OwnDestinations?[source].Select(destination => destination.Sink)
        ?? scenario.Network.SinkSets[scenario.Network.Reach[source]].Where(sink => !scenario.Weights[sink].IsZero);

    /// <summary>
    /// By node, the sinks for which a task there is not safe. Unless busy links can turn it, these are the sinks to
    /// which no path works. After rerouting these are only the sinks that a source has lost, so forks play no part.
    /// </summary>
    private static int[][] RiskySinks(Scenario scenario, bool canBeTurned, SolveOptions options)
    {
        Network network = scenario.Network;
        int[][] risky = new int[network.Names.Length][];
        Array.Fill(risky, []);
        foreach ((int Node, int Direction)[] stage in network.DirectionsByStage.Reverse())
        {
            foreach (IGrouping<int, int> ofNode in stage.GroupBy(one => one.Node, one => one.Direction))
            {
                options.Cancellation.ThrowIfCancellationRequested();

                // No other task holds a source's links, so one good link is enough there.
                int node = ofNode.Key;
                bool hasChoice = !canBeTurned || node < network.SourceCount;
                IEnumerable<Direction> directions = ofNode.Select(direction => network.Directions[node][direction]);
                risky[node] = [.. risky[node], .. directions.SelectMany(direction => Beyond(direction, hasChoice))];
            }
        }

        return risky;

        IEnumerable<int> Beyond(Direction direction, bool hasChoice) =>
            direction
                .Channels.Where(channel => scenario.Working[channel])
                .Select(channel => risky[network.Channels[channel].To])
                .DefaultIfEmpty(network.SinkSets[direction.SinkSet])
                .Aggregate((some, others) => [.. hasChoice ? some.Intersect(others) : some.Union(others)])
                .Where(sink => Array.BinarySearch(network.SinkSets[direction.SinkSet], sink) >= 0);
    }
}
