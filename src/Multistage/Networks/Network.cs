using Multistage.Text;

namespace Multistage.Networks;

/// <summary>
/// The wiring of a multistage network: immutable, checked, and compared by reference. A node without inputs is a source
/// and one without outputs a sink. A node's channels that reach the same sinks form one logical direction.
/// </summary>
public sealed class Network
{
    private Dictionary<string, int>? nodesByName;

    internal Network() { }

    /// <summary>The sources, in the natural order of their names (<c>i2</c> before <c>i10</c>).</summary>
    public IReadOnlyList<string> Sources => new ArraySegment<string>(Names, 0, SourceCount);

    /// <summary>The switches, stage by stage, in natural order within a stage.</summary>
    public IReadOnlyList<string> Switches => new ArraySegment<string>(Names, SourceCount, FirstSink - SourceCount);

    /// <summary>The sinks, in natural order.</summary>
    public IReadOnlyList<string> Sinks => new ArraySegment<string>(Names, FirstSink, SinkCount);

    /// <summary>The number of switches on the longest path.</summary>
    public int Stages => Depth[FirstSink - 1];

    // Nodes are numbered as Sources, Switches, Sinks, so every channel leads to a higher number.
    internal string[] Names { get; init; } = [];

    internal int SourceCount { get; init; }

    internal int FirstSink { get; init; }

    internal int SinkCount => Names.Length - FirstSink;

    /// <summary>By node: 0 for a source, the stage for a switch, one more than its deepest input for a sink.</summary>
    internal int[] Depth { get; init; } = [];

    /// <summary>Ordered by the node they leave, and for one node as they were given.</summary>
    internal Channel[] Channels { get; init; } = [];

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

    /// <summary>The number of the node with this name, or -1.</summary>
    internal int Find(string name) =>
        LazyInitializer.EnsureInitialized(ref nodesByName, NumberNodes).GetValueOrDefault(name, -1);

    /// <summary>
    /// Whether the two have the same names, channels, declared loads and weights. All else follows from these. The
    /// order of a node's channels counts, as it does in a simulation.
    /// </summary>
    internal bool IsSameAs(Network other) =>
        Names.SequenceEqual(other.Names)
        && Channels.SequenceEqual(other.Channels)
        && DeclaredLoads.SequenceEqual(other.DeclaredLoads)
        && DeclaredWeights.SequenceEqual(other.DeclaredWeights);

    private Dictionary<string, int> NumberNodes() => Names.Index().ToDictionary(node => node.Item, node => node.Index);
}

/// <summary>One wire, and the index of its logical direction among those of <paramref name="From"/>.</summary>
internal readonly record struct Channel(int From, int To, int Direction);

/// <summary>The channels of one node that reach the same sinks. Their number is the dilation.</summary>
internal readonly record struct Direction(int SinkSet, int[] Channels);
