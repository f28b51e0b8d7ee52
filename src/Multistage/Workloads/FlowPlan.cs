using System.Runtime.InteropServices;
using Multistage.Networks;

namespace Multistage.Workloads;

/// <summary>
/// Which traffic asks for which direction: the distinct directions that get any, each after those that feed it. A delta
/// network of n stages has n + 1 under uniform traffic, and about n^2/2 with a hot spot. Where several
/// directions lead to one sink, its traffic splits in proportion to their channels.
/// </summary>
internal sealed partial class FlowPlan
{
    /// <summary>In place of a direction that no packet asks for.</summary>
    public const int Unused = -1;

    private static readonly Tap[] WholeLink = [new(0, 0)];

    private readonly Scenario scenario;
    private readonly Network network;
    private readonly Dictionary<int[], int> numbers = new(SequenceComparer.Instance);
    private readonly Dictionary<int[], int> inputSets = new(SequenceComparer.Instance);
    private readonly Dictionary<(int InputSet, int Turns, int Channels, int IntoSinks), int> alike = [];
    private readonly Dictionary<Expr, int> formulas = [];
    private readonly Dictionary<Fraction, int> chances = [];

    /// <summary>With these loads, and these destinations of each source's own or else the shared weights.</summary>
    public FlowPlan(Scenario scenario, Expr[] loads, Destination[][]? own)
    {
        this.scenario = scenario;
        network = scenario.Network;
        sinksOn = new int[own is null ? 0 : network.Channels.Length][];
        streamOfSink = [.. Enumerable.Repeat(Unused, network.SinkCount)];
        Places = new int[network.FirstSink][];
        for (int node = 0; node < network.FirstSink; node++)
        {
            Places[node] = new int[network.Directions[node].Length];
            Array.Fill(Places[node], Unused);
        }

        for (int source = 0; source < network.SourceCount; source++)
        {
            if (!loads[source].IsZero)
            {
                AddSource(source, loads[source], own?[source]);
            }
        }

        for (int stage = 1; stage <= network.Stages; stage++)
        {
            (int Node, int Direction)[] directions = network.DirectionsByStage[stage];
            for (int i = 0; i < directions.Length; i++)
            {
                if (i == 0 || directions[i].Node != directions[i - 1].Node)
                {
                    AddSwitch(directions[i].Node, stage, hasSharedWeights: own is null);
                }
            }
        }
    }

    public List<PlannedDirection> Directions { get; } = [];

    /// <summary>By node and direction, its place among the <see cref="Directions"/>, or <see cref="Unused"/>.</summary>
    public int[][] Places { get; }

    /// <summary>The place of the direction that a channel belongs to, or <see cref="Unused"/>.</summary>
    public int PlaceOf(int channel) => Places[network.Channels[channel].From][network.Channels[channel].Direction];

    private static int NumberOf<TValue>(Dictionary<TValue, int> known, TValue value)
        where TValue : notnull
    {
        ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(known, value, out bool isKnown);
        number = isKnown ? number : known.Count - 1;
        return number;
    }

    private void AddSource(int node, Expr load, Destination[]? own)
    {
        if (own is not null)
        {
            AddSourceBySink(node, load, own);
            return;
        }

        foreach ((int direction, Expr turn) in Turns(node))
        {
            PlannedDirection blank = Blank(node, direction, streams: 1, []);
            Add(node, direction, blank with { Load = load, Turn = turn, Mix = [1] });
        }
    }

    /// <summary>Its directions in one stage. Only the inputs from earlier stages have a place so far.</summary>
    private void AddSwitch(int node, int stage, bool hasSharedWeights)
    {
        int[] inputs = Array.FindAll(network.Inputs[node], input =>
            scenario.Working[input] && PlaceOf(input) != Unused
        );
        if (inputs.Length == 0)
        {
            return;
        }

        if (hasSharedWeights)
        {
            AddByWeight(node, stage, inputs);
        }
        else
        {
            AddSwitchBySink(node, stage, inputs);
        }
    }

    private void AddByWeight(int node, int stage, int[] inputs)
    {
        // In a layered network one chance holds for all inputs. Elsewhere it follows from two sets of sinks.
        int[] before = Array.ConvertAll(inputs, PlaceOf);
        if (network.IsLayered)
        {
            Array.Sort(before);
        }

        int links = NumberOf(
            inputSets,
            network.IsLayered ? before : [stage, .. before, .. inputs.Select(network.Carried)]
        );
        for (int direction = 0; direction < Places[node].Length; direction++)
        {
            if (network.StageOf(node, direction) != stage)
            {
                continue;
            }

            // Most directions are like one that is known, and this tells without listing their feeds.
            int turns = network.IsLayered
                ? NumberOf(formulas, scenario.TurnChance(node, direction))
                : network.Directions[node][direction].SinkSet;
            (int channels, int intoSinks) = Ends(node, direction);
            if (!alike.TryGetValue((links, turns, channels, intoSinks), out int place))
            {
                Feed[] feeds = WeightedFeeds(inputs, direction);
                place = feeds.Length == 0 ? Unused : PlaceFor(Blank(node, direction, streams: 1, feeds));
                alike[(links, turns, channels, intoSinks)] = place;
            }

            if (place != Unused)
            {
                Place(node, direction, place);
            }
        }
    }

    private Feed[] WeightedFeeds(int[] inputs, int direction)
    {
        IEnumerable<Feed> links = inputs.Select(input => new Feed(
            PlaceOf(input),
            Count: 1,
            scenario.TurnChanceFrom(input, direction),
            WholeLink
        ));
        return Counted([.. links.Where(link => !link.Share.IsZero)]);
    }

    /// <summary>Links as a multiset, in an order that does not depend on the wiring.</summary>
    private Feed[] Counted(Feed[] links)
    {
        Array.Sort(links, Compare);
        List<Feed> counted = [];
        int first = 0;
        int count = 0;
        for (int end = 1; end <= links.Length; end++)
        {
            count += links[end - 1].Count;
            if (end == links.Length || Compare(links[first], links[end]) != 0)
            {
                counted.Add(links[first] with { Count = count });
                (first, count) = (end, 0);
            }
        }

        return [.. counted];

        int Compare(Feed left, Feed right)
        {
            int order = (left.From, left.Taps.Length).CompareTo((right.From, right.Taps.Length));
            for (int i = 0; i < left.Taps.Length && order == 0; i++)
            {
                order = (left.Taps[i].From, left.Taps[i].To).CompareTo((right.Taps[i].From, right.Taps[i].To));
            }

            bool isTold = order != 0 || ReferenceEquals(left.Share, right.Share);
            return isTold ? order : NumberOf(formulas, left.Share).CompareTo(NumberOf(formulas, right.Share));
        }
    }

    private IEnumerable<(int Direction, Expr Turn)> Turns(int node)
    {
        for (int direction = 0; direction < Places[node].Length; direction++)
        {
            Expr turn = scenario.TurnChance(node, direction);
            if (!turn.IsZero)
            {
                yield return (direction, turn);
            }
        }
    }

    private (int Channels, int IntoSinks) Ends(int node, int direction)
    {
        int[] channels = scenario.WorkingChannels(node, direction);
        int intoSinks = 0;
        foreach (int channel in channels)
        {
            intoSinks += network.Channels[channel].To >= network.FirstSink ? 1 : 0;
        }

        return (channels.Length, intoSinks);
    }

    private PlannedDirection Blank(int node, int direction, int streams, Feed[] feeds)
    {
        (int channels, int intoSinks) = Ends(node, direction);
        return new(network.StageOf(node, direction), channels, intoSinks, streams, feeds);
    }

    private void Add(int node, int direction, PlannedDirection planned) => Place(node, direction, PlaceFor(planned));

    private int PlaceFor(PlannedDirection planned)
    {
        List<int> key = [planned.Stage, planned.Channels, planned.IntoSinks];
        key.AddRange(NumberOf(formulas, planned.Load), NumberOf(formulas, planned.Turn));
        foreach (Fraction chance in planned.Mix)
        {
            key.Add(NumberOf(chances, chance));
        }

        foreach (Feed feed in planned.Feeds)
        {
            key.AddRange(feed.From, feed.Count, NumberOf(formulas, feed.Share), feed.Taps.Length);
            foreach (Tap tap in feed.Taps)
            {
                key.Add(tap.From);
                key.Add(tap.To);
            }
        }

        int place = NumberOf(numbers, [.. key]);
        if (place == Directions.Count)
        {
            Directions.Add(planned);
        }

        return place;
    }

    private void Place(int node, int direction, int place)
    {
        Directions[place].Copies++;
        Places[node][direction] = place;
    }
}
