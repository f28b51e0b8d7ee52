using Multistage.Cli;

namespace Multistage.Tests.Shards;

public sealed class ShardTests : IDisposable
{
    private const string Sweep = "analyze paired:8 --load 1/4,0.5,1,p";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Sweep, 3, false)]
    [InlineData("analyze delta:256 crossbar:8 --load p,0.3", 5, false)]
    [InlineData("analyze paired:8 --load 0.1..1:0.1,2 --method exact,float", 3, false)]
    [InlineData("analyze crossbar:4 --load 0.5,1 --method simulate --error 5%", 2, false)]
    [InlineData("pmf paired:8 --load p,1/2", 2, false)]
    [InlineData("queueing --stages 2 --buffer 2,inf --arrival-rate 1/2,2", 3, false)]
    [InlineData("analyze paired:8 --load 1/2", 2, false)]
    [InlineData("analyze delta:8 --max-blocking 0.2 --method simulate --cycles 2000", 2, false)]
    [InlineData("faults paired:8 --count 1", 3, true)]
    [InlineData("faults delta:4 --failure-rate f", 2, true)]
    [InlineData("faults paired:8 --count 2 --method simulate --cycles 20", 3, true)]
    [InlineData("faults fattree:4 --cables --reroute", 3, true)]
    [InlineData("faults leaf-spine:3,leaves=3,spines=2 --cables --reroute --cycles 36", 2, true)]
    [InlineData("search random:8 --candidates 4 --method float", 3, true)]
    [InlineData("analyze paired:8 --method simulate --cycles 5000", 3, true)]
    [InlineData("analyze paired:8 --method simulate --cycles 100", 3, true)]
    [InlineData("analyze paired:8 --method hybrid --cycles 5000", 2, true)]
    [InlineData("pmf paired:8 --load 0.3 --method stratified --cycles 9001", 4, true)]
    [InlineData(
        "queueing --stages 2 --buffer 2 --arrival-rate 1/2 --method simulate --cycles 20001 --warmup 20",
        3,
        true
    )]
    [InlineData("buffered --stages 2 --buffer 2 --load 1/2 --method simulate --cycles 5003", 3, true)]
    [InlineData("buffered omega:8 paired:8 --buffer 2 --load 1/2,1 --queues output,input --cycles 2000", 3, false)]
    [InlineData(
        "buffered omega:8 --buffer 2 --when-full block --source-buffer inf --load 0.3,1 --cycles 2000",
        2,
        false
    )]
    [InlineData("buffered paired:8 --buffer 2 --queues input --when-full block --fail s2_1 --cycles 5003", 3, true)]
    [InlineData("buffered --stages 2 --buffer 2 --load 1/2 --burst 4 --trains --cycles 5003", 2, true)]
    [InlineData("queueing paired:8 --buffer 2 --service fixed --when-full block --cycles 20001", 3, true)]
    [InlineData("circuit --stages 2 --population 4 --method simulate --cycles 20000", 3, true)]
    [InlineData("circuit benes:4 --fail s3_0 --population 4 --think-time 1 --method simulate --cycles 20000", 2, true)]
    [InlineData("deflection --stages 2 --width 4 --outstanding 2 --method simulate --cycles 3000", 2, true)]
    public void AMergeEqualsTheUnshardedRun(string command, int count, bool dividesOneRun)
    {
        string[] files = Shards(command, count);
        Assert.All(files, file => Assert.Equal(dividesOneRun, ShardFile.Read(file).Divisions.Length > 0));
        foreach (string format in dividesOneRun ? ["json"] : Formats.Names)
        {
            Printed whole = Tool.Run($"{command} --format {format}");
            Assert.NotEmpty(whole.Output);
            Assert.Equal(whole, Merge([.. files.Reverse()], $"--format {format}"));
        }
    }

    [Fact]
    public void AMergeNeedsNeitherTheTraceNorTheWiring()
    {
        string wiring = scratch.Write("wiring.csv", "from,to\na,s\nb,s\ns,x\ns,y\n");
        string trace = scratch.Write("trace.csv", "cycle,source,destination\n0,a,x\n0,b,x\n1,a,x\n1,b,x\n");
        string command = $"buffered {wiring} --buffer 2 --trace {trace} --cycles 100 --format json";
        Printed whole = Tool.Run(command);
        string[] files = Shards(command, 3);
        File.Delete(wiring);
        File.Delete(trace);
        Assert.Equal(0, whole.Status);
        Assert.Equal(whole, Merge(files));
    }

    [Fact]
    public void TheShardsSetTheStyleUnlessTheMergeDoes()
    {
        string[] files = Shards($"{Sweep} --format csv --digits 4 --table sinks", 2);
        Assert.Equal(Tool.Run($"{Sweep} --format csv --digits 4 --table sinks"), Merge(files));
        Assert.Equal(
            Tool.Run($"{Sweep} --format text --digits 30 --table sinks"),
            Merge(files, "--format text --digits 30")
        );
        Assert.Contains("--best is not an option of analyze", Merge(files, $"--best {scratch["best.json"]}").Errors);
    }

    [Fact]
    public void AMergeNeedsNoOtherFile()
    {
        string network = Tool.Run("network delta:4").Output;
        string matrix = scratch.Write("matrix.csv", "1,2,3,4\n4,3,2,1\n1,1,1,1\n0,0,1,5\n");
        string command = $"analyze - --traffic-matrix {matrix} --method simulate --cycles 3000";
        Printed whole = Tool.Run(command, network);
        string[] files = Shards(command, 2, input: network);
        File.Delete(matrix);
        Assert.Equal(whole, Merge(files));
    }

    [Fact]
    public void TheMergeWritesTheWinner()
    {
        const string Search = "search random:8 --candidates 3 --method float";
        Assert.Equal(
            Tool.Run($"{Search} --best {scratch["whole.json"]}"),
            Merge(Shards(Search, 2), $"--best {scratch["merged.json"]}")
        );
        Assert.Equal(File.ReadAllText(scratch["whole.json"]), File.ReadAllText(scratch["merged.json"]));
    }

    [Fact]
    public void TheMergeDrawsThePlot()
    {
        const string Curve = "analyze paired:8 delta:8 --load 0.25..1:0.25";
        Assert.Equal(
            Tool.Run($"{Curve} --plot {scratch["whole.svg"]}"),
            Merge(Shards(Curve, 3), $"--plot {scratch["merged.svg"]}")
        );
        Assert.Equal(File.ReadAllText(scratch["whole.svg"]), File.ReadAllText(scratch["merged.svg"]));
    }

    [Fact]
    public void TheMergeTriesAFailedUnitAgain()
    {
        const string Faults = "faults delta:4 --load 1/2";
        string[] files = Shards(Faults, 2);
        Shard shard = ShardFile.Read(files[1]);
        shard.Divisions[0].Units[0] = null;
        OutputFile.Write(files[1], Stream.Null, writer => ShardFile.Write(shard, writer));
        Assert.Equal(Tool.Run(Faults), Merge(files));
    }

    [Fact]
    public void AMergeNamesWhatIsWrongAndWhatToRunAgain()
    {
        string[] files = Shards(Sweep, 4);
        string text = File.ReadAllText(files[3]);
        string again = $"Shard 3 of 4 is missing. Run again: multistage {Sweep} --shard 3/4";
        Refused(files[..3], again);
        Refused([files[2]], "Shards 0-1,3 of 4 are missing");
        Refused([.. files, files[1]], $"{files[1]}: shard 1 is repeated", "No shard needs to run again");
        RefusedAsLast(scratch["absent"], "there is no such file");
        RefusedAsLast(scratch.Write("empty", ""), "this shard is truncated");
        RefusedAsLast(scratch.Write("short", text[..(text.Length / 2)]), "this shard is truncated");
        RefusedAsLast(scratch.Write("altered", text.Replace("\"exact\",", "\"float\",")), "this shard was altered");
        RefusedAsLast(
            scratch.Write("newer", text.Replace("\"version\":1", "\"version\":2")),
            "this shard has version 2"
        );
        RefusedAsLast(Repository.File("tests/data/formats/version-1.json"), "this is not a shard");
        RefusedAsLast(Shards("analyze paired:8 --load 0.1,0.2", 4, "other")[3], "this shard is of another command");
        RefusedAsLast(Shards(Sweep, 5, "fifth")[3], "this shard is one of 5, not of 4");

        void RefusedAsLast(string file, string reason) => Refused([file, .. files[..3]], $"{file}: {reason}", again);
    }

    [Theory]
    [InlineData("circuit fattree:4 --cycles 2000 --fail s2_0:s1_1 --reroute")]
    [InlineData("queueing fattree:4 --buffer 1,2 --fail s2_0 --reroute false")]
    [InlineData("analyze omega:4 --cycles 2000 --method simulate --retry")]
    public void TheCommandToRunAgainHasItsFlagsAsTheyAreTyped(string command) =>
        Refused(Shards(command, 2)[..1], $"Run again: multistage {command} --shard 1/2");

    [Fact]
    public void AShardOfAChangedFileIsForeign()
    {
        string network = scratch.Write("network.json", Tool.Run("network delta:4").Output);
        string[] before = Shards($"faults {network}", 3);
        scratch.Write("network.json", Tool.Run("network delta:8").Output);
        string after = Shards($"faults {network}", 3, "after")[0];
        Refused([after, .. before[1..]], $"{after}: this shard read a different {network}", "Shard 0 of 3 is missing");
    }

    [Theory]
    [InlineData("analyze paired:8 --shard 2/2", "--shard must be I/N")]
    [InlineData("analyze paired:8 --shard 1", "--shard must be I/N")]
    [InlineData("analyze paired:8 --shard 0/0", "--shard must be I/N")]
    [InlineData("analyze paired:8 --load 2 --shard 1/2", "--load")]
    [InlineData("analyze paired:8 --method simulate --shard 1/2", "--cycles is needed")]
    [InlineData("buffered --stages 2 --buffer 2 --load 1/2 --method simulate --shard 0/2", "--cycles is needed")]
    [InlineData("eval 1+1 --shard 0/2", "'--shard' is not an option of eval")]
    public void WhatCannotBeShardedIsRefused(string command, string reason)
    {
        Printed printed = Tool.Run(command);
        Assert.Equal((2, ""), (printed.Status, printed.Output));
        Assert.Contains(reason, printed.Errors);
    }

    [Theory]
    [InlineData(Sweep)]
    [InlineData("analyze paired:8 --method simulate --cycles 1e11")]
    public void AnInterruptedShardLeavesTheOlderFile(string command)
    {
        string file = scratch.Write("shard.json", "older");
        using var interruption = new CancellationTokenSource(command == Sweep ? 0 : 200);
        Assert.Equal(3, Tool.Run($"{command} --shard 0/2 --output {file}", interruption: interruption.Token).Status);
        Assert.Equal("older", File.ReadAllText(Assert.Single(Directory.GetFiles(scratch.Folder))));
    }

    [Theory]
    [InlineData("sweep", "analyze crossbar:2 --load 1/2,p,0.25 --method exact,float")]
    [InlineData("faults", "faults delta:4 --load 1/2")]
    public void ShardsOfVersionOneStillMerge(string name, string command)
    {
        Printed merged = Merge(
            Directory.GetFiles(Repository.File("tests/data/formats"), $"shard-v1-{name}-*.json"),
            "--format csv"
        );
        Assert.NotEmpty(merged.Output);
        Assert.Equal(Tool.Run($"{command} --format csv").Output, merged.Output);
    }

    private static Printed Merge(string[] files, string options = "") =>
        Tool.Run($"merge '{string.Join("' '", files)}' {options}");

    private static void Refused(string[] files, params string[] reasons)
    {
        Printed printed = Merge(files);
        Assert.Equal((2, ""), (printed.Status, printed.Output));
        Assert.All(reasons, reason => Assert.Contains(reason, printed.Errors));
    }

    private string[] Shards(string command, int count, string name = "shard", string input = "")
    {
        var files = new string[count];
        for (int i = 0; i < count; i++)
        {
            files[i] = scratch[$"{name}-{i}.json"];
            int threads = 1 + (i % 2);
            Printed printed = Tool.Run($"{command} --shard {i}/{count} --threads {threads} --output {files[i]}", input);
            Assert.Equal(new Printed(0, "", ""), printed);
        }

        return files;
    }
}
