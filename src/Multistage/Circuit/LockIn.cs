using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Circuit;

/// <summary>
/// In a saturated system an input's next task starts at once. If all its tasks pass one direction, it can keep a link
/// of that for good: which link, or whether others ever get in, then depends on the start. A finite population cannot
/// do that, as any input can run dry.
/// </summary>
internal static class LockIn
{
    public const string Note =
        "With no limit on the population, an input here may keep a link for good, so that results depend on the start. "
        + "The intervals do not show that; a finite `Population` prevents it.";

    /// <summary>It errs towards yes.</summary>
    public static bool IsPossible(Scenario scenario, CircuitTasks tasks)
    {
        Network network = scenario.Network;
        IEnumerable<Direction> ofSwitches = network.Directions.Skip(network.SourceCount).SelectMany(ofNode => ofNode);

        // A line lets everybody in, and it does not matter which of equal inputs keeps which link.
        bool linksDiffer = scenario.OwnDestinations is not null && ofSwitches.Any(one => one.Channels.Length > 1);
        if (tasks.Population is not null || !(tasks.Retries || linksDiffer))
        {
            return false;
        }

        return DeadEnds.AreIn(scenario)
            || Enumerable.Range(0, network.SourceCount).Any(source => IsFunnelled(scenario, source));
    }

    /// <summary>Whether all tasks of a source enter one switch, and ask for one direction there.</summary>
    private static bool IsFunnelled(Scenario scenario, int source)
    {
        Network network = scenario.Network;
        if (WantedAt(source) is not [int only])
        {
            return false;
        }

        int[] next =
        [
            .. scenario.WorkingChannels(source, only).Select(channel => network.Channels[channel].To).Distinct(),
        ];
        return next is [int first] && WantedAt(first).Length == 1;

        int[] WantedAt(int node) =>
            [
                .. Enumerable
                    .Range(0, network.Directions[node].Length)
                    .Where(direction => IsWanted(node, direction))
                    .Take(2),
            ];

        bool IsWanted(int node, int direction)
        {
            int[] sinks = network.SinkSets[network.Directions[node][direction].SinkSet];
            return scenario.OwnDestinations is { } own
                ? Array.Exists(own[source], wanted => Array.BinarySearch(sinks, wanted.Sink) >= 0)
                : !scenario.TurnChance(node, direction).IsZero;
        }
    }
}
