using Multistage.Networks;
using Multistage.Sharding;
using Multistage.Unbuffered;

namespace Multistage.Cli;

internal sealed class AnalyzeVerb()
    : ModelVerb([.. NetworkSettings.All, NetworkSettings.Retry], [.. NetworkSettings.Methods, Method.Chain])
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
              attempts   with --retry, the mean times that a message is sent; success is then per attempt.
                         A simulation adds the percentiles attempts_p50, attempts_p95 and attempts_p99.
              sinks      for each sink, the mean and the PMF (chances of 0, 1, 2, ...) of the messages it takes

            A name in place of a size gives a closed form: crossbar:M, crossbar:M,outputs=N or delta:k^n.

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
        Conditions conditions = WorkloadSettings.Conditions(point, session);
        var network = new LazyNetwork(point.Operand, session);
        RequireNumbers(network.Family, point);
        if (point.Flag(NetworkSettings.Retry))
        {
            return SolveWithRetries(point, conditions, options, session);
        }

        if (options.Method == Method.Chain)
        {
            throw new InputException(
                "method",
                "chain needs --retry: without it a network has no state, and exact solves it"
            );
        }

        if (point.Number(NetworkSettings.MaxBlocking) is { } target)
        {
            LoadLimit limit = new LoadSearch(network.Analyze, target, conditions, options).Find();
            return Report(limit);
        }

        Analysis? analysis = network.Analyze(conditions, options, session.Shards);
        if (analysis is null)
        {
            return null;
        }

        return Report(analysis) with
        {
            Inputs = WorkloadSettings.ImpliedLoad(point, network.Built),
        };
    }

    private static Run? SolveWithRetries(Point point, Conditions conditions, SolveOptions options, Session session)
    {
        Setting[] others = [NetworkSettings.MaxBlocking, NetworkSettings.ExactStages, Common.Expand];
        if (others.FirstOrDefault(point.Has) is { } other)
        {
            throw new InputException(other.Name, "does not go with --retry");
        }

        Network network = session.Network(point.Operand);
        if (RetryModel.Pose(network, conditions, options).SolveWith(session.Shards) is not { } analysis)
        {
            return null;
        }

        var ofAttempts = new Analysis(analysis.Success, analysis.Blocking, analysis.Bandwidth, analysis.Sinks);
        IEnumerable<NamedQuantity> percentiles = analysis
            .AttemptPercentiles.OrderBy(percentile => percentile.Key)
            .Select(percentile => Late($"attempts_p{percentile.Key}", percentile.Value));
        return new(analysis)
        {
            Inputs = WorkloadSettings.ImpliedLoad(point, network),
            Results = [.. Results(ofAttempts), Late("attempts", analysis.Attempts), .. percentiles],
            Tables = [Sinks(ofAttempts)],
        };

        static NamedQuantity Late(string name, Quantity value) => new(name, value) { IsLate = true };
    }

    /// <summary>
    /// A search runs in floats, retries need a graph, and a plot would take a size for a chance, from 0 to 1.
    /// </summary>
    private static void RequireNumbers(WrittenFamily? family, Point point)
    {
        Setting[] numeric = [NetworkSettings.MaxBlocking, Common.Plot, NetworkSettings.Retry];
        if (family is { IsNumeric: false } && numeric.FirstOrDefault(point.Has) is { } setting)
        {
            throw new InputException(setting.Name, $"needs a number for {family.Unknowns}");
        }
    }

    private static Run Report(Analysis analysis) =>
        new(analysis) { Results = Results(analysis), Tables = [Sinks(analysis)] };

    private static Run Report(LoadLimit limit) =>
        new(limit)
        {
            Results = [new("max_load", limit.MaxLoad), .. Results(limit.Analysis)],
            Tables = [Sinks(limit.Analysis)],
        };

    private static NamedQuantity[] Results(Analysis analysis) =>
        [new("success", analysis.Success), new("blocking", analysis.Blocking), new("bandwidth", analysis.Bandwidth)];

    private static Table Sinks(Analysis analysis) =>
        Table.Of("sinks", ["name", "mean", "pmf"], analysis.Sinks, sink => [sink.Name, sink.Mean, Cell.List(sink.Pmf)]);

    /// <summary>
    /// A network that is built only if need be: a uniform delta network, and one whose size is a name, are
    /// solved without a graph.
    /// </summary>
    private sealed class LazyNetwork(string name, Session session)
    {
        /// <summary>Null for a file.</summary>
        public WrittenFamily? Family { get; } = session.IsFamily(name) ? new WrittenFamily(name) : null;

        public Network? Built { get; private set; }

        public Analysis Analyze(Conditions conditions, SolveOptions options) =>
            Family?.TryAnalyzeUnbuilt(conditions, options) ?? Build().Analyze(conditions, options);

        /// <summary>Null in a shard that has done its part.</summary>
        public Analysis? Analyze(Conditions conditions, SolveOptions options, IShards? shards) =>
            Family?.TryAnalyzeUnbuilt(conditions, options) ?? Build().Pose(conditions, options).SolveWith(shards);

        private Network Build() => Built ??= session.Network(name);
    }
}
