namespace Multistage.Tests.Cli;

public class TrafficRatesTests
{
    // Only i0 and i2 can meet, which they do with chance 1/4 in a cycle, of the 11/8 messages that are sent.
    private const string Rates = "0,0,0,0.5\n0,0,0.25,0\n0,0,0,0.5\n0.125,0,0,0\n";

    [Theory]
    [InlineData("analyze omega:4", "success", "9/11")]
    [InlineData("analyze omega:4 --source-load i0=0", "success", "1")]
    [InlineData("buffered omega:4 --buffer 1", "loss", "2/11")]
    [InlineData("buffered --stages 2 --buffer 1", "loss", "2/11")]
    public void ARowsSumIsItsSourcesLoad(string command, string result, string expected)
    {
        using var scratch = new Scratch();
        string path = scratch.Write("rates.csv", Rates);
        Assert.Equal(expected, Tool.Json($"{command} --traffic-rates '{path}'")[0].Exact(result));
    }

    [Theory]
    [InlineData("analyze omega:4 --load 1/2", Rates, "no load may be given")]
    [InlineData("analyze omega:4 --max-blocking 0.1", Rates, "which --traffic-rates fixes")]
    [InlineData("analyze omega:4 --hot-spot 0.1", Rates, "give one")]
    [InlineData("analyze crossbar:M", Rates, "needs a number for M")]
    [InlineData("analyze crossbar:2", "0,0\n0.5,0.75\n", "of source 'i1' sum to 5/4")]
    [InlineData("buffered crossbar:2 --buffer 2", "0,0\n0,0\n", "--traffic-rates are all 0")]
    [InlineData("faults crossbar:2", "0,0\n0,0\n", "--traffic-rates are all 0")]
    public void RatesThatCannotHoldAreRefused(string command, string rates, string message)
    {
        using var scratch = new Scratch();
        string path = scratch.Write("rates.csv", rates);
        Assert.Contains(message, Tool.Run($"{command} --traffic-rates '{path}'").Errors, StringComparison.Ordinal);
    }
}
