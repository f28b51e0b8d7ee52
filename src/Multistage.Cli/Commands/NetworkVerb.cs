using Multistage.Networks;
using Multistage.Unbuffered;
using Multistage.Workloads;

namespace Multistage.Cli;

internal sealed class NetworkVerb : Verb
{
    // A picture should come in a moment, and simulation is as good for its shades.
    private const double UsualBudget = 3e9;

    private static readonly (string Name, string Extension, Action<Subject, TextWriter> Write)[] Writers =
    [
        ("json", ".json", (subject, writer) => NetworkWriter.WriteJson(subject.Network, writer)),
        ("csv", ".csv", (subject, writer) => NetworkWriter.WriteCsv(subject.Network, writer)),
        ("dot", ".dot", (subject, writer) => NetworkWriter.WriteDot(subject.Network, writer)),
        ("svg", ".svg", WriteSvg),
        ("tikz", ".tex", WriteTikz),
    ];

    private static readonly Setting Format = new(
        "format",
        SettingKind.Text,
        string.Join('|', Writers.Select(writer => writer.Name)),
        "By default what the extension of --output implies, else json."
    );

    private static readonly Setting Load = Setting.Numbers(
        "load",
        "Shade channels by how busy they are when sources send with this chance."
    );

    private static readonly Setting Fragment = Setting.Flag(
        "fragment",
        "In TikZ, write only the picture, for a document that loads tikz."
    );

    private static readonly Setting Budget = new(
        "budget",
        SettingKind.Text,
        "operations",
        $"The predicted work that the shades may take (default {Limits.Describe(UsualBudget)}); past it they are simulated."
    );

    /// <summary>The conditions that ask for shades.</summary>
    private static readonly Setting[] Traffic =
    [
        Load,
        .. NetworkSettings.All.Except([
            NetworkSettings.Load,
            NetworkSettings.Fail,
            NetworkSettings.ExactStages,
            Common.Expand,
        ]),
    ];

    public override string Name => "network";

    public override string Summary => "Check a network, and draw it or write it in another format.";

    public override string Details =>
        """
            Formats:
              json  each node's successors, one for each channel
              csv   an edge list: from, to, channels
              dot   a graph for Graphviz
              svg   a drawing of the stages, with failed parts marked and, given a load, channels shaded by how busy they are
              tikz  the same drawing for LaTeX (.tex or .tikz)

            Example:
              multistage network random:16,seed=3 --output wiring.json
            """;

    public override Operand Operand => NetworkSettings.Networks with { Many = false };

    public override IReadOnlyList<Setting> Settings =>
        [
            Format,
            Common.Output,
            Common.Plot,
            Fragment,
            NetworkSettings.Fail,
            .. Traffic,
            SamplingSettings.Seed,
            Budget,
            Common.Threads,
        ];

    /// <summary>Writes a network in the format that a path's extension implies.</summary>
    public static void WriteAs(string path, Network network, TextWriter writer) =>
        Writer(null, path)(new Subject(network), writer);

    public override Outcome Execute(Request request, Terminal terminal, CancellationToken interruption)
    {
        request.CheckOperands();
        string? path = OutputFile.Check(request.Whole.Text(Common.Output)),
            plot = PlotFile.Check(request.Whole);
        Action<Subject, TextWriter> write = Writer(request.Whole.Text(Format), path);
        bool draws = plot is not null || write == WriteSvg || write == WriteTikz;
        if (!draws && Traffic.Append(NetworkSettings.Fail).FirstOrDefault(request.Given.ContainsKey) is { } unused)
        {
            throw new InputException(unused.Name, "shows only in a drawing: add --format svg, --format tikz or --plot");
        }

        Point point = Sweep.Points(request) is [Point only]
            ? only
            : throw new InputException(
                "a drawing shows one set of conditions, so its options take no list or range of numbers"
            );
        var session = new Session(terminal);
        Network network = session.Network(point.Operand);
        (Figure? figure, ChannelUse? shades) = draws ? Draw(network, point, session, interruption) : (null, null);
        var subject = new Subject(network, figure, point.Flag(Fragment));
        OutputFile.Write(path, terminal.Output, writer => write(subject, writer));
        if (plot is not null)
        {
            OutputFile.Write(plot, Stream.Null, writer => WriteSvg(subject, writer));
        }

        OptionUse[] uses =
        [
            NetworkSettings.SeedUse,
            new(Budget, "no channel is shaded", _ => shades is not null),
            new(Fragment, "the format is not tikz", _ => write == WriteTikz),
        ];
        Run run = shades is null ? new Run(Method.Exact.Name()) : new Run(shades);
        terminal.Note(OptionUse.Notes(uses, request, [new Occasion(point, run)]));
        return Outcome.Done;
    }

    private static Action<Subject, TextWriter> Writer(string? name, string? path) =>
        Formats.Choose(
            Writers,
            name ?? (".tikz".Equals(Path.GetExtension(path), StringComparison.OrdinalIgnoreCase) ? "tikz" : null),
            path
        );

    private static void WriteSvg(Subject subject, TextWriter writer) => Svg.Write(subject.Figure, writer);

    private static void WriteTikz(Subject subject, TextWriter writer) =>
        Tikz.Write(subject.Figure, subject.Fragment, writer);

    private static (Figure Figure, ChannelUse? Shades) Draw(
        Network network,
        Point point,
        Session session,
        CancellationToken interruption
    )
    {
        var options = new SolveOptions
        {
            Sampling = SamplingSettings.Read(point),
            Budget = new Budget { Operations = point.Positive(Budget) ?? UsualBudget },
            Threads = Parallelism.Threads,
            Cancellation = interruption,
        };
        Conditions conditions = NetworkSettings.Conditions(point, session) with { Load = point.Value(Load) };
        var scenario = new Scenario(network, conditions.ToWorkload(), options.Sampling.Seed);
        var figure = new NetworkFigure(scenario);
        ChannelUse? shades = Traffic.Any(setting => point.Text(setting) is not null)
            ? ChannelUse.Of(scenario, options)
            : null;
        return (figure.Draw(shades), shades);
    }

    /// <summary>What is written: a network, and its drawing where that shows more than the wiring.</summary>
    private sealed record Subject(Network Network, Figure? Drawn = null, bool Fragment = false)
    {
        public Figure Figure => Drawn ?? new NetworkFigure(new Scenario(Network, new Workload { Load = 0 })).Draw(null);
    }
}
