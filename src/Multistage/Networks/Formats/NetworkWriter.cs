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
        int version = network.IsFolded ? JsonNetworkReader.CablesVersion : JsonNetworkReader.FirstVersion;
        output.Write($"{{\n  \"version\": {version}");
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
        if (MistakenNode(network) is not null)
        {
            output.Write($",\n  \"hosts\": {JsonList(network.Sources)}");
        }

        WriteObject(network.IsFolded ? "cables" : "links", Links(network), output);
        output.Write("\n}\n");
    }

    /// <summary>
    /// Parallel channels share a row only if they are neighbours, which keeps the order of a node's channels.
    /// A cable is a row each way.
    /// </summary>
    /// <exception cref="InputException">The list would be read back with other hosts.</exception>
    public static void WriteCsv(Network network, TextWriter output)
    {
        if (MistakenNode(network) is int node)
        {
            string mistake =
                node < network.SourceCount
                    ? "has several neighbours and would be read back as a switch"
                    : "has one neighbour and would be read back as a host";
            throw new InputException(
                $"an edge list cannot name the hosts, and {Place.Quote(network.Names[node])} {mistake}; write JSON"
            );
        }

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

    public static void WriteDot(Network network, TextWriter output) => WriteDot(network, marks: null, output);

    public static void WriteDot(Network network, DotMarks? marks, TextWriter output) =>
        new DotWriter(network, marks, output).Write();

    /// <summary>The first node that a reader would take for what it is not, if the hosts were not named.</summary>
    private static int? MistakenNode(Network network)
    {
        for (int node = 0; network.IsFolded && node < network.FirstSink; node++)
        {
            bool isHost = node < network.SourceCount;
            if (HasOneNeighbour(network, node) != isHost)
            {
                return node;
            }
        }

        return null;
    }

    private static bool HasOneNeighbour(Network network, int node)
    {
        int[] inputs = network.Inputs[node < network.SourceCount ? network.FirstSink + node : node];
        return inputs.DistinctBy(channel => network.Channels[channel].From).Count() == 1;
    }

    /// <summary>A cable is listed at its lower end.</summary>
    private static IEnumerable<(string, string)> Links(Network network) =>
        network
            .Channels.Where((_, channel) => !network.IsFolded || network.Rises(channel))
            .GroupBy(channel => channel.From, channel => network.Names[channel.To])
            .Select(successors => (network.Names[successors.Key], JsonList(successors)));

    private static string JsonList(IEnumerable<string> names) => $"[{string.Join(", ", names.Select(JsonString))}]";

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
    public static string Quoted(string name) =>
        $"\"{name.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal)}\"";
}
