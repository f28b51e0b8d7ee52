namespace Multistage.Tests.Cli;

public sealed class FailureNoteTests
{
    [Theory]
    [InlineData("analyze delta:4", true)]
    [InlineData("pmf delta:4 --channels s2_0:o0", true)]
    [InlineData("buffered delta:4 --buffer 2 --load 1/2", true)]
    [InlineData("queueing delta:4 --buffer inf --arrival-rate 1/2", true)]
    [InlineData("circuit delta:4 --population 2", true)]
    [InlineData("network delta:4 --load 1 --format svg", true)]
    [InlineData("network delta:4 --fail s1_0 --format svg", true)]
    [InlineData("analyze fattree:4 --fail s2_0", false)]
    [InlineData("faults delta:4", false)]
    public void RerouteNeedsAFailure(string command, bool isIdle) =>
        Assert.Equal(isIdle, Everything($"{command} --reroute").Contains("--reroute has no effect here"));

    [Theory]
    [InlineData("analyze fattree:4 --fail s1_0:s2_0", "--fail s1_0:s2_0 fails only one way of a cable; s1_0~s2_0")]
    [InlineData(
        "analyze fattree:4 --fail s1_0:h1,h0:s1_0",
        "s1_0:h1 fails only one way of a cable, and likewise 1 more"
    )]
    [InlineData("network fattree:4 --fail h0:s1_0 --format svg", "h0~s1_0 would fail both")]
    public void HalfACableIsPointedOut(string command, string note) => Assert.Contains(note, Everything(command));

    [Theory]
    [InlineData("fattree:4 --fail s1_0~s2_0")]
    [InlineData("fattree:4 --fail s1_0:s2_0,s2_0:s1_0")]
    [InlineData("fattree:4 --fail s1_0:s2_0,s2_0")]
    [InlineData("delta:4 --fail s1_0:s2_0")]
    public void AWholeCableIsNot(string arguments) =>
        Assert.DoesNotContain("one way", Everything($"analyze {arguments}"));

    private static string Everything(string command)
    {
        Printed printed = Tool.Run(command);
        Assert.True(printed.Status == 0, printed.Errors);
        return (printed.Output + printed.Errors).ReplaceLineEndings(" ");
    }
}
