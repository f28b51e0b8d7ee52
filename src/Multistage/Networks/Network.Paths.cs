using System.Collections.Concurrent;

namespace Multistage.Networks;

/// <summary>How much of a direction's sinks a channel into its node can carry messages for.</summary>
internal enum Share
{
    None,
    Some,
    All,
}

/// <summary>
/// What holds of every network's paths. The direction is the unit: it has a stage, which rises along every path,
/// though a path may skip stages. A direction's sinks are exactly those that its channels can carry messages for.
/// </summary>
public sealed partial class Network
{
    private readonly ConcurrentDictionary<(int Carried, int Wanted), Share> shares = [];
    private bool? hasWholeShares;

    /// <summary>Whether its directions were found anew after failures.</summary>
    /// <remarks>
    /// A source may then have a direction without channels, for the sinks that it no longer reaches. In such a network
    /// and in a folded one, channels that lie on no path form directions without sinks.
    /// </remarks>
    internal bool IsRerouted { get; init; }

    /// <summary>Whether a node has several directions toward one sink, as only rerouting can leave it.</summary>
    internal bool HasChoices { get; init; }

    /// <summary>
    /// Whether a node's directions are all in one stage, and every input can carry messages for all the node's sinks.
    /// </summary>
    internal bool IsLayered => !IsFolded && !IsRerouted;

    /// <summary>The greatest depth of a switch.</summary>
    internal int Levels => Depth[FirstSink - 1];

    /// <summary>By stage from 0, the directions. Those of a node are neighbours.</summary>
    internal (int Node, int Direction)[][] DirectionsByStage => field ??= GroupByStage();

    /// <summary>
    /// Whether, under weights that all sources share, the sink of a message in a direction does not depend on the way
    /// that it came. Counts of messages then say all, and <see cref="Workloads.Scenario.TurnChanceFrom"/> holds.
    /// </summary>
    internal bool HasWholeShares => hasWholeShares ??= IsLayered || (!HasChoices && !HasPartShare());

    /// <summary>Whether a channel leads to a higher level of a folded network.</summary>
    internal bool Rises(int channel)
    {
        (int from, int to, _) = Channels[channel];
        return IsFolded && to < FirstSink && Depth[to] > Depth[from];
    }

    /// <summary>That of its node. In a folded network the rising ones count up by level, and the falling ones on.</summary>
    internal int StageOf(int node, int direction)
    {
        bool falls = IsFolded && node >= SourceCount && !Rises(Directions[node][direction].Channels[0]);
        return falls ? Stages + 1 - Depth[node] : Depth[node];
    }

    /// <summary>The stage of the direction that a channel belongs to.</summary>
    internal int StageOf(int channel) => StageOf(Channels[channel].From, Channels[channel].Direction);

    /// <summary>Which of the <see cref="SinkSets"/> a channel can carry messages for.</summary>
    internal int Carried(int channel) => Directions[Channels[channel].From][Channels[channel].Direction].SinkSet;

    internal bool IsOnAPath(int channel) => SinkSets[Carried(channel)].Length > 0;

    internal int[] SinksOf(int node, int direction) => SinkSets[Directions[node][direction].SinkSet];

    internal bool Leads(int node, int direction, int sink) => Array.BinarySearch(SinksOf(node, direction), sink) >= 0;

    /// <summary>At most one, unless it <see cref="HasChoices"/>. They are all in one stage.</summary>
    internal IEnumerable<int> DirectionsTo(int node, int sink) =>
        Enumerable.Range(0, Directions[node].Length).Where(direction => Leads(node, direction, sink));

    /// <summary>The first of the <see cref="DirectionsTo"/> a sink, or -1.</summary>
    internal int DirectionTo(int node, int sink) =>
        Array.FindIndex(Directions[node], direction => Array.BinarySearch(SinkSets[direction.SinkSet], sink) >= 0);

    /// <summary>Whether a message on a channel can ask for this direction of the switch at its end.</summary>
    internal bool Feeds(int channel, int direction) => ShareOf(channel, direction) != Share.None;

    private Share ShareOf(int channel, int direction)
    {
        if (IsLayered)
        {
            return Share.All;
        }

        Direction next = Directions[Channels[channel].To][direction];
        if (!Rises(channel) && Rises(next.Channels[0]))
        {
            return Share.None;
        }

        return shares.GetOrAdd((Carried(channel), next.SinkSet), Compare);
    }

    private Share Compare((int Carried, int Wanted) sets)
    {
        int[] carried = SinkSets[sets.Carried];
        int[] wanted = SinkSets[sets.Wanted];
        (int[] fewer, int[] more) = carried.Length < wanted.Length ? (carried, wanted) : (wanted, carried);
        int common = fewer.Count(sink => Array.BinarySearch(more, sink) >= 0);
        return common switch
        {
            0 => Share.None,
            _ when common == wanted.Length => Share.All,
            _ => Share.Some,
        };
    }

    private bool HasPartShare() =>
        Enumerable
            .Range(SourceCount, Switches.Count)
            .Any(node =>
                Inputs[node]
                    .DistinctBy(input => (Carried(input), Rises(input)))
                    .Any(input => Directions[node].Where((_, next) => ShareOf(input, next) == Share.Some).Any())
            );

    private (int Node, int Direction)[][] GroupByStage()
    {
        ILookup<int, (int Node, int Direction)> byStage = Enumerable
            .Range(0, FirstSink)
            .SelectMany(node => Directions[node].Select((_, direction) => (Node: node, Direction: direction)))
            .ToLookup(one => StageOf(one.Node, one.Direction));
        return [.. Enumerable.Range(0, Stages + 1).Select(stage => byStage[stage].ToArray())];
    }
}
