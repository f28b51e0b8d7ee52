using Multistage.Buffered;
using Multistage.Networks;
using Multistage.Unbuffered;
using Multistage.Workloads;

namespace Multistage.Cli;

internal sealed class NetworkVerb : Verb
{
    // A picture should come in a moment, and simulation is as good for its shades.
    private const double UsualBudget = 3e9;

    private static readonly Setting Format = new(
        "format",
        SettingKind.Text,
        string.Join('|', NetworkFormats.Names),
        "By default what the extension of --output implies, else json."
    );

    private static readonly Setting Load = WorkloadSettings.Load.Reworded(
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
        $"The predicted work that the shades may take (default {Limits.Describe(UsualBudget)}); "
            + "past it they are simulated."
    );

    private static readonly Setting Shade = new(
        "shade",
        SettingKind.Text,
        "mean_queue|utilization",
        "With --buffer, what the shade of a queue shows (default mean_queue)."
    );

    private static readonly Setting QueueMethod = Common
        .MethodAmong(Method.Exact, Method.Float, Method.Chain, Method.Simulate)
        .Reworded("With --buffer, how the queues are solved.");

    /// <summary>The options that only a drawing of queues takes, beside the buffer.</summary>
    private static readonly Setting[] OfQueues =
    [
        .. SwitchSettings.Discipline,
        Shade,
        QueueMethod,
        SamplingSettings.Cycles,
    ];

    /// <summary>The conditions that ask for shades.</summary>
    private static readonly Setting[] Traffic =
    [
        Load,
        WorkloadSettings.SourceLoad,
        .. WorkloadSettings.Destinations,
        WorkloadSettings.Rates,
        WorkloadSettings.HotSink,
        WorkloadSettings.SinkCapacity,
    ];

    private static readonly Setting[] OfDrawings =
    [
        .. Traffic,
        WorkloadSettings.Fail,
        WorkloadSettings.Reroute,
        SwitchSettings.Buffer,
    ];

    public override string Name => "network";

    public override string Summary => "Check a network, and draw it or write it in another format.";

    public override string Details =>
        """
            Formats:
              json  each node's successors, one for each channel; or the cables of a folded network
              csv   an edge list: from, to, channels
              dot   a graph for Graphviz, marked and shaded like the drawing
              svg   a drawing of the stages or levels, with failed parts marked and, given a load, channels shaded by how busy they are
              tikz  the same drawing for LaTeX (.tex or .tikz)

            With --buffer and the other options of 'buffered', a drawing shows each queue, shaded by its length.

            Examples:
              multistage network random:16,seed=3 --output wiring.json
              multistage network omega:16 --buffer 4 --when-full block --hot-spot 0.2 --output tree.svg
              multistage network leaf-spine:16,spines=2 --load 1/2 --fail s1_0~s2_0 --reroute --output fabric.svg
            """;

    public override Operand Operand => NetworkSettings.OneNetwork;

    public override IReadOnlyList<Setting> Settings =>
        [
            Format,
            Common.Output,
            Common.Plot,
            Fragment,
            WorkloadSettings.Fail,
            WorkloadSettings.Reroute,
            .. Traffic,
            SwitchSettings.Buffer,
            .. OfQueues,
            SamplingSettings.Seed,
            Budget,
            Common.Threads,
        ];

    public override Outcome Execute(Request request, Terminal terminal, CancellationToken interruption)
    {
        request.CheckOperands();
        string? path = OutputFile.Check(request.Whole.Text(Common.Output));
        string? plot = PlotFile.Check(request.Whole);
        Action<NetworkView, TextWriter> write = NetworkFormats.Writer(request.Whole.Text(Format), path);
        bool isTikz = write == NetworkFormats.WriteTikz;
        bool isDot = write == NetworkFormats.WriteDot;
        bool needsFigure = plot is not null || isTikz || write == NetworkFormats.WriteSvg;
        bool draws = needsFigure || (isDot && OfDrawings.Any(request.Given.ContainsKey));
        Point point = OnlyPoint(request, draws);

        var session = new Session(terminal);
        Network network = session.Network(point.Operand);
        Drawing? drawing = draws ? Draw(network, point, session, needsFigure, interruption) : null;
        var view = new NetworkView(network, drawing?.Figure?.Draw(drawing.Shading), point.Flag(Fragment))
        {
            Marks = isDot && drawing is not null ? DotShades.Of(drawing.Scenario, drawing.Shading) : null,
        };
        OutputFile.Write(path, terminal.Output, writer => write(view, writer));
        if (plot is not null)
        {
            OutputFile.Write(plot, Stream.Null, writer => NetworkFormats.WriteSvg(view, writer));
        }

        IEnumerable<string> ofQueues = (drawing?.Notes ?? []).Select(Flags.In);
        string[] ofCsv = write == NetworkFormats.WriteCsv ? LeftOutOfCsv(network) : [];
        string[] idle = IdleOptions(request, point, drawing?.Shades, isTikz);
        terminal.Note([.. ofQueues, .. ofCsv, .. FailureNotes.OnHalfCables(point, session), .. idle]);
        return drawing?.Shades is { IsComplete: false } ? Outcome.Unfinished : Outcome.Done;
    }

    private static string[] LeftOutOfCsv(Network network) =>
        network.DeclaredLoads.Concat(network.DeclaredWeights).Any(value => value is not null)
            ? ["An edge list holds only the wiring; JSON also keeps the file's loads and traffic weights."]
            : [];

    private static Point OnlyPoint(Request request, bool draws)
    {
        bool hasQueues = request.Given.ContainsKey(SwitchSettings.Buffer);
        if (!hasQueues && OfQueues.FirstOrDefault(request.Given.ContainsKey) is { } ofQueues)
        {
            throw new InputException(ofQueues.Name, "is for a drawing of queues: add --buffer");
        }

        Setting? ofDrawing = OfDrawings.FirstOrDefault(request.Given.ContainsKey);
        if (!draws && ofDrawing is not null)
        {
            throw new InputException(
                ofDrawing.Name,
                "shows only in a drawing: add --format svg, tikz or dot, or --plot"
            );
        }

        if (Sweep.Points(request) is not [Point only])
        {
            throw new InputException("a drawing shows one set of conditions, so its options take no list or range");
        }

        return only;
    }

    private static string[] IdleOptions(Request request, Point point, Result? shades, bool isTikz)
    {
        OptionUse[] uses =
        [
            NetworkSettings.SeedUse,
            .. SwitchSettings.Uses,
            .. SamplingSettings.Uses,
            FailureNotes.RerouteUse(request.Verb),
            new(WorkloadSettings.Reroute, "no channel is shaded", _ => shades is not null),
            new(Budget, "no channel is shaded", _ => shades is not null),
            new(Fragment, "the format is not tikz", _ => isTikz),
        ];

        // The seed's use depends on the method by which the shades were found.
        Run run = shades is null ? new Run(Method.Exact.Name()) : new Run(shades);
        return OptionUse.Notes(uses, request, [new Occasion(point, run)]);
    }

    private static Drawing Draw(
        Network network,
        Point point,
        Session session,
        bool needsFigure,
        CancellationToken interruption
    )
    {
        var options = new SolveOptions
        {
            Method = point.Choice<Method>(QueueMethod) ?? Method.Auto,
            Sampling = SamplingSettings.Read(point),
            Budget = new Budget { Operations = point.Positive(Budget) ?? UsualBudget },
            Threads = Parallelism.Threads,
            Cancellation = interruption,
        };
        Conditions conditions = WorkloadSettings.Conditions(point, session) with { Load = point.Value(Load) };
        if (point.Has(SwitchSettings.Buffer))
        {
            return DrawQueues(
                network,
                SwitchSettings.Read(point, session),
                conditions,
                MeasureOf(point),
                needsFigure,
                options
            );
        }

        var scenario = new Scenario(network, conditions.ToWorkload(), options.Sampling.Seed);
        NetworkFigure? figure = needsFigure ? new(scenario) : null;
        ChannelUse? shades = Traffic.Any(point.Has) ? ChannelUse.Of(scenario, options) : null;
        return new Drawing(scenario, figure, shades is null ? null : Shading.Of(shades), shades, Notes: []);
    }

    private static QueueMeasure MeasureOf(Point point) => point.Choice<QueueMeasure>(Shade) ?? QueueMeasure.MeanQueue;

    private static Drawing DrawQueues(
        Network network,
        BufferedSwitches switches,
        Workload workload,
        QueueMeasure measure,
        bool needsFigure,
        SolveOptions options
    )
    {
        var system = new ClockedSystem(network, switches, workload, options.Sampling.Seed);
        if (system.IsSymbolic)
        {
            throw new InputException("shading needs numbers for the loads, the weights and `Burst`");
        }

        NetworkFigure? figure = needsFigure ? new(system.Scenario, hasQueues: true) : null;
        BufferedAnalysis analysis;
        try
        {
            analysis = network.AnalyzeBuffered(switches, workload, options);
        }
        catch (UnstableException unstable)
        {
            throw new InputException($"the queues have no mean length to draw, as they are {unstable.Message}");
        }

        return new Drawing(
            system.Scenario,
            figure,
            Shading.Of(system, analysis, measure),
            analysis,
            [.. analysis.Notes]
        );
    }

    private sealed record Drawing(
        Scenario Scenario,
        NetworkFigure? Figure,
        Shading? Shading,
        Result? Shades,
        string[] Notes
    );
}
