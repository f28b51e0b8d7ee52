using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Cli;

/// <summary>What is written: a network, and its drawing where that shows more than the wiring.</summary>
internal sealed record NetworkView(Network Network, Figure? Drawn = null, bool Fragment = false)
{
    public DotMarks? Marks { get; init; }

    public Figure Figure => Drawn ?? new NetworkFigure(new Scenario(Network, new Workload { Load = 0 })).Draw(null);
}

/// <summary>The writers of a network, by name and by file extension.</summary>
internal static class NetworkFormats
{
    private static readonly (string Name, string Extension, Action<NetworkView, TextWriter> Write)[] All =
    [
        ("json", ".json", (view, writer) => NetworkWriter.WriteJson(view.Network, writer)),
        ("csv", ".csv", WriteCsv),
        ("dot", ".dot", WriteDot),
        ("svg", ".svg", WriteSvg),
        ("tikz", ".tex", WriteTikz),
    ];

    public static IEnumerable<string> Names => All.Select(format => format.Name);

    /// <summary>The format that is named, else the one that the path's extension implies, else JSON.</summary>
    public static Action<NetworkView, TextWriter> Writer(string? name, string? path)
    {
        // TikZ has a second extension.
        if (name is null && ".tikz".Equals(Path.GetExtension(path), StringComparison.OrdinalIgnoreCase))
        {
            return WriteTikz;
        }

        return Formats.Choose(All, name, path);
    }

    /// <summary>Writes a network in the format that the path's extension implies.</summary>
    public static void WriteFile(string path, Network network)
    {
        Action<NetworkView, TextWriter> write = Writer(name: null, path);
        OutputFile.Write(path, Stream.Null, writer => write(new NetworkView(network), writer));
    }

    public static void WriteCsv(NetworkView view, TextWriter writer) => NetworkWriter.WriteCsv(view.Network, writer);

    public static void WriteDot(NetworkView view, TextWriter writer) =>
        NetworkWriter.WriteDot(view.Network, view.Marks, writer);

    public static void WriteSvg(NetworkView view, TextWriter writer) => Svg.Write(view.Figure, writer);

    public static void WriteTikz(NetworkView view, TextWriter writer) => Tikz.Write(view.Figure, view.Fragment, writer);
}
