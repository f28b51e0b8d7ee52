using System.Collections.Concurrent;
using Multistage.Networks;
using Multistage.Sharding;
using Multistage.Text;

namespace Multistage.Cli;

/// <summary>
/// What the runs of one command share: each file is read, and each network built, once. A merge is given the texts that
/// its shards <paramref name="Recorded"/>, and opens no file.
/// </summary>
internal sealed record Session(Terminal Terminal, IReadOnlyDictionary<string, string>? Recorded = null)
{
    private const string StandardInputPath = "/dev/stdin";

    private readonly ConcurrentDictionary<string, Lazy<Network>> networks = [];
    private readonly ConcurrentDictionary<string, Lazy<TrafficMatrix>> matrices = [];
    private readonly ConcurrentDictionary<string, Lazy<Network>> families = [];
    private readonly ConcurrentDictionary<string, Lazy<PacketTrace>> traces = [];
    private readonly ConcurrentDictionary<string, Lazy<string>> texts = [];
    private readonly ConcurrentDictionary<string, string> contents = [];

    /// <summary>
    /// Set where a single run is divided: in its shards, and in their merge. A copy made to set it shares all that is
    /// read.
    /// </summary>
    public IShards? Shards { get; init; }

    public string StandardInput => Text(StandardInputPath, () => TextFile.Read(Terminal.OpenInput(), "standard input"));

    /// <summary>All that has been read, by path.</summary>
    public SortedDictionary<string, string> Texts =>
        new(
            texts.Where(text => text.Value.IsValueCreated).ToDictionary(text => text.Key, text => text.Value.Value),
            StringComparer.Ordinal
        );

    /// <summary>A file, <c>-</c> for standard input, or a family.</summary>
    public Network Network(string name) => networks.GetOrAdd(name, _ => new(() => Build(name))).Value;

    /// <summary>A family, even if a file has its name.</summary>
    public Network Family(string spec) => families.GetOrAdd(spec, _ => new(() => Networks.Network.Family(spec))).Value;

    public PacketTrace Trace(string path) =>
        traces.GetOrAdd(path, _ => new(() => Parsed(path, "trace", PacketTrace.Parse))).Value;

    public TrafficMatrix Matrix(string path) =>
        matrices.GetOrAdd(path, _ => new(() => Parsed(path, "traffic matrix", TrafficMatrix.Parse))).Value;

    /// <summary>A merge goes by what its shards found, whatever files there are here.</summary>
    public static bool IsFamily(string name, IReadOnlyDictionary<string, string>? recorded) =>
        name != "-" && (recorded is null ? FamilySpec.IsFamily(name) : !recorded.ContainsKey(name));

    public bool IsFamily(string name) => IsFamily(name, Recorded);

    /// <summary>Lets go of a network that no further run needs.</summary>
    public void Forget(string name) => networks.TryRemove(name, out _);

    private Network Build(string name)
    {
        if (name == "-")
        {
            return Parsed(name, "network", Networks.Network.Parse);
        }

        return IsFamily(name) ? Networks.Network.Family(name) : NetworkText.Parse(Text(name), name);
    }

    /// <summary>The <paramref name="content"/> of a file, or for <c>-</c> of standard input.</summary>
    private T Parsed<T>(string path, string content, Func<string, string, T> parse)
    {
        if (path != "-")
        {
            return parse(Text(path), path);
        }

        string first = contents.GetOrAdd(StandardInputPath, content);
        if (first != content)
        {
            throw new InputException(
                $"standard input cannot hold both the {first} and the {content}: give one as a file"
            );
        }

        return parse(StandardInput, "standard input");
    }

    private string Text(string path) => Text(path, () => TextFile.Read(path));

    private string Text(string path, Func<string> read)
    {
        if (Recorded is null)
        {
            return texts.GetOrAdd(path, _ => new(read)).Value;
        }

        return Recorded.GetValueOrDefault(path) ?? throw new Place(path).Error("the shards hold no copy of this file");
    }
}
