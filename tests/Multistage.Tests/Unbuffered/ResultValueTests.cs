using Multistage.Networks;
using Multistage.Unbuffered;

namespace Multistage.Tests.Unbuffered;

public class ResultValueTests
{
    private static readonly Network Paired = Network.Family("paired:4");

    [Fact]
    public void ResultsOfTheSameQuestionAreEqual()
    {
        Assert.Equal(Paired.Analyze(), Paired.Analyze());
        Assert.Equal(Paired.Pmf(), Paired.Pmf());
        Assert.Equal(Paired.UnderFaults(Failures.OfCount(1)), Paired.UnderFaults(Failures.OfCount(1)));
        Assert.NotEqual(Paired.Analyze(), Paired.Analyze() with { Sinks = [] });
    }

    [Fact]
    public void ARecordCopiesItsListAndPrintsIt()
    {
        string[] switches = ["a", "b"];
        var fault = new Fault(switches, Paired.Analyze().Success, IsConnected: true);
        Fault changed = fault with { Switches = switches };
        switches[0] = "c";
        Assert.Contains("Switches = [a, b]", fault.ToString(), StringComparison.Ordinal);
        Assert.Equal(fault, changed);
    }
}
