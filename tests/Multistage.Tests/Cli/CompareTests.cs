namespace Multistage.Tests.Cli;

public class CompareTests
{
    [Fact]
    public void EachRunIsThatOfItsOwnCommand()
    {
        // Two messages meet in a 2 by 2 switch half of the time; two circuits give 2 * 2 / (2 + 2 - 1).
        var runs = Tool.Json("compare analyze circuit 'buffered --buffer 1' --with crossbar:2");
        Assert.Equal(["3/2", "4/3", "3/2"], runs.Select(run => run.Exact("bandwidth")));
    }

    [Fact]
    public void AThroughputOfOneOutputIsNotSetBesideThatOfANetwork()
    {
        const string Commands = "'buffered --buffer 1' 'queueing --buffer 1' --with 'crossbar:2 --load 1/2,1'";
        string header = Tool.Run($"compare {Commands} --format csv").Output.Split('\n')[0];
        Assert.StartsWith("command,network,", header, StringComparison.Ordinal);
        Assert.Contains("loss,", header, StringComparison.Ordinal);
        Assert.DoesNotContain("throughput", header, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("'eval 1'", "only a model's command")]
    [InlineData("'analyze --help'", "only a model's command")]
    [InlineData("'analyze crossbar:2 --format csv'", "--format cannot be given to one part")]
    [InlineData("analyze circuit --with 'crossbar:2 --load 1'", "'--load' is not an option of circuit")]
    [InlineData("analyze faults --with crossbar:2", "no result in common")]
    [InlineData("analyze", "takes at least one NETWORK")]
    public void WhatCannotBeComparedIsRefused(string words, string message)
    {
        var refusal = Tool.Run($"compare {words}");
        Assert.Equal(2, refusal.Status);
        Assert.Contains(message, refusal.Errors, StringComparison.Ordinal);
    }
}
