using Multistage.Networks;
using Multistage.Sharding;
using Multistage.Unbuffered;

namespace Multistage.Cli;

internal sealed class SearchVerb()
    : ModelVerb([Candidates, Best, Improve, .. FaultsVerb.Shared], Method.Exact, Method.Float, Method.Simulate)
{
    public static readonly Setting Best = new(
        "best",
        SettingKind.Text,
        "file",
        "Write the winner here as a network file."
    )
    {
        IsInput = false,
        IsAboutOutputFile = true,
    };

    // Wirings differ in their third or fourth digit, so the usual 1% would tell none apart.
    private const double UsualError = 1e-4;

    private static readonly Setting Candidates = Setting.Numbers(
        "candidates",
        "How many wirings to try, with seeds counting up from the family's.",
        "20"
    );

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
        )
        {
            SweepsFamilies = true,
        };

    protected override IEnumerable<OptionUse> OwnUses =>
        [.. NetworkSettings.Uses, new(SamplingSettings.ErrorOn, "a search ranks by mean_success", _ => false)];

    protected override OptionUse SeedUse =>
        new(SamplingSettings.Seed, "the family fixes the wirings, and nothing was sampled", occasion =>
            SamplingSettings.DrawsFromSeed(occasion)
            || occasion.Point.Flag(Improve)
            || (occasion.Run.Error is null && LeavesSeedOpen(occasion.Point.Operand))
        );

    public override Outcome Execute(Request request, Terminal terminal, CancellationToken interruption)
    {
        string? winnerPath = OutputFile.CheckBeside(request.Whole, Best, Common.Plot);
        if (winnerPath is not null && Sweep.Points(request).Length > 1)
        {
            throw new InputException(Best.Name, "holds one network, so it cannot go with a list or a range");
        }

        return base.Execute(request, terminal, interruption);
    }

    protected override Run? Solve(Point point, SolveOptions options, Session session)
    {
        if (!point.Has(SamplingSettings.Error))
        {
            options = options with { Sampling = options.Sampling with { Error = UsualError } };
        }

        WiringRanking? found = Parameters(point, options, session).SolveWith(session.Shards, options);
        if (found is null)
        {
            return null;
        }

        if (point.Text(Best) is { } path)
        {
            NetworkFormats.WriteFile(path, found.Best);
        }

        return Report(point, found);
    }

    private static WiringSearch Parameters(Point point, SolveOptions options, Session session)
    {
        int candidates = point.Count(Candidates)!.Value;
        Failures failures = WorkloadSettings.Failures(point);
        Conditions conditions = WorkloadSettings.Conditions(point, session);
        var family = FamilySpec.Parse(point.Operand);
        return new WiringSearch(family, candidates, failures, conditions, options) { Improves = point.Flag(Improve) };
    }

    private static Run Report(Point point, WiringRanking found)
    {
        RankedWiring winner = found.Ranking[0];
        string[] columns = ["network", "mean_success", "worst_success", "connected"];
        Table ranking = Table.Of("ranking", columns, found.Ranking, row =>
            [row.Name, row.MeanSuccess, row.WorstSuccess, row.Connected]
        );
        return new Run(found)
        {
            Inputs = FaultsVerb.Implied(point, network: null),
            Results = FaultsVerb.Results(winner.MeanSuccess, winner.WorstSuccess, winner.Connected),
            Tables = [ranking],
        };
    }

    private static bool LeavesSeedOpen(string operand)
    {
        var family = FamilySpec.Parse(operand);
        return family.HasSeed && !family.Options.ContainsKey("seed");
    }
}
