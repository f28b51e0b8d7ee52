using System.Runtime.InteropServices;
using Multistage.Networks;

namespace Multistage.Workloads;

/// <summary>
/// Which traffic asks for which direction: the distinct directions that get any, each after those that feed it. A delta
/// network of n stages has n + 1 under uniform traffic, and about n^2/2 with a hot spot. Where several
/// directions lead to one sink, its traffic splits in proportion to their channels.
/// </summary>
internal sealed class FlowPlan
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

    // Lists of sinks, told apart by reference, and the first node that got each kind of traffic by sink.
    private readonly Dictionary<Array, int> lists = [];
    private readonly Dictionary<int[], int> firstNodes = new(SequenceComparer.Instance);

    // By channel, the sinks of its streams, if destinations depend on the source.
    private readonly int[][] sinksOn;

    // By sink, its stream in the direction that is being added.
    private readonly int[] streamOfSink;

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
        if (own is null)
        {
            foreach ((int direction, Expr turn) in Turns(node))
            {
                PlannedDirection blank = Blank(node, direction, streams: 1, []);
                Add(node, direction, blank with { Load = load, Turn = turn, Mix = [1] });
            }

            return;
        }

        if (RepeatsANode(node, stage: 0, [NumberOf(formulas, load), NumberOf(lists, own)]))
        {
            return;
        }

        int[] sinks = Array.ConvertAll(own, one => one.Sink);
        Fraction[] mix = Array.ConvertAll(own, one => one.Chance);
        Array.Sort(sinks, mix);
        var signposts = new Signposts(network, node, sinks.Length);
        IEnumerable<IGrouping<int, int>> byDirection =
            from stream in Enumerable.Range(0, sinks.Length)
            from direction in signposts.Toward(sinks[stream])
            group stream by direction;
        foreach (IGrouping<int, int> asking in byDirection)
        {
            int[] streams = [.. asking];
            PlannedDirection blank = Blank(node, asking.Key, streams.Length, []);
            Add(node, asking.Key, blank with { Load = load, Mix = Array.ConvertAll(streams, Chance) });
            Label(node, asking.Key, Array.ConvertAll(streams, stream => sinks[stream]));

            Fraction Chance(int stream) =>
                network.HasChoices ? mix[stream] * signposts.ShareOf(asking.Key, sinks[stream]) : mix[stream];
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
        else if (network.HasWholeShares)
        {
            AddBySink(node, stage, Array.ConvertAll(inputs, input => new Inputs(input, Count: 1)));
        }
        else if (!RepeatsANode(node, stage, [.. inputs.Select(PlaceOf), .. inputs.Select(ListOn)]))
        {
            IEnumerable<IGrouping<(int, int), int>> kinds = inputs.GroupBy(input => (PlaceOf(input), ListOn(input)));
            AddBySink(node, stage, [.. kinds.Select(kind => new Inputs(kind.First(), kind.Count()))]);
        }

        int ListOn(int input) => NumberOf(lists, sinksOn[input]);
    }

    /// <summary>
    /// Gives a node the places of an earlier one with the same traffic and directions, if there is one. Without whole
    /// shares even uniform traffic is followed by sink, and this saves a pass over all sinks at most nodes.
    /// </summary>
    private bool RepeatsANode(int node, int stage, ReadOnlySpan<int> traffic)
    {
        if (network.HasWholeShares)
        {
            return false;
        }

        Direction[] directions = network.Directions[node];
        List<int> key = [stage, traffic.Length, .. traffic];
        for (int direction = 0; direction < directions.Length; direction++)
        {
            (int channels, int intoSinks) = Ends(node, direction);
            key.AddRange(directions[direction].SinkSet, network.StageOf(node, direction), channels, intoSinks);
        }

        if (firstNodes.TryAdd([.. key], node))
        {
            return false;
        }

        int first = firstNodes[[.. key]];
        foreach ((int direction, int place) in Places[first].Index())
        {
            if (place != Unused && network.StageOf(node, direction) == stage)
            {
                Place(node, direction, place);
                Label(
                    node,
                    direction,
                    network.Directions[first][direction].Channels is [int one, ..] ? sinksOn[one] : []
                );
            }
        }

        return true;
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

    private void AddBySink(int node, int stage, Inputs[] inputs)
    {
        var signposts = new Signposts(network, node, inputs.Sum(input => (long)sinksOn[input.Channel].Length));
        bool[] isInStage = [.. Places[node].Select((_, direction) => network.StageOf(node, direction) == stage)];

        // By direction, the inputs that ask for it, and with which of their streams.
        var asking = new List<(Inputs Input, List<int> Streams)>?[Places[node].Length];
        foreach (Inputs input in inputs)
        {
            for (int stream = 0; stream < sinksOn[input.Channel].Length; stream++)
            {
                foreach (int direction in signposts.Toward(sinksOn[input.Channel][stream]))
                {
                    if (isInStage[direction])
                    {
                        Note(asking[direction] ??= [], input, stream);
                    }
                }
            }
        }

        for (int direction = 0; direction < asking.Length; direction++)
        {
            if (asking[direction] is { } links)
            {
                AddBySink(node, direction, links, signposts);
            }
        }

        static void Note(List<(Inputs Input, List<int> Streams)> links, Inputs input, int stream)
        {
            if (links.Count == 0 || links[^1].Input != input)
            {
                links.Add((input, []));
            }

            links[^1].Streams.Add(stream);
        }
    }

    private void AddBySink(int node, int direction, List<(Inputs Input, List<int> Streams)> links, Signposts signposts)
    {
        List<int> sinks = [];
        foreach ((Inputs input, List<int> streams) in links)
        {
            foreach (int stream in streams)
            {
                int sink = sinksOn[input.Channel][stream];
                if (streamOfSink[sink] == Unused)
                {
                    streamOfSink[sink] = sinks.Count;
                    sinks.Add(sink);
                }
            }
        }

        // In the order of their sinks, so that directions are alike whatever the order of their inputs.
        sinks.Sort();
        for (int stream = 0; stream < sinks.Count; stream++)
        {
            streamOfSink[sinks[stream]] = stream;
        }

        IEnumerable<Feed> feeds = links.Select(FeedOf);
        if (network.HasChoices)
        {
            Fraction[] shares = [.. sinks.Select(sink => signposts.ShareOf(direction, sink))];
            feeds = feeds.SelectMany(feed => ByShare(feed, shares));
        }

        Add(node, direction, Blank(node, direction, sinks.Count, Counted([.. feeds])));
        Label(node, direction, [.. sinks]);
        sinks.ForEach(sink => streamOfSink[sink] = Unused);

        Feed FeedOf((Inputs Input, List<int> Streams) link)
        {
            int[] carried = sinksOn[link.Input.Channel];
            List<Tap> taps = link.Streams.ConvertAll(stream => new Tap(stream, streamOfSink[carried[stream]]));
            return new(PlaceOf(link.Input.Channel), link.Input.Count, Share: 1, [.. taps]);
        }
    }

    /// <summary>A link as one feed for each share that the direction takes of its streams.</summary>
    private static IEnumerable<Feed> ByShare(Feed link, Fraction[] shares) =>
        link.Taps.GroupBy(tap => shares[tap.To]).Select(taps => link with { Share = taps.Key, Taps = [.. taps] });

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

    private void Label(int node, int direction, int[] sinks)
    {
        foreach (int channel in network.Directions[node][direction].Channels)
        {
            sinksOn[channel] = sinks;
        }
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

    /// <summary>So many inputs of a switch, which all bring what this one does.</summary>
    private readonly record struct Inputs(int Channel, int Count);
}
