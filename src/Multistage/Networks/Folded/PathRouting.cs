namespace Multistage.Networks;

/// <summary>
/// Finds directions from the paths that the working channels leave: in a folded network the shortest that rise and
/// then fall, and in any other all of them. A direction is the channels of a node that carry the same sinks' messages.
/// It costs a few look-ups for each channel and level.
/// </summary>
internal sealed class PathRouting
{
    private readonly Network wiring;
    private readonly bool[] working;
    private readonly SinkSetTable table = new();

    // By node: its channels, and the sinks that it reaches without rising.
    private readonly int[][] outputs;
    private readonly int[] below;

    // By channel: the sinks that it leads toward, and in the end only those for which it can get a message.
    private readonly int[] served;

    // The table's sets that the network keeps, with their numbers there.
    private readonly OrderedDictionary<int, int> kept = [];

    private PathRouting(Network wiring, bool[] working)
    {
        this.wiring = wiring;
        this.working = working;
        int[] tails = Array.ConvertAll(wiring.Channels, channel => channel.From);
        outputs = NetworkBuilder.Group(tails, wiring.Names.Length);
        below = new int[wiring.Names.Length];
        served = new int[wiring.Channels.Length];
    }

    private IEnumerable<int> Senders => Enumerable.Range(0, wiring.FirstSink);

    /// <summary>A folded network, of which only the nodes, their depths and the channels' ends are known so far.</summary>
    public static Network OfCables(Network wiring)
    {
        bool[] working = Array.ConvertAll(wiring.Channels, _ => true);
        return new PathRouting(wiring, working).Route(isRerouted: false);
    }

    /// <summary>The same nodes and channels, with the directions that are left when only some channels work.</summary>
    public static Network Around(Network intact, bool[] working) =>
        new PathRouting(intact, working).Route(isRerouted: true);

    private Network Route(bool isRerouted)
    {
        ServeFalling();
        if (wiring.IsFolded)
        {
            ServeRising();
        }

        KeepWhatArrives();
        var channels = new Channel[wiring.Channels.Length];
        var directions = new Direction[wiring.Names.Length][];
        int[] reach = new int[wiring.Names.Length];
        bool hasChoices = false;
        for (int node = 0; node < directions.Length; node++)
        {
            List<Direction> own = Bundles(node);
            int routed = node < wiring.FirstSink ? table.Union(own.Select(bundle => bundle.SinkSet)) : below[node];
            hasChoices |= own.Sum(bundle => (long)table[bundle.SinkSet].Length) > table[routed].Length;
            int wanted = isRerouted && node < wiring.SourceCount ? IntactReach(node) : routed;
            if (wanted != routed)
            {
                own.Add(new(table.Difference(wanted, routed), Channels: []));
            }

            reach[node] = Keep(wanted);
            directions[node] = [.. own.OrderBy(FirstSinkOf).Select(one => one with { SinkSet = Keep(one.SinkSet) })];
            Label(node, directions[node], channels);
        }

        return new Network(wiring)
        {
            Channels = channels,
            Directions = directions,
            Reach = reach,
            SinkSets = [.. kept.Keys.Select(set => table[set])],
            IsRerouted = isRerouted,
            HasChoices = hasChoices,
        };
    }

    /// <summary>Each node comes after those that its falling channels lead to.</summary>
    private void ServeFalling()
    {
        for (int sink = 0; sink < wiring.SinkCount; sink++)
        {
            below[wiring.FirstSink + sink] = table.NumberOf([sink]);
        }

        foreach (int node in wiring.IsFolded ? Senders : Senders.Reverse())
        {
            int[] falling = Usable(node, rising: false);
            Array.ForEach(falling, channel => served[channel] = below[Target(channel)]);
            below[node] = table.Union(falling.Select(channel => served[channel]));
        }
    }

    /// <summary>
    /// A path's length follows from the level at which it turns. So for each level in turn, a rising channel serves the
    /// sinks that it reaches by turning there, and that its node reaches by no lower turn.
    /// </summary>
    private void ServeRising()
    {
        int[][] rising = [.. Senders.Select(node => Usable(node, rising: true))];
        var parts = new List<int>[served.Length];
        int[] reached = [.. below];
        for (int turn = 1; turn <= wiring.Levels; turn++)
        {
            foreach (int node in Senders.Reverse().Where(node => wiring.Depth[node] < turn))
            {
                foreach (int channel in rising[node])
                {
                    (parts[channel] ??= []).Add(table.Difference(reached[Target(channel)], reached[node]));
                }

                IEnumerable<int> above = rising[node].Select(channel => reached[Target(channel)]);
                reached[node] = table.Union(above.Append(reached[node]));
            }
        }

        foreach (int channel in rising.SelectMany(channels => channels))
        {
            served[channel] = table.Union(parts[channel]);
        }
    }

    /// <summary>In the order in which messages travel. One that has begun to fall does not rise again.</summary>
    private void KeepWhatArrives()
    {
        IEnumerable<int> switches = Senders.Skip(wiring.SourceCount);
        foreach (int node in switches)
        {
            Narrow(Usable(node, rising: true), wiring.Inputs[node].Where(wiring.Rises));
        }

        foreach (int node in wiring.IsFolded ? switches.Reverse() : switches)
        {
            Narrow(Usable(node, rising: false), wiring.Inputs[node]);
        }
    }

    private void Narrow(int[] channels, IEnumerable<int> inputs)
    {
        int arriving = table.Union(inputs.Select(input => served[input]));
        Array.ForEach(channels, channel => served[channel] = table.Intersection(served[channel], arriving));
    }

    /// <summary>The node's directions, with sets as the table numbers them.</summary>
    private List<Direction> Bundles(int node) =>
        [
            .. outputs[node]
                .GroupBy(channel => (Set: served[channel], Rises: wiring.Rises(channel)))
                .Select(bundle => new Direction(bundle.Key.Set, [.. bundle])),
        ];

    private void Label(int node, Direction[] directions, Channel[] channels)
    {
        foreach ((int index, Direction direction) in directions.Index())
        {
            Array.ForEach(direction.Channels, channel => channels[channel] = new(node, Target(channel), index));
        }
    }

    private int IntactReach(int source) => table.NumberOf(wiring.SinkSets[wiring.Reach[source]]);

    private int FirstSinkOf(Direction direction) => table[direction.SinkSet].FirstOrDefault(int.MaxValue);

    private int Keep(int set)
    {
        kept.TryAdd(set, kept.Count);
        return kept[set];
    }

    private int[] Usable(int node, bool rising) =>
        Array.FindAll(outputs[node], channel => working[channel] && wiring.Rises(channel) == rising);

    private int Target(int channel) => wiring.Channels[channel].To;
}
