using Multistage.Text;

namespace Multistage.Networks;

/// <summary>
/// Works out, from the sinks backward, which sinks each node reaches and so its logical directions. Equal sets are
/// stored once and each union is formed once, so a delta network of N sinks costs O(N log N) set entries, not O(N^2).
/// </summary>
internal sealed class Routing
{
    private readonly Dictionary<int[], int> setNumbers = new(SequenceComparer.Instance);
    private readonly Dictionary<int[], Split> splits = new(SequenceComparer.Instance);
    private readonly string[] names;
    private readonly int firstSink;
    private readonly int[] firstChannel,
        targets;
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
        (this.names, this.firstSink, this.firstChannel, this.targets) = (names, firstSink, firstChannel, targets);
        this.placeOfOutput = placeOfOutput;
        directionOfSet = new int[names.Length];
        Channels = new Channel[targets.Length];
        Directions = new Direction[names.Length][];
        Reach = new int[names.Length];
        for (int node = firstSink; node < names.Length; node++)
        {
            (Reach[node], Directions[node]) = (SinkSets.Count, []);
            SinkSets.Add([node - firstSink]);
        }

        int[] reached = new int[targets.Length];
        Split? split = null;
        for (int node = firstSink - 1; node >= 0; node--)
        {
            Span<int> sets = reached.AsSpan(firstChannel[node]..firstChannel[node + 1]);
            for (int i = 0; i < sets.Length; i++)
            {
                sets[i] = Reach[targets[firstChannel[node] + i]];
            }

            // Neighbours mostly split in the same way, which saves the look-up.
            if (split is null || !sets.SequenceEqual(reached.AsSpan(firstChannel[node + 1]..firstChannel[node + 2])))
            {
                split = SplitOf(node, sets.ToArray());
            }

            Assign(node, split);
        }
    }

    public Channel[] Channels { get; }

    public Direction[][] Directions { get; }

    public int[] Reach { get; }

    public List<int[]> SinkSets { get; } = [];

    private void Assign(int node, Split split)
    {
        Reach[node] = split.Union;
        Directions[node] = new Direction[split.Directions.Length];
        for (int direction = 0; direction < split.Directions.Length; direction++)
        {
            (int set, int[] outputs) = split.Directions[direction];
            int[] channels = new int[outputs.Length];
            for (int i = 0; i < outputs.Length; i++)
            {
                channels[i] = firstChannel[node] + outputs[i];
                Channels[channels[i]] = new Channel(node, targets[channels[i]], direction);
            }

            Directions[node][direction] = new Direction(set, channels);
        }
    }

    private Split SplitOf(int node, int[] setsByOutput)
    {
        if (splits.TryGetValue(setsByOutput, out Split? known))
        {
            return known;
        }

        int[] sets = [.. new HashSet<int>(setsByOutput)];
        Array.Sort(sets, (a, b) => SinkSets[a][0] - SinkSets[b][0]);
        var outputs = new List<int>[sets.Length];
        for (int direction = 0; direction < sets.Length; direction++)
        {
            (directionOfSet[sets[direction]], outputs[direction]) = (direction, []);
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

        return splits[setsByOutput] = new Split(sets.Length == 1 ? sets[0] : Union(node, directions), directions);
    }

    private int Union(int node, Direction[] directions)
    {
        long size = 0;
        foreach (Direction direction in directions)
        {
            size += SinkSets[direction.SinkSet].Length;
        }

        Limits.Require(entries += size, Limits.ReachedSinks, "entries in the lists of sinks that the switches reach");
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

    private InputException Overlap(int node, Direction[] directions, int shared)
    {
        Direction[] pair = [.. directions.Where(direction => SinkSets[direction.SinkSet].Contains(shared)).Take(2)];
        (Direction narrow, Direction wide) =
            SinkSets[pair[0].SinkSet].Length <= SinkSets[pair[1].SinkSet].Length
                ? (pair[0], pair[1])
                : (pair[1], pair[0]);
        int unshared = SinkSets[wide.SinkSet].Except(SinkSets[narrow.SinkSet]).First();
        return placeOfOutput(node, Math.Max(narrow.Channels[0], wide.Channels[0]))
            .Error(
                $"the directions of {Place.Quote(names[node])} overlap: its channels to {Next(narrow)} and {Next(wide)} both reach "
                    + $"{Sink(shared)}, but only the second reaches {Sink(unshared)}; two channels must reach the same sinks or none in common"
            );

        string Next(Direction direction) => Place.Quote(names[targets[firstChannel[node] + direction.Channels[0]]]);

        string Sink(int sink) => Place.Quote(names[firstSink + sink]);
    }

    /// <summary>A node's sinks and its directions, with channels counted from the node's first.</summary>
    private sealed record Split(int Union, Direction[] Directions);
}
