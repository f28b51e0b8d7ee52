using Multistage.Networks;

namespace Multistage.Cli;

internal sealed class NetworkVerb : Verb
{
    private static readonly (string Name, string Extension, Action<Network, TextWriter> Write)[] Writers =
    [
        ("json", ".json", NetworkWriter.WriteJson),
        ("csv", ".csv", NetworkWriter.WriteCsv),
        ("dot", ".dot", NetworkWriter.WriteDot),
    ];

    private static readonly Setting Format = new("format", SettingKind.Text, string.Join('|', Writers.Select(writer => writer.Name)),
        "By default what the extension of --output implies, else json.");

    public override string Name => "network";

    public override string Summary => "Check a network and write it in another format.";

    public override string Details => """
        Formats:
          json  each node's successors, one for each channel
          csv   an edge list: from, to, channels
          dot   a graph for Graphviz

        Example:
          multistage network random:16,seed=3 --output wiring.json
        """;

    public override Operand Operand => NetworkSettings.Networks with { Many = false };

    public override IReadOnlyList<Setting> Settings => [Format, Common.Output];

    /// <summary>Writes a network in the format that a path's extension implies.</summary>
    public static void WriteAs(string path, Network network, TextWriter writer) => Formats.Choose(Writers, null, path)(network, writer);

    public override Outcome Execute(Request request, Terminal terminal, CancellationToken interruption)
    {
        request.CheckOperands();
        string? path = OutputFile.Check(request.Whole.Text(Common.Output));
        Action<Network, TextWriter> write = Formats.Choose(Writers, request.Whole.Text(Format), path);
        Network network = new Session(terminal).Network(request.Operands[0]);
        OutputFile.Write(path, terminal.Output, writer => write(network, writer));
        return Outcome.Done;
    }
}
