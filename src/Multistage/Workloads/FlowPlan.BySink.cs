using Multistage.Networks;

namespace Multistage.Workloads;

/// <summary>Where destinations depend on the source, a link has a stream for each sink.</summary>
internal sealed partial class FlowPlan
{
    // Lists of sinks, told apart by reference, and the first node that got each kind of traffic by sink.
    private readonly Dictionary<Array, int> lists = [];
    private readonly Dictionary<int[], int> firstNodes = new(SequenceComparer.Instance);

    // By channel, the sinks of its streams, if destinations depend on the source.
    private readonly int[][] sinksOn;

    // By sink, its stream in the direction that is being added.
    private readonly int[] streamOfSink;

    private void AddSourceBySink(int node, Expr load, Destination[] own)
    {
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

    private void AddSwitchBySink(int node, int stage, int[] inputs)
    {
        if (network.HasWholeShares)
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

    private void Label(int node, int direction, int[] sinks)
    {
        foreach (int channel in network.Directions[node][direction].Channels)
        {
            sinksOn[channel] = sinks;
        }
    }

    /// <summary>So many inputs of a switch, which all bring what this one does.</summary>
    private readonly record struct Inputs(int Channel, int Count);
}
