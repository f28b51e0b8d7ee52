using Multistage.Networks;
using Multistage.Unbuffered;

namespace Multistage.Cli;

internal sealed class FaultsVerb() : ModelVerb(Shared, Method.Exact, Method.Float, Method.Simulate)
{
    /// <summary>The options that a search takes too.</summary>
    public static Setting[] Shared =>
        [.. WorkloadSettings.RandomFailures, .. WorkloadSettings.OfNetwork, Common.Expand];

    public override string Name => "faults";

    public override string Summary => "Success and connection of unbuffered networks when switches or cables fail.";

    public override string Details =>
        """
            Results:
              mean_success   the share of messages that arrive, averaged over the failures
              worst_success  the least of those shares
              connected      the chance that every source still reaches every sink: along the intact
                             directions, or with --reroute along any path that rises and then falls
              faults         sets of failed switches or cables, the most harmful first

            Every set is solved where the budget allows. Otherwise sets are sampled, and --cycles is the number of samples.

            Example:
              multistage faults paired:16 spread:16 random:16 --load 1/2 --count 0,1
            """;

    public override Operand Operand => NetworkSettings.Networks;

    protected override IEnumerable<OptionUse> OwnUses => NetworkSettings.Uses;

    protected override OptionUse SeedUse => NetworkSettings.SeedUse;

    /// <summary>What holds where its option is absent.</summary>
    public static Input[] Implied(Point point, Network? network) =>
        [.. WorkloadSettings.ImpliedFailures(point), .. WorkloadSettings.ImpliedLoad(point, network)];

    public static List<NamedQuantity> Results(Quantity mean, Quantity? worst, Quantity connected)
    {
        List<NamedQuantity> results = [new("mean_success", mean)];
        if (worst is not null)
        {
            results.Add(new("worst_success", worst));
        }

        results.Add(new("connected", connected));
        return results;
    }

    protected override Run? Solve(Point point, SolveOptions options, Session session)
    {
        Network network = session.Network(point.Operand);
        Failures failures = WorkloadSettings.Failures(point);
        Conditions conditions = WorkloadSettings.Conditions(point, session);
        FaultAnalysis? analysis = network.PoseFaults(failures, conditions, options).SolveWith(session.Shards);
        return analysis is null ? null : Report(point, network, analysis);
    }

    private static Run Report(Point point, Network network, FaultAnalysis analysis)
    {
        Table faults = Table.Of("faults", ["failed", "success", "connected"], analysis.Faults, fault =>
            [Listed(fault.Switches), fault.Success, fault.IsConnected ? "yes" : "no"]
        );
        return new Run(analysis)
        {
            Inputs = Implied(point, network),
            Results = Results(analysis.MeanSuccess, analysis.WorstSuccess, analysis.Connected),
            Tables = [faults],
        };
    }

    private static string Listed(IReadOnlyList<string> switches) =>
        switches.Count == 0 ? "none" : string.Join(',', switches);
}
