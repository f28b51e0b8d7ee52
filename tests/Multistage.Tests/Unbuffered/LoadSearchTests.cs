using Multistage.Networks;
using Multistage.Unbuffered;

namespace Multistage.Tests.Unbuffered;

public class LoadSearchTests
{
    [Theory]
    [InlineData("1e-20")]
    [InlineData("1e-60")]
    [InlineData("1e-100")]
    public void ATargetFarBelowFullLoadIsMet(string target)
    {
        // Five of 8 sources must pick one of 2 outputs to lose one of the 8p messages: blocking tends to 2 C(8, 5)
        // (p/2)^5 / (8p).
        double expected = Math.Pow(Fraction.Parse(target).ToDouble() * 16 / 7, 0.25);
        Near.Relative(
            expected,
            Tool.Json($"analyze crossbar:8,outputs=2,dilation=4 --max-blocking {target}")[0].Value("max_load"),
            1e-4
        );
    }

    [Fact]
    public void ASearchThatDoesNotConvergeIsRefused()
    {
        var floats = new SolveOptions { Method = Method.Float };
        var search = new LoadSearch(Network.Family("delta:8").Analyze, Fraction.Of(1, 10), new(), floats)
        {
            BrentSteps = 1,
        };
        Assert.Contains(
            "did not converge",
            Assert.ThrowsAny<LimitException>(search.Find).Message,
            StringComparison.Ordinal
        );
    }
}
