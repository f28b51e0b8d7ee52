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

        return DeadEnds.AreIn(scenario) || UnlikeSources(scenario).Any(source => IsFunnelled(scenario, source));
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

        double leastElsewhere = UnlikeSources(scenario)
            .SelectMany(source => FirstTurns(scenario, source))
            .Where(chance => chance != 1)
            .Select(chance => (1 - chance).ToDouble())
            .DefaultIfEmpty(1)
            .Min();
        double pause = tasks.Retries ? Math.Max(1, 1 / tasks.FloatRetryRate()) : 1;

        // An input that runs dry lets go.
        return Math.Min(pause / leastElsewhere, tasks.Count(long.MaxValue) ?? long.MaxValue);
    }

    /// <summary>One for all that have the same destinations, and like channels to the same nodes.</summary>
    private static IEnumerable<int> UnlikeSources(Scenario scenario)
    {
        Network network = scenario.Network;
        return Enumerable
            .Range(0, network.SourceCount)
            .GroupBy(source => scenario.OwnDestinations?[source])
            .SelectMany(sources => sources.DistinctBy(Exits, SequenceComparer.Instance));

        int[] Exits(int source) => [.. network.Directions[source].SelectMany(one => one.Channels).SelectMany(Exit)];

        int[] Exit(int channel) =>
            [network.Channels[channel].To, network.Carried(channel), scenario.Working[channel] ? 1 : 0];
    }

    /// <summary>A line lets everybody in, and it does not matter which of equal inputs keeps which link.</summary>
    private static bool KeepingMatters(Scenario scenario, CircuitTasks tasks)
    {
        Network network = scenario.Network;
        IEnumerable<Direction> ofSwitches = network.Directions.Skip(network.SourceCount).SelectMany(ofNode => ofNode);
        bool linksDiffer = scenario.OwnDestinations is not null && ofSwitches.Any(one => one.Channels.Length > 1);
        return tasks.Retries || linksDiffer || network.HasChoices;
    }

    /// <summary>The chances with which a source's tasks take the directions of the switches that it feeds.</summary>
    private static IEnumerable<Fraction> FirstTurns(Scenario scenario, int source)
    {
        Network network = scenario.Network;
        IEnumerable<int> channels = network.Directions[source].SelectMany(direction => direction.Channels);
        if (scenario.OwnDestinations is not { } own)
        {
            return channels
                .DistinctBy(channel => network.Channels[channel].To)
                .SelectMany(TurnsFrom)
                .Select(Scalars.Convert<Fraction>);
        }

        Dictionary<int, Fraction> chances = own[source].ToDictionary(wanted => wanted.Sink, wanted => wanted.Chance);
        return channels
            .Select(channel => network.Channels[channel].To)
            .Distinct()
            .SelectMany(node => network.Directions[node])
            .Select(direction => network.SinkSets[direction.SinkSet].Where(chances.ContainsKey))
            .Where(sinks => sinks.Any())
            .Select(sinks => sinks.Select(sink => chances[sink]).Total());

        IEnumerable<Expr> TurnsFrom(int channel) =>
            network
                .Directions[network.Channels[channel].To]
                .Select((_, turn) => scenario.TurnChanceFrom(channel, turn));
    }

    /// <summary>Whether all tasks of a source enter one switch, and may take one direction there.</summary>
    private static bool IsFunnelled(Scenario scenario, int source)
    {
        Network network = scenario.Network;
        Destination[]? own = scenario.OwnDestinations?[source];
        if (DirectionsAt(source).Where(IsWanted).Take(2).ToArray() is not [int only])
        {
            return false;
        }

        int[] channels = scenario.WorkingChannels(source, only);
        if (channels.Select(channel => network.Channels[channel].To).Distinct().ToArray() is not [int first])
        {
            return false;
        }

        return own is null
            ? DirectionsAt(first).Where(turn => !scenario.TurnChanceFrom(channels[0], turn).IsZero).Take(2).Count() == 1
            : DirectionsAt(first).Any(turn => Array.TrueForAll(own, wanted => network.Leads(first, turn, wanted.Sink)));

        IEnumerable<int> DirectionsAt(int node) => Enumerable.Range(0, network.Directions[node].Length);

        bool IsWanted(int direction) =>
            own?.Any(wanted => network.Leads(source, direction, wanted.Sink))
            ?? !scenario.TurnChance(source, direction).IsZero;
    }
}
