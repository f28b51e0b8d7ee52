namespace Multistage.Networks;

/// <summary>Graphviz attributes for each channel and node, such as <c>color=red</c>, and a caption.</summary>
internal sealed record DotMarks(Func<int, string> OfChannel, Func<int, string?> OfNode, string Caption);

/// <summary>Writes a network for Graphviz, with a rank for each stage or level.</summary>
internal sealed class DotWriter(Network network, DotMarks? marks, TextWriter output)
{
    private readonly string[] ids = [.. network.Names.Select(DotName)];

    /// <summary>From left to right; or if it is folded, from the hosts upward.</summary>
    public void Write()
    {
        output.Write($"digraph network {{\n  rankdir={(network.IsFolded ? "BT" : "LR")};\n  ranksep=1.2;\n");
        if (marks is not null)
        {
            output.Write($"  label={NetworkWriter.Quoted(marks.Caption)};\n");
        }

        WriteNodes();
        for (int channel = 0; channel < network.Channels.Length; channel++)
        {
            WriteChannel(channel);
        }

        output.Write("}\n");
    }

    private void WriteNodes()
    {
        int sinkRank = network.Stages + 1;
        int RankOf(int node) => node < network.FirstSink ? network.Depth[node] : sinkRank;
        IEnumerable<int> nodes = Enumerable.Range(0, network.IsFolded ? network.FirstSink : ids.Length);
        foreach (IGrouping<int, int> rank in nodes.GroupBy(RankOf))
        {
            string shape = rank.Key == 0 || rank.Key == sinkRank ? "plaintext" : "box";
            string listed = string.Join("; ", rank.Select(node => ids[node] + InBrackets(marks?.OfNode(node))));
            output.Write($"  {{ rank=same; node [shape={shape}]; {listed}; }}\n");
        }
    }

    /// <summary>An unmarked cable is one line. A falling channel is written upward, since edges decide the ranks.</summary>
    private void WriteChannel(int channel)
    {
        (int from, int to, _) = network.Channels[channel];
        bool falls = network.IsFolded && !network.Rises(channel);
        if (!falls)
        {
            string? plain = network.IsFolded ? "dir=none" : null;
            output.Write($"  {ids[from]} -> {ids[to]}{InBrackets(marks?.OfChannel(channel) ?? plain)};\n");
        }
        else if (marks is not null)
        {
            output.Write($"  {ids[to]} -> {ids[from]} [dir=back, {marks.OfChannel(channel)}];\n");
        }
    }

    private static string InBrackets(string? attributes) => attributes is null ? "" : $" [{attributes}]";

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
            return NetworkWriter.Quoted(escaped);
        }

        IEnumerable<string> pieces = escaped
            .EnumerateRunes()
            .Chunk(RunesInString)
            .Select(runes => string.Concat(runes));
        return string.Join(" + ", pieces.Select(NetworkWriter.Quoted));
    }
}
