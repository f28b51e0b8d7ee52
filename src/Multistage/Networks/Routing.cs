using Multistage.Text;

namespace Multistage.Networks;

/// <summary>
/// Works out, from the sinks backward, which sinks each node reaches and so its logical directions. Equal sets are
/// stored once and each union is formed once, so a delta network of N sinks costs O(N log N) set entries, not O(N^2).
/// </summary>
/// <remarks>
/// A set of sinks is known by its number. The outputs of a node whose targets have the same set form one direction, and
/// the node's own set is the union of its directions' sets, which must not overlap.
/// </remarks>
internal sealed class Routing
{
    private readonly Dictionary<int[], int> setNumbers = new(SequenceComparer.Instance);
    private readonly Dictionary<int[], FanOut> fanOuts = new(SequenceComparer.Instance);
    private readonly string[] names;
    private readonly int firstSink;
    private readonly int[] firstChannel;
    private readonly int[] targets;
    private readonly Func<int, int, Place> placeOfOutput;

    // By sink set: its direction at the node in hand. No network has more sets than nodes.
    private readonly int[] directionOfSet;
    private long entries;

    /// <summary>
    /// Node n has the channels from firstChannel[n] up to firstChannel[n + 1], and each leads to a higher node.
    /// </summary>
    public Routing(
        string[] names,
        int firstSink,
        int[] firstChannel,
        int[] targets,
        Func<int, int, Place> placeOfOutput
    )
    {
        this.names = names;
        this.firstSink = firstSink;
        this.firstChannel = firstChannel;
        this.targets = targets;
        this.placeOfOutput = placeOfOutput;
        directionOfSet = new int[names.Length];
        Channels = new Channel[targets.Length];
        Directions = new Direction[names.Length][];
        Reach = new int[names.Length];
        for (int node = firstSink; node < names.Length; node++)
        {
            Reach[node] = SinkSets.Count;
            Directions[node] = [];
            SinkSets.Add([node - firstSink]);
        }

        RouteBackward();
    }

    public Channel[] Channels { get; }

    public Direction[][] Directions { get; }

    public int[] Reach { get; }

    public List<int[]> SinkSets { get; } = [];

    private void RouteBackward()
    {
        // By channel: the set that its target reaches.
        int[] reached = new int[targets.Length];
        FanOut? fanOut = null;
        Span<int> neighbourSets = [];
        for (int node = firstSink - 1; node >= 0; node--)
        {
            Span<int> sets = reached.AsSpan(firstChannel[node]..firstChannel[node + 1]);
            for (int i = 0; i < sets.Length; i++)
            {
                sets[i] = Reach[targets[firstChannel[node] + i]];
            }

            // Neighbours mostly fan out in the same way, which saves the look-up.
            if (fanOut is null || !sets.SequenceEqual(neighbourSets))
            {
                fanOut = FanOutOf(node, sets.ToArray());
            }

            Assign(node, fanOut);
            neighbourSets = sets;
        }
    }

    private void Assign(int node, FanOut fanOut)
    {
        Reach[node] = fanOut.Union;
        Directions[node] = new Direction[fanOut.Directions.Length];
        for (int direction = 0; direction < fanOut.Directions.Length; direction++)
        {
            (int set, int[] outputs) = fanOut.Directions[direction];
            int[] channels = new int[outputs.Length];
            for (int i = 0; i < outputs.Length; i++)
            {
                channels[i] = firstChannel[node] + outputs[i];
                Channels[channels[i]] = new Channel(node, targets[channels[i]], direction);
            }

            Directions[node][direction] = new Direction(set, channels);
        }
    }

    private FanOut FanOutOf(int node, int[] setsByOutput)
    {
        if (fanOuts.TryGetValue(setsByOutput, out FanOut? known))
        {
            return known;
        }

        int[] sets = [.. new HashSet<int>(setsByOutput)];
        Array.Sort(sets, (a, b) => SinkSets[a][0] - SinkSets[b][0]);
        var outputs = new List<int>[sets.Length];
        for (int direction = 0; direction < sets.Length; direction++)
        {
            directionOfSet[sets[direction]] = direction;
            outputs[direction] = [];
        }

        for (int output = 0; output < setsByOutput.Length; output++)
        {
            outputs[directionOfSet[setsByOutput[output]]].Add(output);
        }

        var directions = new Direction[sets.Length];
        for (int direction = 0; direction < sets.Length; direction++)
        {
            directions[direction] = new Direction(sets[direction], [.. outputs[direction]]);
        }

        int union = sets.Length == 1 ? sets[0] : Union(node, directions);
        var fanOut = new FanOut(union, directions);
        fanOuts[setsByOutput] = fanOut;
        return fanOut;
    }

    private int Union(int node, Direction[] directions)
    {
        long size = 0;
        foreach (Direction direction in directions)
        {
            size += SinkSets[direction.SinkSet].Length;
        }

        entries += size;
        Limits.Require(entries, Limits.ReachedSinks, "entries in the lists of sinks that the switches reach");
        int[] union = new int[size];
        int filled = 0;
        foreach (Direction direction in directions)
        {
            SinkSets[direction.SinkSet].CopyTo(union, filled);
            filled += SinkSets[direction.SinkSet].Length;
        }

        Array.Sort(union);
        for (int i = 1; i < union.Length; i++)
        {
            if (union[i] == union[i - 1])
            {
                throw Overlap(node, directions, union[i]);
            }
        }

        if (setNumbers.TryAdd(union, SinkSets.Count))
        {
            SinkSets.Add(union);
            return SinkSets.Count - 1;
        }

        return setNumbers[union];
    }

    private InputException Overlap(int node, Direction[] directions, int commonSink)
    {
        Direction[] pair = [.. directions.Where(direction => SinksOf(direction).Contains(commonSink)).Take(2)];
        Direction narrow = pair.MinBy(direction => SinksOf(direction).Length);
        Direction wide = pair.First(direction => direction != narrow);
        int onlyWide = SinksOf(wide).Except(SinksOf(narrow)).First();
        Place place = placeOfOutput(node, Math.Max(narrow.Channels[0], wide.Channels[0]));
        return place.Error(
            $"the directions of {Place.Quote(names[node])} overlap: its channels to {Next(narrow)} and {Next(wide)} "
                + $"both reach {Sink(commonSink)}, but only the second reaches {Sink(onlyWide)}; "
                + "two channels must reach the same sinks or none in common"
        );

        int[] SinksOf(Direction direction) => SinkSets[direction.SinkSet];

        string Next(Direction direction) => Place.Quote(names[targets[firstChannel[node] + direction.Channels[0]]]);

        string Sink(int sink) => Place.Quote(names[firstSink + sink]);
    }

    /// <summary>A node's sinks and its directions, with channels counted from the node's first.</summary>
    private sealed record FanOut(int Union, Direction[] Directions);
}
