using System.Text.Json;
using Multistage.Networks;

namespace Multistage.Tests.Cli;

public sealed class FamilySweepTests
{
    [Theory]
    [InlineData("crossbar:2..4", "size", "2 3 4", "crossbar:2 crossbar:3 crossbar:4")]
    [InlineData("delta:2^1..3", "size", "2 4 8", "delta:2 delta:4 delta:8")]
    [InlineData("delta:2..3^2", "size", "4 9", "delta:4 delta:9,radix=3")]
    [InlineData("delta:k^1..2", "exponent", "1 2", "delta:k^1 delta:k^2")]
    [InlineData("clos:4,Middle=1..5:2", "middle", "1 3 5", "clos:4,middle=1 clos:4,middle=3 clos:4,middle=5")]
    [InlineData("delta:4,dilation=1,3,radix=2", "dilation", "1 3", "delta:4 delta:4,dilation=3")]
    [InlineData("random:8,seed=0..1", "network_seed", "0 1", "random:8,seed=0 random:8,seed=1")]
    public void EachValueIsTheRunOfItsNetwork(string family, string input, string values, string networks)
    {
        JsonElement[] runs = Tool.Json($"analyze {family} --load 1/2");
        Assert.Equal(values, Column(runs, input));
        Assert.All(runs, run => Assert.Equal(family, Input(run, "network")));
        Assert.Equal(Successes(Tool.Json($"analyze {networks} --load 1/2")), Successes(runs));

        static string[] Successes(JsonElement[] runs) => [.. runs.Select(run => run.Result("success").GetRawText())];
    }

    [Theory]
    [InlineData("pmf crossbar:2..3 --channels s1_0:o0")]
    [InlineData("faults crossbar:2..3")]
    [InlineData("search crossbar:2..3 --candidates 1 --improve --count 0")]
    [InlineData("buffered crossbar:2..3 --buffer 2 --load 1/2")]
    [InlineData("queueing crossbar:2..3 --arrival-rate 1/2 --buffer inf")]
    [InlineData("circuit crossbar:2..3 --population 2")]
    [InlineData("compare analyze --with crossbar:2..3")]
    public void EveryCommandSweeps(string command) => Assert.Equal("2 3", Column(Tool.Json(command), "size"));

    [Fact]
    public void TheFamilyVariesSlowerThanOptionsAndKeepsItsOwnSeed()
    {
        JsonElement[] runs = Tool.Json("analyze random:4..8:4,seed=1..2 --seed 7,8 --method simulate --cycles 64");
        Assert.Equal("4 4 4 4 8 8 8 8", Column(runs, "size"));
        Assert.Equal("1 1 2 2 1 1 2 2", Column(runs, "network_seed"));
        Assert.Equal("7 8 7 8 7 8 7 8", Column(runs, "seed"));
    }

    [Theory]
    [InlineData("analyze delta:2..4")]
    [InlineData("search random:4..6 --candidates 1 --seed 2")]
    public void ASizeThatDoesNotFitFailsAlone(string command)
    {
        Printed printed = Tool.Run($"{command} --format json");
        Assert.Equal(2, printed.Status);
        Assert.False(printed.Runs[0].TryGetProperty("error", out _));
        Assert.Contains("the nearest sizes are", printed.Runs[1].GetProperty("error").GetString());
    }

    [Theory]
    [InlineData("analyze delta:8..4", 2, "size has '8..4', which is no range")]
    [InlineData("analyze clos:4,middle=1..2:0.5", 2, "no range of whole numbers")]
    [InlineData("analyze clos:4,middle=1..n", 2, "no range of whole numbers")]
    [InlineData("analyze clos:4,middle=1,024", 2, "do not group digits")]
    [InlineData("analyze clos:4,midle=1..3", 2, "network 'clos:4,midle=1..3': clos has no option 'midle'")]
    [InlineData("analyze random:8,seed=1..1e15", 3, "values of seed")]
    [InlineData("analyze crossbar:1..1000,outputs=1..1000 --load 0..1:0.01", 3, "runs in a sweep")]
    [InlineData("analyze crossbar:2,4,8", 2, "a size takes neither a list nor grouped digits")]
    [InlineData("network delta:2..4", 2, "a range stands for several networks")]
    [InlineData("network clos:4,middle=2,3", 2, "a list stands for several networks")]
    [InlineData("eval 'success(\"delta:2..4\", 1)'", 2, "a range stands for several networks")]
    [InlineData("search random:8,seed=1..2 --best winner.json", 2, "holds one network")]
    public void Refuses(string command, int status, string message)
    {
        Printed printed = Tool.Run(command);
        Assert.Equal(status, printed.Status);
        Assert.Contains(message, printed.Errors);
    }

    [Fact]
    public void TheLibraryTakesNoRange() =>
        Assert.Contains("several networks", Assert.Throws<InputException>(() => Network.Family("delta:2..4")).Message);

    [Fact]
    public void ShardsMergeToTheWholeSweep()
    {
        const string Command = "analyze delta:2..4,dilation=1..2 --load 1/2";
        using var scratch = new Scratch();
        Tool.Run($"{Command} --shard 0/2 --output {scratch["0.json"]}");
        Tool.Run($"{Command} --shard 1/2 --output {scratch["1.json"]}");
        Printed merged = Tool.Run($"merge {scratch["0.json"]} {scratch["1.json"]} --format csv");
        Assert.Equal(Tool.Run($"{Command} --format csv"), merged);
    }

    [Fact]
    public void APlotRunsOverTheRangeWithACurveForEachOtherInput()
    {
        using var scratch = new Scratch();
        Printed printed = Tool.Run($"analyze clos:4,middle=1..4 crossbar:4 --load 0.5,1 --plot {scratch["plot.svg"]}");
        Assert.Equal(0, printed.Status);
        string plot = File.ReadAllText(scratch["plot.svg"]);
        Assert.Contains(">middle<", plot);
        Assert.Contains("clos:4,middle=1..4, load 0.5", plot);
        Assert.Contains("crossbar:4, load 1", plot);
    }

    private static string Input(JsonElement run, string name) => run.GetProperty("inputs").GetProperty(name).ToString();

    private static string Column(JsonElement[] runs, string name) =>
        string.Join(' ', runs.Select(run => Input(run, name)));
}
