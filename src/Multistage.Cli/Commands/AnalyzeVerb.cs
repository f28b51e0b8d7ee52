using Multistage.Networks;
using Multistage.Unbuffered;

namespace Multistage.Cli;

internal sealed class AnalyzeVerb()
    : ModelVerb([.. NetworkSettings.All, NetworkSettings.MaxBlocking], NetworkSettings.Methods)
{
    public override string Name => "analyze";

    public override string Summary => "Success, blocking and bandwidth of an unbuffered network.";

    public override string Details =>
        """
            Results:
              success    the share of offered messages that arrive; a blocked message is lost
              blocking   1 - success
              bandwidth  messages delivered in a cycle
              max_load   with --max-blocking, the largest load that meets it
              samples    for an estimate, the cycles simulated
              sinks      for each sink, the mean and the PMF (chances of 0, 1, 2, ...) of the messages it takes

            Example:
              multistage analyze paired:16 random:16 --load 0.25..1:0.25 --fail s2_1
            """;

    public override Operand Operand => NetworkSettings.Networks;

    protected override IEnumerable<OptionUse> OwnUses =>
        [
            .. NetworkSettings.Uses,
            new(SamplingSettings.ErrorOn, "with --max-blocking, the error is about blocking", occasion =>
                !occasion.Has(NetworkSettings.MaxBlocking)
            ),
        ];

    protected override OptionUse SeedUse => NetworkSettings.SeedUse;

    protected override Run? Solve(Point point, SolveOptions options, Session session)
    {
        Conditions conditions = NetworkSettings.Conditions(point, session);
        Network? network = null;
        LoadLimit? limit = point.Number(NetworkSettings.MaxBlocking) is { } target
            ? new LoadSearch(Analyze, target, conditions, options).Find()
            : null;
        Analysis? analysis = limit is null ? Divided() : limit.Analysis;
        if (analysis is null)
        {
            return null;
        }

        NamedQuantity[] found = limit is null ? [] : [new("max_load", limit.MaxLoad)];
        return new Run((Result?)limit ?? analysis)
        {
            Inputs = NetworkSettings.ImpliedLoad(point, network),
            Results =
            [
                .. found,
                new("success", analysis.Success),
                new("blocking", analysis.Blocking),
                new("bandwidth", analysis.Bandwidth),
            ],
            Tables =
            [
                Table.Of("sinks", ["name", "mean", "pmf"], analysis.Sinks, sink =>
                    [sink.Name, sink.Mean, Cell.List(sink.Pmf)]
                ),
            ],
        };

        Analysis? Divided() =>
            UniformDelta.TryAnalyze(point.Operand, conditions, options)
            ?? (network = session.Network(point.Operand)).Pose(conditions, options).SolveWith(session.Shards);

        Analysis Analyze(Conditions at, SolveOptions by) =>
            UniformDelta.TryAnalyze(point.Operand, at, by)
            ?? (network = session.Network(point.Operand)).Analyze(at, by);
    }
}
