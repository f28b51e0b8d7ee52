namespace Multistage.Tests.Robustness;

/// <summary>Output that cannot be delivered ends in one line and an exit status, and leaves nothing behind.</summary>
public sealed class EndingTests
{
    private const string LongReport = "network delta:4096";

    [Fact]
    public void AClosedPipeEndsQuietly() =>
        Assert.Equal(new Printed(0, "{", ""), Tool.Shell($"set -o pipefail; multistage {LongReport} | head -c 1"));

    [Theory]
    [InlineData("analyze crossbar:2 > /dev/full", "to standard output")]
    [InlineData("--help > /dev/full", "to standard output")]
    [InlineData($"{LongReport} --output /dev/full", "/dev/full")]
    public void AFullDiskIsNamed(string line, string target) =>
        Assert.Equal(
            new Printed(2, "", $"multistage: cannot write {target}: No space left on device\n"),
            Tool.Shell($"multistage {line}")
        );

    [Fact]
    public void AnErrorKeepsItsStatusWhenItCannotBeShown() =>
        Assert.Equal(3, Tool.Shell("multistage analyze crossbar:1e9 2> /dev/full").Status);

    [Theory]
    [InlineData("missing/out.csv", "its folder does not exist")]
    [InlineData("file/out.csv", "its folder does not exist")]
    [InlineData(".", "it is a folder")]
    [InlineData("loop", "")]
    [InlineData("nul\0", "")]
    public void AnUnwritablePathIsNamed(string name, string cause)
    {
        using var scratch = new Scratch();
        scratch.Write("file", "kept");
        File.CreateSymbolicLink(scratch["loop"], "loop");
        Printed printed = Tool.Run($"analyze crossbar:2 --output '{scratch[name]}'");
        Assert.Equal(2, printed.Status);
        Assert.StartsWith(
            $"multistage: cannot write {scratch[name]}: {cause}",
            printed.Errors,
            StringComparison.Ordinal
        );
        Assert.Equal(["file", "loop"], Directory.GetFileSystemEntries(scratch.Folder).Select(Path.GetFileName).Order());
    }
}
