using System.Runtime.InteropServices;
using Multistage.Text;

namespace Multistage.Networks;

/// <summary>
/// Collects nodes and channels, then works out stages and directions and checks them. Linear, but for sorting the
/// names.
/// </summary>
/// <param name="origin">The file that messages name, if the network comes from one.</param>
internal sealed class NetworkBuilder(string? origin = null)
{
    private const int LongestCycleShown = 12;

    private readonly Dictionary<string, int> nodesByName = [];
    private readonly List<string> names = [];
    private readonly List<int> nodeLines = [];

    // By channel: the node that it leaves, the node that it enters, and its line in the file.
    private readonly List<int> tails = [];
    private readonly List<int> heads = [];
    private readonly List<int> channelLines = [];

    /// <summary>The line of the file that the following nodes and channels come from.</summary>
    public int Line { get; set; }

    /// <summary>The loads and traffic weights that the file gives.</summary>
    public Declarations Declared { get; } = new();

    /// <summary>The node with this name, added if it is new. Its number holds only within this builder.</summary>
    public int Node(string name)
    {
        name = Accents.Compose(name?.Trim() ?? "");
        if (nodesByName.TryGetValue(name, out int known))
        {
            return known;
        }

        if (name.Length == 0)
        {
            throw new Place(origin, Line).Error("a node's name is empty");
        }

        if (name.Any(char.IsControl))
        {
            throw new Place(origin, Line).Error($"the name {Place.Quote(name)} has a line break or control character");
        }

        int node = NewNode(name);
        nodesByName[name] = node;
        return node;
    }

    /// <summary>Adds a node without looking it up, for a generator whose names are known to differ.</summary>
    public int NewNode(string name)
    {
        Limits.Require(names.Count + 1, Limits.Nodes, "nodes");
        names.Add(name);
        nodeLines.Add(Line);
        return names.Count - 1;
    }

    /// <summary>In quotes, for a message.</summary>
    public string Name(int node) => Place.Quote(names[node]);

    /// <summary>The node with this name, which must have been added.</summary>
    public int KnownNode(string name, Place place, string role)
    {
        if (!nodesByName.TryGetValue(Accents.Compose(name.Trim()), out int node))
        {
            throw place.Error(
                $"the {role} {Place.Quote(name)} is no node of the network{Spelling.Suggest(name, names)}"
            );
        }

        return node;
    }

    public void Connect(int from, int to, int channels = 1)
    {
        Limits.Require((double)tails.Count + channels, Limits.Channels, "channels");
        for (int i = 0; i < channels; i++)
        {
            tails.Add(from);
            heads.Add(to);
            channelLines.Add(Line);
        }
    }

    public Network Build()
    {
        if (tails.Count == 0)
        {
            throw new Place(origin).Error("the network has no channels");
        }

        int[][] leaving = Group(CollectionsMarshal.AsSpan(tails), names.Count);
        int[] depth = Depths(leaving);
        RequireStages(depth, leaving);
        int[] order = Order(depth, leaving, out int sourceCount, out int firstSink);

        // order gives the builder's number of each node of the network, and number is its inverse.
        int[] number = new int[order.Length];
        int[] sortedDepth = new int[order.Length];
        string[] sortedNames = new string[order.Length];
        for (int node = 0; node < order.Length; node++)
        {
            number[order[node]] = node;
            sortedDepth[node] = depth[order[node]];
            sortedNames[node] = names[order[node]];
        }

        // The channels in their new order: node n has those from firstChannel[n] up to firstChannel[n + 1].
        int[] firstChannel = new int[order.Length + 1];
        int[] targets = new int[tails.Count];
        for (int node = 0; node < order.Length; node++)
        {
            int[] outputs = leaving[order[node]];
            for (int output = 0; output < outputs.Length; output++)
            {
                targets[firstChannel[node] + output] = number[heads[outputs[output]]];
            }

            firstChannel[node + 1] = firstChannel[node] + outputs.Length;
        }

        var routing = new Routing(sortedNames, firstSink, firstChannel, targets, PlaceOf);
        return new Network
        {
            Names = sortedNames,
            SourceCount = sourceCount,
            FirstSink = firstSink,
            Depth = sortedDepth,
            Channels = routing.Channels,
            Inputs = Group(targets, order.Length),
            Directions = routing.Directions,
            Reach = routing.Reach,
            SinkSets = [.. routing.SinkSets],
            DeclaredLoads = Declared.Loads(sortedNames.AsSpan(0, sourceCount)),
            DeclaredWeights = Declared.Weights(sortedNames.AsSpan(firstSink)),
        };

        Place PlaceOf(int node, int output) => new(origin, channelLines[leaving[order[node]][output]]);
    }

    /// <summary>Takes each connection as a cable. By default the hosts are the nodes with one neighbour.</summary>
    public Network BuildFolded(IEnumerable<int>? hosts = null)
    {
        CableGraph graph = AsCables(hosts?.Distinct().ToArray());
        new CableRules(graph).Check();
        return FoldedLayout.Of(graph, Declared);
    }

    public CableGraph AsCables(int[]? hosts)
    {
        if (tails.Count == 0)
        {
            throw new Place(origin).Error("the network has no cables");
        }

        Cable[] cables = [.. tails.Select((tail, i) => new Cable(tail, heads[i], channelLines[i]))];
        return new([.. names], cables, hosts, origin);
    }

    /// <summary>For each key, the positions that hold it, in increasing order.</summary>
    public static int[][] Group(ReadOnlySpan<int> keys, int keyCount)
    {
        int[] counts = new int[keyCount];
        foreach (int key in keys)
        {
            counts[key]++;
        }

        int[][] groups = new int[keyCount][];
        for (int key = 0; key < keyCount; key++)
        {
            groups[key] = counts[key] == 0 ? [] : new int[counts[key]];
        }

        for (int position = keys.Length - 1; position >= 0; position--)
        {
            int key = keys[position];
            counts[key]--;
            groups[key][counts[key]] = position;
        }

        return groups;
    }

    /// <summary>
    /// The longest path from a source to each node, by Kahn's algorithm: a node joins the queue once all the nodes that
    /// feed it are done. Nodes that never join lie on a cycle or behind one.
    /// </summary>
    private int[] Depths(int[][] leaving)
    {
        int[] waiting = new int[names.Count];
        foreach (int head in heads)
        {
            waiting[head]++;
        }

        List<int> queue = Sources(waiting, leaving);
        int[] depth = new int[names.Count];
        for (int done = 0; done < queue.Count; done++)
        {
            int node = queue[done];
            foreach (int channel in leaving[node])
            {
                int head = heads[channel];
                depth[head] = Math.Max(depth[head], depth[node] + 1);
                waiting[head]--;
                if (waiting[head] == 0)
                {
                    queue.Add(head);
                }
            }
        }

        if (queue.Count < names.Count)
        {
            throw Cycle(waiting);
        }

        return depth;
    }

    /// <summary>The nodes without inputs, in a list with room for all the others.</summary>
    private List<int> Sources(int[] inputCounts, int[][] leaving)
    {
        var sources = new List<int>(names.Count);
        for (int node = 0; node < names.Count; node++)
        {
            if (inputCounts[node] > 0)
            {
                continue;
            }

            if (leaving[node].Length == 0)
            {
                throw new Place(origin, nodeLines[node]).Error($"node {Name(node)} is not connected to anything");
            }

            sources.Add(node);
        }

        return sources;
    }

    /// <summary>Only a channel into a sink may skip a stage.</summary>
    private void RequireStages(int[] depth, int[][] leaving)
    {
        for (int channel = 0; channel < heads.Count; channel++)
        {
            int head = heads[channel];
            bool skipsStage = depth[head] != depth[tails[channel]] + 1;
            if (skipsStage && leaving[head].Length > 0)
            {
                throw MixedDepths(channel, depth);
            }
        }
    }

    /// <summary>Sources, then switches by stage, then sinks, each in natural order.</summary>
    private int[] Order(int[] depth, int[][] leaving, out int sourceCount, out int firstSink)
    {
        int sinkRank = depth.Max();
        int[] rank = new int[depth.Length];
        for (int node = 0; node < rank.Length; node++)
        {
            rank[node] = leaving[node].Length == 0 ? sinkRank : depth[node];
        }

        int[][] ranks = Group(rank, sinkRank + 1);
        int[] order = new int[depth.Length];
        int placed = 0;
        foreach (int[] nodes in ranks)
        {
            SortByName(nodes);
            nodes.CopyTo(order, placed);
            placed += nodes.Length;
        }

        sourceCount = ranks[0].Length;
        firstSink = order.Length - ranks[sinkRank].Length;
        return order;
    }

    /// <summary>Generated names arrive in order, and checking that is far cheaper than sorting them.</summary>
    private void SortByName(int[] nodes)
    {
        int sorted = 1;
        while (sorted < nodes.Length && CompareNames(nodes[sorted - 1], nodes[sorted]) < 0)
        {
            sorted++;
        }

        if (sorted < nodes.Length)
        {
            Array.Sort(nodes, CompareNames);
        }
    }

    private int CompareNames(int a, int b) => NaturalOrder.Compare(names[a], names[b]);

    /// <summary>
    /// The channels of a cycle, in order. Every node that still waits has an input that waits too, so walking backward
    /// must come round.
    /// </summary>
    private List<int> FindCycle(int[] waiting)
    {
        // By node: a channel into it from a node that waits.
        int[] entry = new int[names.Count];
        for (int channel = 0; channel < heads.Count; channel++)
        {
            if (waiting[tails[channel]] > 0)
            {
                entry[heads[channel]] = channel;
            }
        }

        int node = Array.FindIndex(waiting, inputs => inputs > 0);
        var seen = new HashSet<int>();
        while (seen.Add(node))
        {
            node = tails[entry[node]];
        }

        List<int> cycle = [entry[node]];
        while (tails[cycle[^1]] != node)
        {
            cycle.Add(entry[tails[cycle[^1]]]);
        }

        cycle.Reverse();
        return cycle;
    }

    private InputException Cycle(int[] waiting)
    {
        // The channel written last is the one that closes the cycle.
        List<int> cycle = FindCycle(waiting);
        int closing = cycle.Max();
        int start = cycle.IndexOf(closing) + 1;
        int[] closingLast = [.. cycle[start..], .. cycle[..start]];
        IEnumerable<string> path = closingLast.Take(LongestCycleShown).Select(channel => Name(tails[channel]));
        string gap = cycle.Count > LongestCycleShown ? $" -> ... -> {Name(tails[closing])}" : "";
        bool goesBothWays = tails.Zip(heads).ToHashSet().SetEquals(heads.Zip(tails));
        string hint = goesBothWays && cycle.Count > 1 ? "; channels that all go both ways are given as 'cables'" : "";
        return new Place(origin, channelLines[closing]).Error(
            $"the network has a cycle: {string.Join(" -> ", path)}{gap} -> {Name(heads[closing])}{hint}"
        );
    }

    private InputException MixedDepths(int channel, int[] depth)
    {
        int node = heads[channel];
        int deepest = tails.Where((tail, other) => heads[other] == node && depth[tail] + 1 == depth[node]).First();
        return new Place(origin, channelLines[channel]).Error(
            $"switch {Name(node)} is fed from different depths, "
                + $"by {Describe(tails[channel])} and by {Describe(deepest)}; "
                + "all inputs of a switch must come from the stage before it"
        );

        string Describe(int input) =>
            depth[input] == 0 ? $"source {Name(input)}" : $"{Name(input)} in stage {depth[input]}";
    }
}
