using Multistage.Text;

namespace Multistage.Networks;

/// <summary>
/// Writes a network as JSON or CSV, which read back to the same wiring, or as DOT for Graphviz. Lines end in \n
/// everywhere.
/// </summary>
internal static class NetworkWriter
{
    /// <summary>The only format that keeps the declared loads and traffic weights.</summary>
    public static void WriteJson(Network network, TextWriter output)
    {
        output.Write($"{{\n  \"version\": {JsonNetworkReader.Version}");
        Fraction?[] loads = network.DeclaredLoads;
        if (loads[0] is Fraction common && loads.All(load => load == common))
        {
            output.Write($",\n  \"load\": {JsonNumber(common)}");
        }
        else
        {
            WriteObject("load", Declared(network.Sources, loads), output);
        }

        WriteObject("traffic", Declared(network.Sinks, network.DeclaredWeights), output);
        WriteObject("links", Links(network), output);
        output.Write("\n}\n");
    }

    /// <summary>
    /// Parallel channels share a row only if they are neighbours, which keeps the order of a node's channels.
    /// </summary>
    public static void WriteCsv(Network network, TextWriter output)
    {
        output.Write("from,to,channels\n");
        Channel[] channels = network.Channels;
        int first = 0;
        while (first < channels.Length)
        {
            int end = first + 1;
            while (end < channels.Length && channels[end] == channels[first])
            {
                end++;
            }

            string from = CsvText.Field(network.Names[channels[first].From]);
            string to = CsvText.Field(network.Names[channels[first].To]);
            output.Write($"{from},{to},{end - first}\n");
            first = end;
        }
    }

    /// <summary>
    /// Left to right, with a rank for the sources, for each stage and for the sinks, and an edge for each channel.
    /// </summary>
    public static void WriteDot(Network network, TextWriter output)
    {
        string[] ids = [.. network.Names.Select(DotName)];
        output.Write("digraph network {\n  rankdir=LR;\n  ranksep=1.2;\n");
        int sinkRank = network.Stages + 1;
        int RankOf(int node) => node < network.FirstSink ? network.Depth[node] : sinkRank;
        foreach (IGrouping<int, int> rank in Enumerable.Range(0, ids.Length).GroupBy(RankOf))
        {
            string shape = rank.Key == 0 || rank.Key == sinkRank ? "plaintext" : "box";
            string nodes = string.Join("; ", rank.Select(node => ids[node]));
            output.Write($"  {{ rank=same; node [shape={shape}]; {nodes}; }}\n");
        }

        foreach (Channel channel in network.Channels)
        {
            output.Write($"  {ids[channel.From]} -> {ids[channel.To]};\n");
        }

        output.Write("}\n");
    }

    /// <summary>
    /// Graphviz reads entities such as &amp;lt; even in quotes, renames a node that starts with %, and takes a string
    /// of at most 16 KB.
    /// </summary>
    private static string DotName(string name)
    {
        const int RunesInString = 2_000;
        string escaped = name.Replace("&", "&amp;", StringComparison.Ordinal);
        escaped = escaped.StartsWith('%') ? $"&#37;{escaped[1..]}" : escaped;
        if (escaped.Length <= RunesInString)
        {
            return Quoted(escaped);
        }

        IEnumerable<string> pieces = escaped
            .EnumerateRunes()
            .Chunk(RunesInString)
            .Select(runes => string.Concat(runes));
        return string.Join(" + ", pieces.Select(Quoted));
    }

    private static IEnumerable<(string, string)> Links(Network network) =>
        network
            .Channels.GroupBy(channel => channel.From, channel => JsonString(network.Names[channel.To]))
            .Select(successors => (network.Names[successors.Key], $"[{string.Join(", ", successors)}]"));

    private static IEnumerable<(string, string)> Declared(IReadOnlyList<string> names, Fraction?[] values) =>
        names
            .Zip(values)
            .Where(pair => pair.Second is not null)
            .Select(pair => (pair.First, JsonNumber(pair.Second!.Value)));

    /// <summary>Writes nothing if there are no members.</summary>
    private static void WriteObject(string key, IEnumerable<(string Name, string Json)> members, TextWriter output)
    {
        bool opened = false;
        foreach ((string name, string json) in members)
        {
            output.Write(opened ? ",\n" : $",\n  \"{key}\": {{\n");
            output.Write($"    {JsonString(name)}: {json}");
            opened = true;
        }

        if (opened)
        {
            output.Write("\n  }");
        }
    }

    private static string JsonNumber(Fraction value) => value.IsInteger ? value.ToString() : $"\"{value}\"";

    /// <summary>The reader of text tidies these away unless they are escaped.</summary>
    private static string JsonString(string name) =>
        Quoted(name)
            .Replace("\u00A0", @"\u00A0", StringComparison.Ordinal)
            .Replace("\u200B", @"\u200B", StringComparison.Ordinal)
            .Replace("\uFEFF", @"\uFEFF", StringComparison.Ordinal);

    // Names have no control characters, so JSON and DOT need the same two escapes.
    private static string Quoted(string name) =>
        $"\"{name.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";
}
