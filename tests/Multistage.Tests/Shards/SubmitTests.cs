using System.Runtime.Versioning;

namespace Multistage.Tests.Shards;

/// <summary>
/// What cluster/submit.sh asks of Slurm, where one node cannot show it. tests/slurm-test.sh runs it on the real one.
/// </summary>
[UnsupportedOSPlatform("windows")]
public sealed class SubmitTests : IDisposable
{
    private readonly Scratch scratch = new();

    public SubmitTests()
    {
        Program("scontrol", "echo \"${CONFIG-MaxArraySize            = 1001}\"");
        Program("scancel", "echo \"cancel $*\" >> calls");
        Program(
            "sbatch",
            """
            echo "$*" >> calls
            job=$(wc -l < calls)
            [ "$job" != "${REFUSED-}" ] && echo "$job${SBATCH_CLUSTERS:+;west}"
            """
        );
    }

    private string[] Calls => File.Exists(scratch["calls"]) ? File.ReadAllLines(scratch["calls"]) : [];

    public void Dispose() => scratch.Dispose();

    /// <summary>An array is its tasks, a plus and its offset.</summary>
    [Theory]
    [InlineData("", "1001", "0-1000+0")]
    [InlineData("", "2000", "0-1000+0 0-998+1001")]
    [InlineData("", "--only 4000,7,999-1002,08 5000", "7-8,999-1000+0 0-1+1001 997+3003")]
    [InlineData("", "--only 0-1500:500%2 2000", "0,500,1000%2+0 499%2+1001")]
    [InlineData("CONFIG=$'MaxArraySize = 9\\nSchedulerParameters = a,max_array_tasks=4,b'", "9", "0-3+0 0-3+4 0+8")]
    public void ShardsAreDealtIntoArraysThatFit(string environment, string arguments, string arrays)
    {
        int count = arrays.Split(' ').Length;
        Assert.Equal(new Printed(0, $"{count + 1}\n", ""), Submit(environment, arguments));
        Assert.Equal(arrays, string.Join(' ', Calls.SkipLast(1).Select(ArrayOf)));
        Assert.Contains($"--dependency=afterany:{string.Join(':', Enumerable.Range(1, count))} ", Calls[^1]);
    }

    [Fact]
    public void EveryJobFollowsTheFirstToItsCluster()
    {
        Assert.Equal(new Printed(0, "3;west\n", ""), Submit("SBATCH_CLUSTERS=east,west", "2000"));
        Assert.All(Calls[1..], call => Assert.Contains("--clusters=west ", call));
    }

    [Fact]
    public void ARefusedJobTakesTheOthersWithIt()
    {
        Assert.Equal(1, Submit("REFUSED=3", "2000").Status);
        Assert.Equal("cancel 1 2", Calls[^1]);
    }

    [Theory]
    [InlineData("", "--only 3-5 5", "not among the shards, which are 0-4")]
    [InlineData("", "--only 1,x 5", "--only takes shards such as")]
    [InlineData("", "100001", "at most 100000")]
    [InlineData("CONFIG='MaxArraySize = 0'", "5", "allows no job arrays")]
    public void NothingIsSubmittedInVain(string environment, string arguments, string message)
    {
        Printed printed = Submit(environment, arguments);
        Assert.Contains(message, printed.Errors);
        Assert.Equal((2, 0), (printed.Status, Calls.Length));
    }

    private static string ArrayOf(string call)
    {
        string[] words = call.Split(' ');
        string tasks = words[1]["--array=".Length..];
        string offset = words[^3];
        return $"{tasks}+{offset}";
    }

    private Printed Submit(string environment, string arguments)
    {
        string script = Repository.File("cluster/submit.sh");
        string line = $"PATH=$PWD:$PATH MULTISTAGE=true {environment} '{script}' {arguments} study command";
        return Tool.Shell(line, scratch.Folder);
    }

    private void Program(string name, string body) =>
        File.SetUnixFileMode(
            scratch.Write(name, $"#!/bin/sh\n{body}\n"),
            UnixFileMode.UserRead | UnixFileMode.UserExecute
        );
}
