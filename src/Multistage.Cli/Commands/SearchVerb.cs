using Multistage.Networks;
using Multistage.Sharding;
using Multistage.Unbuffered;

namespace Multistage.Cli;

internal sealed class SearchVerb()
    : ModelVerb([Candidates, Best, Improve, .. FaultsVerb.Shared], Method.Exact, Method.Float, Method.Simulate)
{
    // Wirings differ in their third or fourth digit, so the usual 1% would tell none apart.
    private const double UsualError = 1e-4;

    private static readonly Setting Candidates = Setting.Numbers(
        "candidates",
        "How many wirings to try, with seeds counting up from the family's.",
        "20"
    );
    private static readonly Setting Best = new(
        "best",
        SettingKind.Text,
        "file",
        "Write the winner here as a network file."
    )
    {
        IsInput = false,
    };
    private static readonly Setting Improve = Setting.Flag(
        "improve",
        "Then swap pairs of the winner's wires while that helps, within the budget."
    );

    public override string Name => "search";

    public override string Summary => "Find the wiring of a family that does best when switches fail.";

    public override string Details =>
        """
            Results:
              mean_success   the winner's share of messages that arrive, averaged over the failures
              worst_success  the least of those shares
              connected      the chance that every source still reaches every sink
              ranking        every candidate, the best first

            Where it must estimate, it drops clear losers early, and stops at an --error of 0.01%.

            Example:
              multistage search random:16 --load 1/2 --candidates 20 --count 1 --best winner.json
            """;

    public override Operand Operand =>
        new(
            "FAMILY",
            "A family with a seed, such as random:16; or, with --candidates 1 --improve, any family.",
            Many: false
        );

    public override Outcome Execute(Request request, Terminal terminal, CancellationToken interruption) =>
        OutputFile.CheckBeside(request.Whole, Best, Common.Plot) is not null && Sweep.Points(request).Length > 1
            ? throw new InputException(Best.Name, "holds one network, so it cannot go with a list or a range")
            : base.Execute(request, terminal, interruption);

    protected override IEnumerable<OptionUse> OwnUses =>
        [.. NetworkSettings.Uses, new(SamplingSettings.ErrorOn, "a search ranks by mean_success", _ => false)];

    protected override OptionUse SeedUse =>
        new(SamplingSettings.Seed, "the family fixes the wirings, and nothing was sampled", occasion =>
            SamplingSettings.DrawsFromSeed(occasion)
            || occasion.Point.Flag(Improve)
            || LeavesSeedOpen(occasion.Point.Operand)
        );

    protected override Run? Solve(Point point, SolveOptions options, Session session)
    {
        options = point.Text(SamplingSettings.Error) is null
            ? options with
            {
                Sampling = options.Sampling with { Error = UsualError },
            }
            : options;
        int candidates = point.Count(Candidates)!.Value;
        Failures failures = FaultsVerb.Failures(point);
        Conditions conditions = NetworkSettings.Conditions(point, session);
        var search = new WiringSearch(FamilySpec.Parse(point.Operand), candidates, failures, conditions, options)
        {
            Improves = point.Flag(Improve),
        };
        WiringRanking? found = search.SolveWith(session.Shards, options);
        if (found is null)
        {
            return null;
        }

        if (point.Text(Best) is { } path)
        {
            OutputFile.Write(path, Stream.Null, writer => NetworkVerb.WriteAs(path, found.Best, writer));
        }

        RankedWiring winner = found.Ranking[0];
        return new Run(found)
        {
            Inputs = FaultsVerb.Implied(point, null),
            Results = FaultsVerb.Results(winner.MeanSuccess, winner.WorstSuccess, winner.Connected),
            Tables =
            [
                Table.Of("ranking", ["network", "mean_success", "worst_success", "connected"], found.Ranking, row =>
                    [row.Name, row.MeanSuccess, row.WorstSuccess, row.Connected]
                ),
            ],
        };
    }

    private static bool LeavesSeedOpen(string operand)
    {
        var family = FamilySpec.Parse(operand);
        return family.HasSeed && !family.Options.ContainsKey("seed");
    }
}
