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
        WriteObject(
            "links",
            network
                .Channels.GroupBy(channel => channel.From, channel => JsonString(network.Names[channel.To]))
                .Select(successors => (network.Names[successors.Key], $"[{string.Join(", ", successors)}]")),
            output
        );
        output.Write("\n}\n");
    }

    /// <summary>
    /// Parallel channels share a row only if they are neighbours, which keeps the order of a node's channels.
    /// </summary>
    public static void WriteCsv(Network network, TextWriter output)
    {
        output.Write("from,to,channels\n");
        Channel[] channels = network.Channels;
        for (int first = 0, end = 1; first < channels.Length; first = end++)
        {
            while (end < channels.Length && channels[end] == channels[first])
            {
                end++;
            }

            (string from, string to) = (network.Names[channels[first].From], network.Names[channels[first].To]);
            output.Write($"{CsvText.Field(from)},{CsvText.Field(to)},{end - first}\n");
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
        foreach (
            var rank in Enumerable
                .Range(0, ids.Length)
                .GroupBy(node => node < network.FirstSink ? network.Depth[node] : sinkRank)
        )
        {
            string shape = rank.Key == 0 || rank.Key == sinkRank ? "plaintext" : "box";
            output.Write(
                $"  {{ rank=same; node [shape={shape}]; {string.Join("; ", rank.Select(node => ids[node]))}; }}\n"
            );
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
        return escaped.Length <= RunesInString
            ? Quoted(escaped)
            : string.Join(
                " + ",
                escaped.EnumerateRunes().Chunk(RunesInString).Select(runes => Quoted(string.Concat(runes)))
            );
    }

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

        output.Write(opened ? "\n  }" : "");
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
