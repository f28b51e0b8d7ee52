using System.Text.Json;

namespace Multistage.Tests.Unbuffered;

/// <summary>Inputs at the ends of their ranges.</summary>
public class EdgeTests
{
    [Theory]
    [InlineData("analyze paired:8 --hot-spot h --method float", 2, "float needs a number for h")]
    [InlineData("analyze paired:8 --hot-spot h --max-blocking 1%", 2, "needs a number for h")]
    [InlineData("analyze paired:8 --load 1e-400 --method simulate", 2, "at least 1e-300")]
    [InlineData("analyze delta:8192 --load 1e-400 --method float", 2, "at least 1e-300")]
    [InlineData("analyze paired:8 --load 1e-200 --method stratified", 3, "too small for floats")]
    [InlineData("pmf crossbar:2 --channels i0:s1_0 --method hybrid", 2, "must come after one")]
    [InlineData("eval 'check blocking(\"benes:64\", 1/2) ~ 0.4545'", 3, "only as an estimate")]
    public void Refuses(string line, int status, string reason)
    {
        Printed printed = Tool.Run(line);
        Assert.Contains(reason, printed.Errors, StringComparison.Ordinal);
        Assert.Equal(status, printed.Status);
    }

    [Theory]
    [InlineData("success(\"paired:8\", 1/3) - success(\"paired:8\", 1/3 + 1e-30) <= 0", 3)]
    [InlineData("success(\"crossbar:2\", 1/3) - 11/12 != 0", 3)]
    [InlineData("success(\"crossbar:2\", 1/3)^1000000 != (11/12)^1000000", 3)]
    [InlineData("1 - success(\"crossbar:2\", 1e-15) ~ 0.00000000000000022", 3)]
    [InlineData("1 - success(\"crossbar:2\", 1/3) ~ 0.08333333", 0)]
    [InlineData("success(\"crossbar:2\", 1/3) - 0.9 > 0", 0)]
    public void RoundingProvesNothing(string claim, int status) =>
        Assert.Equal(status, Tool.Run($"eval 'check {claim}' --method float").Status);

    [Theory]
    [InlineData("paired:8")]
    [InlineData("delta:8192")]
    [InlineData("delta:8 --pattern complement")]
    public void UnderflowIsOwnedUpTo(string network) =>
        Assert.Contains(
            "underflow",
            Tool.Run($"analyze {network} --load 1e-160 --method float").Output,
            StringComparison.Ordinal
        );

    [Fact]
    public void TheTransformAvoidsTheNamesOfLoads()
    {
        string transform = Tool.Json("pmf crossbar:1 --load z_1")[0].Exact("transform");
        Assert.Equal(0, Tool.Run($"eval 'check {transform} == 1 - z_1 + z_1*zz_1'").Status);
    }

    [Fact]
    public void ANetworkThatIsCutOffNeedsOnlyTheShortestRun()
    {
        JsonElement[] runs = Tool.Json("analyze crossbar:4 --fail s1_0 --method simulate,hybrid,stratified");
        Assert.All(runs, run => Assert.Equal(0, run.Value("success")));
        Assert.All(runs, run => Assert.InRange(run.Value("samples"), 1, 10_000));
    }

    [Fact]
    public void AFixedLengthIsSpentWhereMessagesAreLost()
    {
        JsonElement run = Tool.Json("analyze crossbar:2 --load 1e-40 --method stratified --cycles 5000")[0];
        Assert.InRange(run.Value("blocking"), 2.3e-41, 2.7e-41);
        Assert.True(run.Result("success").GetProperty("low").GetDouble() < 1);
    }

    [Fact]
    public void AutoEstimatesAChannelThatLeavesASource() =>
        Assert.NotEqual(
            "hybrid",
            Tool.Json("pmf random:64 --channels s6_0:o0,i0:" + FirstSwitch() + " --load 0.5 --error 5%")[0].Method()
        );

    [Fact]
    public void MoreLoadCanLowerBlockingBesideAFixedSource()
    {
        // The message of i0 is lost, so blocking is 1 at load 0, about 0.56 at 1/4, and 0.75 at 1.
        double p = Tool.Json("analyze crossbar:8,outputs=2 --source-load i0=1 --fail i0 --max-blocking 0.6")[0]
            .Value("max_load");
        Assert.InRange(p, 0.25, 1);
        Assert.Equal(0.6, 1 - (2 * (1 - Math.Pow(1 - (p / 2), 7)) / (1 + (7 * p))), 12);
    }

    [Fact]
    public void ATargetThatFaultsAloneUseUpAllowsNoLoad() =>
        Assert.Equal(0, Tool.Json("analyze delta:8 --fail s1_0 --max-blocking 1/4")[0].Value("max_load"));

    [Fact]
    public void TheLargestLoadOfAHugeDeltaFollowsPatel()
    {
        double load = Tool.Json("analyze delta:1048576 --max-blocking 0.1")[0].Value("max_load");
        Assert.Equal(0.9, Enumerable.Range(0, 20).Aggregate(load, (p, _) => p - (p * p / 4)) / load, 12);
    }

    [Fact]
    public void ATableOfHugeFractionsGivesDecimals()
    {
        JsonElement run = Tool.Json("analyze delta:2048 --load 1/2")[0];
        JsonElement mean = run.Table("sinks")[2047].GetProperty("mean");
        Assert.False(mean.TryGetProperty("exact", out _));
        Assert.Equal(
            Enumerable.Range(0, 11).Aggregate(0.5, (p, _) => p - (p * p / 4)),
            mean.GetProperty("value").GetDouble(),
            14
        );
        Assert.Contains('/', run.Exact("success"));
        Assert.Contains("--table sinks", run.GetProperty("notes")[0].GetString(), StringComparison.Ordinal);
    }

    private static string FirstSwitch() =>
        JsonDocument
            .Parse(Tool.Run("network random:64 --format json").Output)
            .RootElement.GetProperty("links")
            .GetProperty("i0")[0]
            .GetString();
}
