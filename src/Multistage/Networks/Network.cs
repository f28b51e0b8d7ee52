using Multistage.Text;

namespace Multistage.Networks;

/// <summary>
/// The wiring of a multistage network: immutable, checked, and compared by reference. A node without inputs is a source
/// and one without outputs a sink. A node's channels that reach the same sinks form one logical direction.
/// In a folded network, such as a fat tree, each host is both a source and a sink.
/// </summary>
public sealed partial class Network
{
    private Dictionary<string, int>? nodesByName;

    internal Network() { }

    /// <summary>With the same nodes, cables and declarations. Its channels and directions are yet to be set.</summary>
    internal Network(Network wiring)
    {
        Names = wiring.Names;
        SourceCount = wiring.SourceCount;
        FirstSink = wiring.FirstSink;
        Depth = wiring.Depth;
        Inputs = wiring.Inputs;
        Twins = wiring.Twins;
        DeclaredLoads = wiring.DeclaredLoads;
        DeclaredWeights = wiring.DeclaredWeights;
    }

    /// <summary>The sources, in the natural order of their names (<c>i2</c> before <c>i10</c>).</summary>
    public IReadOnlyList<string> Sources => new ArraySegment<string>(Names, 0, SourceCount);

    /// <summary>The switches, stage by stage or level by level, and in natural order within one.</summary>
    public IReadOnlyList<string> Switches => new ArraySegment<string>(Names, SourceCount, FirstSink - SourceCount);

    /// <summary>The sinks, in natural order.</summary>
    public IReadOnlyList<string> Sinks => new ArraySegment<string>(Names, FirstSink, SinkCount);

    /// <summary>The number of switches on the longest path; if it is folded, on one over its top level.</summary>
    public int Stages => IsFolded ? (2 * Levels) - 1 : Levels;

    /// <summary>Whether it is made of cables, which carry messages both ways.</summary>
    public bool IsFolded => Twins.Length > 0;

    // Nodes are numbered as Sources, Switches, Sinks. Unless it is folded, every channel leads to a higher number.
    internal string[] Names { get; init; } = [];

    internal int SourceCount { get; init; }

    internal int FirstSink { get; init; }

    internal int SinkCount => Names.Length - FirstSink;

    /// <summary>By node: 0 for a source, the stage or level for a switch, and more than its inputs' for a sink.</summary>
    internal int[] Depth { get; init; } = [];

    /// <summary>Ordered by the node they leave, and for one node as they were given.</summary>
    internal Channel[] Channels { get; init; } = [];

    /// <summary>By channel of a folded network: the other of its cable. Else empty.</summary>
    internal int[] Twins { get; init; } = [];

    /// <summary>By node: the channels that enter it, in increasing order.</summary>
    internal int[][] Inputs { get; init; } = [];

    /// <summary>By node: its logical directions, ordered by their first sink.</summary>
    internal Direction[][] Directions { get; init; } = [];

    /// <summary>By node: which of <see cref="SinkSets"/> it reaches.</summary>
    internal int[] Reach { get; init; } = [];

    /// <summary>The distinct sets of reachable sinks, each sorted, with sinks counted from 0.</summary>
    internal int[][] SinkSets { get; init; } = [];

    /// <summary>By source: the load that the network's file gives it, if any.</summary>
    internal Fraction?[] DeclaredLoads { get; init; } = [];

    /// <summary>By sink: the traffic weight that the network's file gives it, if any.</summary>
    internal Fraction?[] DeclaredWeights { get; init; } = [];

    /// <summary>Builds a network from its channels. A pair that is listed twice is two channels.</summary>
    /// <exception cref="InputException">
    /// There is a cycle, a switch fed from different depths, or two directions that overlap.
    /// </exception>
    public static Network FromChannels(IEnumerable<(string From, string To)> channels)
    {
        var builder = new NetworkBuilder();
        foreach ((string from, string to) in channels)
        {
            builder.Connect(builder.Node(from), builder.Node(to));
        }

        return builder.Build();
    }

    /// <summary>Builds a folded network from its cables. A pair that is listed twice is two cables.</summary>
    /// <param name="cables">Each is a channel each way.</param>
    /// <param name="hosts">By default, the nodes with one neighbour.</param>
    /// <exception cref="InputException">
    /// It is in several parts, a shortest path between hosts does not rise and then fall, or two directions overlap.
    /// </exception>
    public static Network FromCables(IEnumerable<(string One, string Other)> cables, IEnumerable<string>? hosts = null)
    {
        var builder = new NetworkBuilder();
        foreach ((string one, string other) in cables)
        {
            builder.Connect(builder.Node(one), builder.Node(other));
        }

        return builder.BuildFolded(hosts?.Select(builder.Node));
    }

    /// <summary>
    /// Generates a network of a named family, such as <c>paired:8</c> or <c>delta:64,radix=4,dilation=2</c>.
    /// </summary>
    /// <exception cref="InputException">
    /// The family or an option is unknown, or the radix does not fit the size.
    /// </exception>
    /// <exception cref="LimitException">The network would have too many nodes or channels.</exception>
    public static Network Family(string spec) => FamilySpec.Parse(spec).Build();

    /// <summary>
    /// Reads a network file in any of the formats of <see cref="Parse"/>, in UTF-8, UTF-16 or Windows-1252.
    /// </summary>
    /// <exception cref="InputException">
    /// The file cannot be read or holds no valid network; the message names the line.
    /// </exception>
    /// <exception cref="LimitException">The file or the network is too large.</exception>
    public static Network Read(string path) => NetworkText.Parse(TextFile.Read(path), path);

    /// <summary>Reads a network from JSON, a CSV or TSV edge list, or a Lisp listing, told apart by content.</summary>
    /// <param name="text">The whole description.</param>
    /// <param name="origin">What messages call the text.</param>
    /// <exception cref="InputException">The text holds no valid network; the message names the line.</exception>
    /// <exception cref="LimitException">The text or the network is too large.</exception>
    public static Network Parse(string text, string origin = "text") =>
        NetworkText.Parse(TextFile.Clean(text, origin), origin);

    /// <summary>Its size, in words.</summary>
    public override string ToString() =>
        FormattableString.Invariant(
            $"a network of {SourceCount} sources, {Switches.Count} switches and {SinkCount} sinks"
        );

    /// <summary>The number of the node with this name, or -1. A host is found as a source.</summary>
    internal int Find(string name) =>
        LazyInitializer.EnsureInitialized(ref nodesByName, NumberNodes).GetValueOrDefault(name, -1);

    /// <summary>As <see cref="Find"/>, but a host is found as a sink.</summary>
    internal int FindTarget(string name)
    {
        int node = Find(name);
        return IsFolded && node >= 0 && node < SourceCount ? FirstSink + node : node;
    }

    /// <summary>
    /// Whether the two have the same names, channels, declared loads and weights. All else follows from these. The
    /// order of a node's channels counts, as it does in a simulation.
    /// </summary>
    internal bool IsSameAs(Network other) =>
        Names.SequenceEqual(other.Names)
        && Channels.SequenceEqual(other.Channels)
        && DeclaredLoads.SequenceEqual(other.DeclaredLoads)
        && DeclaredWeights.SequenceEqual(other.DeclaredWeights);

    private Dictionary<string, int> NumberNodes() =>
        Names.Take(IsFolded ? FirstSink : Names.Length).Index().ToDictionary(node => node.Item, node => node.Index);
}

/// <summary>One wire, and the index of its logical direction among those of <paramref name="From"/>.</summary>
internal readonly record struct Channel(int From, int To, int Direction);

/// <summary>The channels of one node that reach the same sinks. Their number is the dilation.</summary>
internal readonly record struct Direction(int SinkSet, int[] Channels);
