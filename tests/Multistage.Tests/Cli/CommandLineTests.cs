using System.Text.Json;

namespace Multistage.Tests.Cli;

public class CommandLineTests
{
    [Theory]
    [InlineData(
        "analyze paired:8 --fail s1_9x",
        2,
        "--fail names 's1_9x', which is no node of the network; did you mean 's1_0'?"
    )]
    [InlineData("analyze paired:8 --fail i0:s1_0:1", 2, "numbered 0 to 0")]
    [InlineData("analyze paired:8 --load 3/2", 2, "--load must be between 0 and 1, not 3/2")]
    [InlineData("analyze paired:8 --load -1", 2, "--load must be between 0 and 1")]
    [InlineData("analyze paired:8 --load 0.1..0.5", 2, "needs a step")]
    [InlineData("analyze paired:8 --lod 1", 2, "did you mean '--load'?")]
    [InlineData("analyze paired:8 --load", 2, "--load")]
    [InlineData("analyze paired:8 --method guess", 2, "--method must be one of auto, exact, float")]
    [InlineData("analyze paired:8 --traffic o0=1 --hot-spot 1/2", 2, "give one")]
    [InlineData("analyze crossbar:2 --traffic o0=0,o1=0", 2, "above 0")]
    [InlineData("analyze paired:8 --sink-capacity 0", 2, "--sink-capacity must be a whole number from 1 up, not 0")]
    [InlineData("analyze paired:8 --output no/such/folder.txt", 2, "its folder does not exist")]
    [InlineData("analyze delta:12", 2, "12")]
    [InlineData("analyze -", 2, "empty")]
    [InlineData("analyze", 2, "at least one NETWORK")]
    [InlineData("analyse paired:8", 2, "did you mean 'analyze'?")]
    [InlineData("pmf paired:8 --channels i0:s1_0,i0:s1_0", 2, "twice")]
    [InlineData("analyze random:256 --method exact", 3, "operations, past the budget")]
    [InlineData("analyze paired:8 --load 0..1:1e-12", 3, "the limit is 100,000")]
    [InlineData("analyze paired:8 --load 1e999999999", 3, "digits")]
    public void BadInputIsNamed(string line, int status, string message)
    {
        Printed printed = Tool.Run(line);
        Assert.Contains(message, printed.Errors, StringComparison.Ordinal);
        Assert.Equal((status, ""), (printed.Status, printed.Output));
    }

    [Fact]
    public void EachCombinationIsARun()
    {
        string[] expected =
        [
            "crossbar:2 1/10 exact",
            "crossbar:2 1/10 float",
            "crossbar:2 1/5 exact",
            "crossbar:2 1/5 float",
            "crossbar:2 1 exact",
            "crossbar:2 1 float",
        ];
        Assert.Equal(
            expected,
            Tool.Json("analyze crossbar:2 --load 0.1..0.2:0.1,100% --method exact,float").Select(Label)
        );

        static string Label(JsonElement run)
        {
            JsonElement inputs = run.GetProperty("inputs");
            return $"{inputs.GetProperty("network")} {inputs.GetProperty("load")} {run.Method()}";
        }
    }

    [Fact]
    public void OneBadPointLeavesTheOthers()
    {
        Printed printed = Tool.Run("analyze crossbar:2 --load 2,1 --format json");
        Assert.Equal(2, printed.Status);
        Assert.Contains("between 0 and 1", printed.Runs[0].GetProperty("error").GetString(), StringComparison.Ordinal);
        Assert.Equal("3/4", printed.Runs[1].Exact("success"));
    }

    [Fact]
    public void AutoFallsBackToFloatsAndSaysWhy()
    {
        JsonElement run = Tool.Json("analyze delta:256 --load 0.123456789 --budget 1e5")[0];
        Assert.Equal("float", run.Method());
        Assert.StartsWith("Not exact:", run.GetProperty("notes")[0].GetString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("a,x\nb,x\nx,o\n", "1/2")]
    [InlineData("a,x\nb,x\nx,o\nx,o\n", "1")]
    public void AnEdgeListedTwiceIsTwoChannels(string edges, string success) =>
        Assert.Equal(success, Tool.Json("analyze -", edges)[0].Exact("success"));

    [Fact]
    public void TextIsAlignedAndFoldsEqualSinks() =>
        Assert.Equal(
            """
            network  crossbar:2
            load     1
            method   exact

            success    0.75  3/4
            blocking   0.25  1/4
            bandwidth  1.5   3/2

            sinks     mean  pmf             exact mean
            o0 .. o1  0.75  0.25      0.75  3/4

            """,
            Tool.Run("analyze crossbar:2").Output
        );

    [Fact]
    public void AHugeFractionIsShortenedInText() =>
        Assert.Matches(
            @"success +0\.\d{10} +\d{6}\.\.\.\d{6} \(\d+ digits\)/\d{6}\.\.\.\d{6} \(\d+ digits\)",
            Tool.Run("analyze delta:256").Output
        );

    [Fact]
    public void TheExtensionImpliesTheFormatAndAFailureKeepsTheOldFile()
    {
        using var scratch = new Scratch();
        string options = scratch.Write("options", "--load 1/2\n");
        Assert.Equal(0, Tool.Run($"analyze crossbar:2 '@{options}' --output '{scratch["out.csv"]}'").Status);
        Assert.Equal(2, Tool.Run($"analyze crossbar:2 --load 2 --output '{scratch["out.csv"]}'").Status);
        Assert.Equal(
            "network,load,method,success,success_exact,blocking,blocking_exact,bandwidth,bandwidth_exact,notes\n"
                + "crossbar:2,0.5,exact,0.875,7/8,0.125,1/8,0.875,7/8,\n",
            File.ReadAllText(scratch["out.csv"])
        );
        Assert.Equal(2, Directory.GetFiles(scratch.Folder).Length);
    }

    [Theory]
    [InlineData("text")]
    [InlineData("csv")]
    [InlineData("json")]
    public void OutputIgnoresTheCulture(string format)
    {
        string line = $"analyze paired:8 --load 0.25,0.5 --method exact,float --format {format}";
        Printed expected = Tool.Run(line);
        Assert.Equal(expected, Tool.Spawn(line, ("LANG", "de_DE.UTF-8"), ("LC_ALL", "de_DE.UTF-8")));
    }
}
