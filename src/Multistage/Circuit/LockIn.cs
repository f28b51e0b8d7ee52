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
        if (tasks.Population is not null || !KeepingMatters(scenario, tasks))
        {
            return false;
        }

        return DeadEnds.AreIn(scenario)
            || Enumerable.Range(0, scenario.Network.SourceCount).Any(source => IsFunnelled(scenario, source));
    }

    /// <summary>
    /// About how long an input may keep links that it does not keep for good, in mean transmission times: 1/(1 - p) if
    /// the share p of its tasks take one direction, and longer if the others seldom try. A run that is short beside
    /// this cannot tell how the inputs share the links.
    /// </summary>
    public static double Tenure(Scenario scenario, CircuitTasks tasks)
    {
        if (!KeepingMatters(scenario, tasks))
        {
            return 1;
        }

        IEnumerable<int> sources = Enumerable.Range(0, scenario.Network.SourceCount);
        double leastElsewhere = sources
            .SelectMany(source => FirstTurns(scenario, source))
            .Where(chance => chance != 1)
            .Select(chance => (1 - chance).ToDouble())
            .DefaultIfEmpty(1)
            .Min();
        double pause = tasks.Retries ? Math.Max(1, 1 / tasks.FloatRetryRate()) : 1;

        // An input that runs dry lets go.
        return Math.Min(pause / leastElsewhere, tasks.Count(long.MaxValue) ?? long.MaxValue);
    }

    /// <summary>A line lets everybody in, and it does not matter which of equal inputs keeps which link.</summary>
    private static bool KeepingMatters(Scenario scenario, CircuitTasks tasks)
    {
        Network network = scenario.Network;
        IEnumerable<Direction> ofSwitches = network.Directions.Skip(network.SourceCount).SelectMany(ofNode => ofNode);
        bool linksDiffer = scenario.OwnDestinations is not null && ofSwitches.Any(one => one.Channels.Length > 1);
        return tasks.Retries || linksDiffer;
    }

    /// <summary>The chances with which a source's tasks take the directions of the switches that it feeds.</summary>
    private static IEnumerable<Fraction> FirstTurns(Scenario scenario, int source)
    {
        Network network = scenario.Network;
        IEnumerable<int> fed = network
            .Directions[source]
            .SelectMany(direction => direction.Channels)
            .Select(channel => network.Channels[channel].To)
            .Distinct();
        if (scenario.OwnDestinations is not { } own)
        {
            // Only the first source of a switch speaks for it.
            return fed.Where(node => network.Channels[network.Inputs[node][0]].From == source)
                .SelectMany(node => network.Directions[node].Select((_, turn) => scenario.TurnChance(node, turn)))
                .Select(Scalars.Convert<Fraction>);
        }

        Dictionary<int, Fraction> chances = own[source].ToDictionary(wanted => wanted.Sink, wanted => wanted.Chance);
        return fed.SelectMany(node => network.Directions[node])
            .Select(direction => network.SinkSets[direction.SinkSet].Where(chances.ContainsKey))
            .Where(sinks => sinks.Any())
            .Select(sinks => sinks.Select(sink => chances[sink]).Total());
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
