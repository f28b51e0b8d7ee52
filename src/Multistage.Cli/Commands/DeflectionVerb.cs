using Multistage.Deflection;
using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Cli;

internal sealed class DeflectionVerb()
    : ModelVerb(
        [
            Stages,
            Width,
            Outstanding,
            ProcessorTime,
            MemoryTime,
            HotSpot,
            Variant,
            GiveWay,
            Radix,
            Traffic,
            Pattern,
            Matrix,
        ],
        Method.Float,
        Method.Simulate
    )
{
    private static readonly Setting Stages = Setting.Numbers("stages", "The columns of the loop, from 1.");

    private static readonly Setting Width = Setting.Numbers("width", "The nodes in a column: a power of the radix.");

    private static readonly Setting Radix = Setting.Numbers(
        "radix",
        "The inputs of a switch, and its ports (default 2)."
    );

    private static readonly Setting Outstanding = Setting.Numbers(
        "outstanding",
        "The most requests that a processor has under way, from 1.",
        "1"
    );

    private static readonly Setting ProcessorTime = Setting.Numbers(
        "processor-time",
        "The mean cycles that a processor takes to issue a request, from 1.",
        "1"
    );

    private static readonly Setting MemoryTime = Setting.Numbers(
        "memory-time",
        "The whole cycles that a memory takes, from 1.",
        "1"
    );

    private static readonly Setting HotSpot = WorkloadSettings.HotSpot.Reworded(
        "The chance that a request goes to memory 0; the others share the rest."
    );

    private static readonly Setting Traffic = new(
        WorkloadSettings.Traffic.Name,
        SettingKind.List,
        "m0=5,m3=2",
        "Weights of memories; one that is not named weighs 1."
    );

    private static readonly Setting Pattern = WorkloadSettings.Pattern.Reworded(
        "Each processor uses one memory of its own."
    );

    private static readonly Setting Matrix = WorkloadSettings.Matrix.Reworded(
        "CSV of weights, a row for each processor (p0, p1, ...) and a column for each memory (m0, m1, ...). "
            + "- is standard input."
    );

    private static readonly Setting GiveWay = Setting.Flag(
        "give-way",
        "Simulate the better switch, where a packet with no preferred port gives way."
    );

    private static readonly Setting Variant = new(
        "variant",
        SettingKind.Words,
        "refined|published|by-distance|no-deflection",
        "The equations. By default refined, or by-distance where that would pass the budget."
    );

    public override string Name => "deflection";

    public override string Summary =>
        "Response time and throughput of a shuffle loop whose switches deflect packets and have no buffers.";

    public override string Details =>
        """
            Results:
              response_time     the mean cycles from a request's issue to its reply
              throughput        requests completed in a cycle, by all processors; also called bandwidth
              port_utilization  the mean share of cycles in which a switch output is busy
              centers           where a request's round goes: cycles there, requests there, and how busy it is
              roots             every solution, where the network has two stable states
              nodes             each node's throughput, response time, queues, visits and chance of deflection

            Example:
              multistage deflection --stages 3 --width 8 --outstanding 1,2,4 --variant refined,no-deflection
            """;

    protected override IEnumerable<OptionUse> OwnUses =>
        [
            new(Variant, "it names equations for the deflecting network, which was simulated", occasion =>
                !occasion.IsEstimate || occasion.Chose(Variant, "no-deflection")
            ),
        ];

    protected override OptionUse SeedUse =>
        base.SeedUse with
        {
            Applies = occasion => occasion.IsEstimate || occasion.Chose(Pattern, "random-permutation"),
        };

    protected override Run? Solve(Point point, SolveOptions options, Session session)
    {
        DeflectionAnalysis? analysis = Parameters(point, session).Pose(options).SolveWith(session.Shards);
        return analysis is null ? null : Report(point, analysis);
    }

    private static DeflectionNetwork Parameters(Point point, Session session)
    {
        int radix = point.Count(Radix, least: 2) ?? 2;
        Destinations destinations = Destinations.From(
            point.Value(HotSpot),
            point.Choice<TrafficPattern>(Pattern),
            point.Assignments(Traffic),
            point.Text(Matrix) is { } path ? session.Matrix(path) : null
        );
        return new()
        {
            Stages = point.Count(Stages) ?? throw Point.Missing(Stages),
            Width = ReadWidth(point, radix),
            Radix = radix,
            Outstanding = point.Count(Outstanding)!.Value,
            ProcessorTime = point.Number(ProcessorTime)!.Value.ToDouble(),
            MemoryTime = point.Count(MemoryTime)!.Value,
            HotSpotChance = point.Value(HotSpot),
            Destinations = point.Has(HotSpot) ? Destinations.AsDeclared : destinations,
            Variant = point.Choice<DeflectionVariant>(Variant),
            GiveWay = point.Flag(GiveWay),
        };
    }

    private static int ReadWidth(Point point, int radix)
    {
        // Checked here first, since Count would refuse it as no whole number from 1, which understates the rule.
        if (point.Number(Width) is { } width && (!width.IsInteger || width < 2))
        {
            throw new InputException(Width.Name, $"must be {DeflectionNetwork.WidthRule(radix)}, not {width}");
        }

        return point.Count(Width) ?? throw Point.Missing(Width);
    }

    private static Run Report(Point point, DeflectionAnalysis analysis)
    {
        Input[] impliedVariant =
            !point.Has(Variant) && analysis.Variant is { } used ? [new(Variant.Name, Variant.WordFor(used))] : [];
        Table centers = Table.Of("centers", ["center", "time", "requests", "utilization"], analysis.Centers, row =>
            [row.Name, row.Time, row.Requests, row.Utilization]
        );
        Table roots = Table.Of(
            "roots",
            ["state", "response_time", "throughput", "port_utilization"],
            analysis.Roots,
            root => [root.IsStable ? "stable" : "unstable", root.ResponseTime, root.Throughput, root.PortUtilization]
        );
        Table[] tables = [centers, roots, NodeTable.Of(analysis.Nodes)];
        return new Run(analysis)
        {
            Inputs = impliedVariant,
            Results =
            [
                new("response_time", analysis.ResponseTime),
                new("throughput", analysis.Throughput),
                new("port_utilization", analysis.PortUtilization),
                NamedQuantity.ThroughputAsBandwidth(analysis.Bandwidth),
            ],
            Tables = Array.FindAll(tables, table => table.Rows.Count > 0),
        };
    }
}
