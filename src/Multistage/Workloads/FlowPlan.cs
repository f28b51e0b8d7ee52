using System.Runtime.InteropServices;
using Multistage.Networks;

namespace Multistage.Workloads;

/// <summary>
/// Which traffic asks for which direction: the distinct directions that get any, each after those that feed it. A delta
/// network of n stages has n + 1 under uniform traffic, and about n^2/2 with a hot spot.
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
    private readonly Dictionary<(int InputSet, Expr Turn, int Channels, int IntoSinks), int> alike = [];
    private readonly Dictionary<Expr, int> formulas = [];
    private readonly Dictionary<Fraction, int> chances = [];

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
            if (node >= network.SourceCount)
            {
                AddSwitch(node, hasSharedWeights: own is null);
            }
            else if (!loads[node].IsZero)
            {
                AddSource(node, loads[node], own?[node]);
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

        int[] sinks = Array.ConvertAll(own, one => one.Sink);
        Fraction[] mix = Array.ConvertAll(own, one => one.Chance);
        Array.Sort(sinks, mix);
        foreach (IGrouping<int, int> asking in ByDirection(node, sinks))
        {
            int[] streams = [.. asking];
            PlannedDirection blank = Blank(node, asking.Key, streams.Length, []);
            Add(node, asking.Key, blank with { Load = load, Mix = Array.ConvertAll(streams, stream => mix[stream]) });
            Label(node, asking.Key, Array.ConvertAll(streams, stream => sinks[stream]));
        }
    }

    private IEnumerable<IGrouping<int, int>> ByDirection(int node, int[] sinks)
    {
        Func<int, int> directionOf = Router(node, sinks.Length);
        return Enumerable.Range(0, sinks.Length).GroupBy(stream => directionOf(sinks[stream]));
    }

    private void AddSwitch(int node, bool hasSharedWeights)
    {
        int[] inputs = Array.FindAll(network.Inputs[node], input =>
            scenario.Working[input] && PlaceOf(input) != Unused
        );
        if (inputs.Length == 0)
        {
            return;
        }

        if (!hasSharedWeights)
        {
            AddBySink(node, inputs);
            return;
        }

        int[] before = Array.ConvertAll(inputs, PlaceOf);
        Array.Sort(before);
        int links = NumberOf(inputSets, before);
        foreach ((int direction, Expr turn) in Turns(node))
        {
            // Most directions are like one that is known, and this tells without listing their feeds.
            (int channels, int intoSinks) = Ends(node, direction);
            if (alike.TryGetValue((links, turn, channels, intoSinks), out int place))
            {
                Place(node, direction, place);
                continue;
            }

            Feed[] feeds = Counted(Array.ConvertAll(before, from => new Feed(from, Count: 1, turn, WholeLink)));
            Add(node, direction, Blank(node, direction, streams: 1, feeds));
            alike[(links, turn, channels, intoSinks)] = Places[node][direction];
        }
    }

    private void AddBySink(int node, int[] inputs)
    {
        Func<int, int> directionOf = Router(node, inputs.Sum(input => sinksOn[input].Length));

        // By direction, the inputs that ask for it, and with which of their streams.
        var asking = new List<(int Input, List<int> Streams)>?[Places[node].Length];
        foreach (int input in inputs)
        {
            for (int stream = 0; stream < sinksOn[input].Length; stream++)
            {
                List<(int Input, List<int> Streams)> links = asking[directionOf(sinksOn[input][stream])] ??= [];
                if (links.Count == 0 || links[^1].Input != input)
                {
                    links.Add((input, []));
                }

                links[^1].Streams.Add(stream);
            }
        }

        for (int direction = 0; direction < asking.Length; direction++)
        {
            if (asking[direction] is { } links)
            {
                AddBySink(node, direction, links);
            }
        }
    }

    private void AddBySink(int node, int direction, List<(int Input, List<int> Streams)> links)
    {
        List<int> sinks = [];
        foreach ((int input, List<int> streams) in links)
        {
            foreach (int stream in streams)
            {
                int sink = sinksOn[input][stream];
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

        Add(node, direction, Blank(node, direction, sinks.Count, Counted([.. links.ConvertAll(FeedOf)])));
        Label(node, direction, [.. sinks]);
        sinks.ForEach(sink => streamOfSink[sink] = Unused);

        Feed FeedOf((int Input, List<int> Streams) link)
        {
            int[] carried = sinksOn[link.Input];
            List<Tap> taps = link.Streams.ConvertAll(stream => new Tap(stream, streamOfSink[carried[stream]]));
            return new(PlaceOf(link.Input), Count: 1, Share: 1, [.. taps]);
        }
    }

    /// <summary>Single links as a multiset, in an order that does not depend on the wiring.</summary>
    private static Feed[] Counted(Feed[] links)
    {
        Array.Sort(links, Compare);
        List<Feed> counted = [];
        int first = 0;
        for (int end = 1; end <= links.Length; end++)
        {
            if (end == links.Length || Compare(links[first], links[end]) != 0)
            {
                counted.Add(links[first] with { Count = end - first });
                first = end;
            }
        }

        return [.. counted];

        static int Compare(Feed left, Feed right)
        {
            int order = (left.From, left.Taps.Length).CompareTo((right.From, right.Taps.Length));
            for (int i = 0; i < left.Taps.Length && order == 0; i++)
            {
                order = (left.Taps[i].From, left.Taps[i].To).CompareTo((right.Taps[i].From, right.Taps[i].To));
            }

            return order;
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

    /// <summary>Finds a sink's direction at a node: by a table, if there are enough questions to pay for one.</summary>
    private Func<int, int> Router(int node, int questions)
    {
        int[][] sets = Array.ConvertAll(network.Directions[node], direction => network.SinkSets[direction.SinkSet]);
        if ((long)questions * sets.Length < network.SinkCount)
        {
            return sink => Array.FindIndex(sets, set => Array.BinarySearch(set, sink) >= 0);
        }

        int[] table = new int[network.SinkCount];
        for (int direction = 0; direction < sets.Length; direction++)
        {
            foreach (int sink in sets[direction])
            {
                table[sink] = direction;
            }
        }

        return sink => table[sink];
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
        return new(network.Depth[node], channels, intoSinks, streams, feeds);
    }

    private void Label(int node, int direction, int[] sinks)
    {
        foreach (int channel in network.Directions[node][direction].Channels)
        {
            sinksOn[channel] = sinks;
        }
    }

    private void Add(int node, int direction, PlannedDirection planned)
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

        Place(node, direction, place);
    }

    private void Place(int node, int direction, int place)
    {
        Directions[place].Copies++;
        Places[node][direction] = place;
    }
}
