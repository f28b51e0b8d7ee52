using Multistage.Networks;
using Multistage.Unbuffered;

namespace Multistage.Cli;

internal sealed class FaultsVerb() : ModelVerb(Shared, Method.Exact, Method.Float, Method.Simulate)
{
    private static readonly Setting Count = Setting.Numbers(
        "count",
        "How many switches fail, every set being equally likely (default 1)."
    );
    private static readonly Setting Rate = Setting.Numbers(
        "failure-rate",
        "Or each switch's own chance of failing; a name gives a polynomial."
    );

    /// <summary>The options that a search takes too.</summary>
    public static Setting[] Shared => [Count, Rate, .. NetworkSettings.All.Except([NetworkSettings.ExactStages])];

    public override string Name => "faults";

    public override string Summary => "Success and connection of unbuffered networks when switches fail.";

    public override string Details =>
        """
            Results:
              mean_success   the share of messages that arrive, averaged over the failures
              worst_success  the least of those shares
              connected      the chance that every source still reaches every sink
              faults         sets of failed switches, the most harmful first

            Every set is solved where the budget allows. Otherwise sets are sampled, and --cycles is the number of samples.

            Example:
              multistage faults paired:16 spread:16 random:16 --load 1/2 --count 0,1
            """;

    public override Operand Operand => NetworkSettings.Networks;

    public static Failures Failures(Point point) =>
        point.Value(Rate) is not { } rate ? Unbuffered.Failures.OfCount(point.Count(Count, least: 0) ?? 1)
        : point.Text(Count) is null ? Unbuffered.Failures.AtRate(rate)
        : throw new InputException(Count.Name, "and --failure-rate both say which switches fail: give one");

    /// <summary>What holds where its option is absent.</summary>
    public static Input[] Implied(Point point, Network? network) =>
        [
            .. (point.Text(Count) ?? point.Text(Rate)) is null
                ? [Input.Of(Count.Name, 1, asFraction: true)]
                : (Input[])[],
            .. NetworkSettings.ImpliedLoad(point, network),
        ];

    public static NamedQuantity[] Results(Quantity mean, Quantity? worst, Quantity connected) =>
        [
            new("mean_success", mean),
            .. worst is null ? [] : (NamedQuantity[])[new("worst_success", worst)],
            new("connected", connected),
        ];

    protected override IEnumerable<OptionUse> OwnUses => NetworkSettings.Uses;

    protected override OptionUse SeedUse => NetworkSettings.SeedUse;

    protected override Run? Solve(Point point, SolveOptions options, Session session)
    {
        Network network = session.Network(point.Operand);
        Problem<FaultAnalysis> problem = network.PoseFaults(
            Failures(point),
            NetworkSettings.Conditions(point, session),
            options
        );
        FaultAnalysis? analysis = problem.SolveWith(session.Shards);
        if (analysis is null)
        {
            return null;
        }

        return new Run(analysis)
        {
            Inputs = Implied(point, network),
            Results = Results(analysis.MeanSuccess, analysis.WorstSuccess, analysis.Connected),
            Tables =
            [
                Table.Of("faults", ["failed", "success", "connected"], analysis.Faults, fault =>
                    [
                        fault.Switches.Count == 0 ? "none" : string.Join(',', fault.Switches),
                        fault.Success,
                        fault.IsConnected ? "yes" : "no",
                    ]
                ),
            ],
        };
    }
}
