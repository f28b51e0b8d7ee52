using System.Text.Json;
using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Unbuffered;

namespace Multistage.Tests.Unbuffered;

public class FaultTests
{
    private static readonly Conditions HalfLoad = new() { Load = Fraction.Of(1, 2) };

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void CountsEqualALoopOverAnalyze(int count)
    {
        IReadOnlyList<string> switches = Network.Family("paired:8").Switches;
        IEnumerable<string> pairs = switches.SelectMany((a, i) => switches.Skip(i + 1).Select(b => $"{a},{b}"));
        IEnumerable<string> sets = count == 1 ? switches : pairs;
        Fraction[] each = [.. sets.Select(SuccessWithout)];
        JsonElement run = Tool.Json($"faults paired:8 --load 1/2 --count {count}")[0];
        Assert.Equal(
            [(each.Total() / each.Length).ToString(), each.Min().ToString()],
            [run.Exact("mean_success"), run.Exact("worst_success")]
        );
        Assert.Equal(each.Length, run.Table("faults").Length);

        static Fraction SuccessWithout(string set) =>
            Fraction.Parse(Tool.Json($"analyze paired:8 --load 1/2 --fail {set}")[0].Exact("success"));
    }

    // In paired:8 two failures cut some pair exactly when they are one of the eight pairs of twins.
    [Theory]
    [InlineData("delta:16 --count 1", "0")]
    [InlineData("delta:128 --count 0", "1")]
    [InlineData("paired:8 --count 1", "1")]
    [InlineData("paired:8 --count 2", "14/15")]
    public void ConnectionIsCounted(string arguments, string expected) =>
        Assert.Equal(expected, Tool.Json($"faults {arguments}")[0].Exact("connected"));

    [Fact]
    public void ARateGivesThePolynomialOfAllSubsets()
    {
        var network = Network.Family("paired:4");
        Expr f = Expr.Symbol("f");
        Expr expected = 0;
        for (int bits = 0; bits < 1 << network.Switches.Count; bits++)
        {
            string[] failed = [.. network.Switches.Where((_, i) => ((bits >> i) & 1) == 1)];
            expected +=
                f.Pow(failed.Length)
                * (1 - f).Pow(network.Switches.Count - failed.Length)
                * network.Analyze(HalfLoad with { Failed = failed }).Success.Exact;
        }

        FaultAnalysis analysis = network.UnderFaults(Failures.AtRate(f), HalfLoad);
        Assert.Equal(expected.Expand(), analysis.MeanSuccess.Exact);
        Assert.Equal((1 - (f * f)).Pow(3).Expand(), analysis.Connected.Exact);
    }

    [Theory]
    [InlineData(1, null)]
    [InlineData(2, 20L)]
    [InlineData(null, null)]
    public void SampledIntervalsHoldTheExactValues(int? count, long? samples)
    {
        var network = Network.Family("paired:4");
        Failures failures = count is null ? Failures.AtRate(Fraction.Of(1, 10)) : Failures.OfCount(count.Value);
        FaultAnalysis exact = network.UnderFaults(failures, HalfLoad);
        var options = new SolveOptions { Method = Method.Simulate, Threads = 1 };
        var sampling = new SamplingOptions { Error = 0.1, Cycles = samples };
        FaultAnalysis[] runs = [.. Enumerable.Range(1, 40).Select(Run)];
        Assert.InRange(runs.Count(run => EstimatorTests.Holds(run.MeanSuccess, exact.MeanSuccess)), 33, 40);
        Assert.InRange(runs.Count(run => EstimatorTests.Holds(run.WorstSuccess, exact.WorstSuccess)), 33, 40);
        Assert.InRange(
            runs.Count(run => run.Connected == exact.Connected || EstimatorTests.Holds(run.Connected, exact.Connected)),
            33,
            40
        );

        FaultAnalysis Run(int seed) =>
            network.UnderFaults(failures, HalfLoad, options with { Sampling = sampling with { Seed = seed } });
    }

    [Fact]
    public void TheSearchRanksAsFaultsDoesAndWritesTheWinner()
    {
        using var scratch = new Scratch();
        JsonElement run = Tool.Json($"search random:8 --candidates 6 --best '{scratch["best.json"]}'")[0];
        Assert.Equal(
            Enumerable
                .Range(1, 6)
                .Select(seed => Tool.Json($"faults random:8,seed={seed}")[0].Exact("mean_success"))
                .OrderByDescending(Fraction.Parse),
            run.Table("ranking").Select(row => row.GetProperty("mean_success").GetProperty("exact").GetString())
        );
        Assert.Equal(run.Exact("mean_success"), Tool.Json($"faults '{scratch["best.json"]}'")[0].Exact("mean_success"));
    }

    [Fact]
    public void ARaceKeepsTheTrueWinnerAmongItsLeaders()
    {
        string winner = FaultModel.Search("random:8", 8, Failures.OfCount(1)).Ranking[0].Name;
        WiringRanking race = FaultModel.Search(
            "random:8",
            8,
            Failures.OfCount(1),
            options: new()
            {
                Method = Method.Simulate,
                Sampling = new() { Error = 2e-4, Confidence = 0.999 },
            }
        );
        Assert.True(race.Ranking.First(row => row.Name == winner).MeanSuccess.High >= race.Ranking[0].MeanSuccess.Low);
    }

    [Fact]
    public void AtLoadZeroSetsInTurnAreCertain()
    {
        var network = Network.Family("paired:8");
        var idle = new Conditions { Load = 0 };
        var simulate = new SolveOptions
        {
            Method = Method.Simulate,
            Budget = new() { Operations = 1e9 },
        };
        FaultAnalysis exact = network.UnderFaults(Failures.OfCount(2), idle);
        FaultAnalysis found = network.UnderFaults(Failures.OfCount(2), idle, simulate);
        Assert.True(found.IsComplete);
        Assert.Equal(exact.MeanSuccess.Value!.Value, found.MeanSuccess.Low!.Value, 1e-12);
        Assert.Equal(exact.MeanSuccess.Value!.Value, found.MeanSuccess.High!.Value, 1e-12);
        Assert.Equal(exact.WorstSuccess!.Value, found.WorstSuccess!.Low);
        Assert.Contains("At load 0 there is nothing to simulate.", found.Notes);
    }

    [Fact]
    public void TiesAreDeclaredAndSwapsOnlyHelp()
    {
        Assert.Contains(
            "cannot be told apart",
            FaultModel.Search("random:4", 3, Failures.OfCount(1)).Notes[0],
            StringComparison.Ordinal
        );
        WiringRanking found = FaultModel.Search("spread:8", 1, Failures.OfCount(0), improve: true);
        Assert.True(found.Ranking[0].MeanSuccess.Value > found.Ranking[1].MeanSuccess.Value);
        Assert.Equal(found.Ranking[0].MeanSuccess, found.Best.Analyze().Success);
    }

    [Theory]
    [InlineData("faults paired:8 --count 17", "at most the 16 switches")]
    [InlineData("faults paired:8 --count 1 --failure-rate 0.1", "give one")]
    [InlineData("faults paired:8 --failure-rate 2", "--failure-rate must be between 0 and 1")]
    [InlineData("search paired:8", "one wiring")]
    [InlineData("search random:8 --load p", "numbers")]
    public void BadInputIsNamed(string line, string message) =>
        Assert.Contains(message, Tool.Run(line).Errors, StringComparison.Ordinal);
}
