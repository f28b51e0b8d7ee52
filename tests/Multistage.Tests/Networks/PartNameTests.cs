using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Tests.Networks;

public sealed class PartNameTests
{
    private static readonly Network Marked = Network.FromCables([
        ("a", "s"),
        ("a~b", "s"),
        ("a~b", "s"),
        ("a:b", "s"),
        ("s:1", "s"),
        ("b:s", "s"),
    ]);

    [Fact]
    public void EveryChannelAndCableIsFoundByItsName()
    {
        foreach ((int channel, int twin) in Marked.Twins.Index())
        {
            Assert.Equal([channel], PartNames.Channels(Marked, PartNames.Of(Marked, channel), "fail"));
            Assert.Equal([channel, twin], PartNames.Channels(Marked, PartNames.OfCable(Marked, channel), "fail"));
        }
    }

    // Of two sources on one sink, the one that still works always gets through.
    [Fact]
    public void ATildeInASourceNameMakesNoCable()
    {
        const string File = """{"links": {"a": ["s"], "a~b": ["s"], "s": ["o"]}, "load": {"a": 0.25, "a~b": 0.5}}""";
        Assert.Equal("1/4", Tool.Json("analyze - --fail a~b:s", File)[0].Exact("bandwidth"));
    }

    [Theory]
    [InlineData("analyze fattree:4 --fail h0~s1_1", "names 'h0~s1_1', but no cable joins these nodes")]
    [InlineData("analyze fattree:4 --fail h0~s1_0:1", "names 'h0~s1_0:1', but the cables between")]
    [InlineData("analyze fattree:4 --fail h00~s1_0", "names 'h00', which is no node")]
    [InlineData("analyze fattree:4 --fail h0~", "names 'h0~', which is no channel")]
    [InlineData("pmf fattree:4 --channels h0~s1_0", "names 'h0~s1_0', which is no channel: write from:to")]
    public void AWrongNameIsQuotedAsItWasTyped(string command, string message) =>
        Assert.Contains(message, Tool.Run(command).Errors);
}
