using Multistage.Networks;
using Multistage.Unbuffered;

namespace Multistage.Cli;

internal sealed class AnalyzeVerb() : ModelVerb(NetworkSettings.All, Method.Exact, Method.Float)
{
    public override string Name => "analyze";

    public override string Summary => "Success, blocking and bandwidth of an unbuffered network.";

    public override string Details => """
        Results:
          success    the share of offered messages that arrive; a blocked message is lost
          blocking   1 - success
          bandwidth  messages delivered in a cycle
          sinks      for each sink, the mean and the PMF (chances of 0, 1, 2, ...) of the messages it takes

        Example:
          multistage analyze paired:16 random:16 --load 0.25..1:0.25 --fail s2_1
        """;

    public override Operand Operand => NetworkSettings.Networks;

    protected override Run Solve(Point point, SolveOptions options, Session session)
    {
        Conditions conditions = NetworkSettings.Conditions(point);
        Network? network = null;
        Analysis analysis = UniformDelta.TryAnalyze(point.Operand, conditions, options) ?? (network = session.Network(point.Operand)).Analyze(conditions, options);
        return new Run(analysis)
        {
            Inputs = NetworkSettings.ImpliedLoad(point, network),
            Results = [new("success", analysis.Success), new("blocking", analysis.Blocking), new("bandwidth", analysis.Bandwidth)],
            Tables = [Table.Of("sinks", ["name", "mean", "pmf"], analysis.Sinks, sink => [sink.Name, sink.Mean, Cell.List(sink.Pmf)])],
        };
    }
}
