using Multistage.Text;

namespace Multistage.Tests.Robustness;

/// <summary>Output goes where the shell's own redirection would put it, and never costs another file.</summary>
public sealed class OutputPathTests : IDisposable
{
    private const string Question = "eval 1/4 --format csv";
    private const string Answer = "text,method,result,result_exact,notes\n1/4,exact,0.25,1/4,\n";

    private readonly Scratch scratch = new();

    public OutputPathTests()
    {
        Directory.CreateDirectory(scratch["deep/inner"]);
        Link("short", "deep/inner");
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("link", "link>real", "real")]
    [InlineData("link", "link>deep/next deep/next>inner/last deep/inner/last>../real", "deep/real")]
    [InlineData("short/link", "deep/inner/link>../real", "deep/real")]
    [InlineData("link", "link>short/../real", "deep/real")]
    [InlineData("short/../real", "", "deep/real")]
    public void ALinkStaysAndItsTargetIsWritten(string path, string links, string target)
    {
        Dictionary<string, string> targets = links
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(link => link.Split('>'))
            .ToDictionary(ends => ends.First(), ends => ends.Last());
        foreach ((string name, string next) in targets)
        {
            Link(name, next);
        }

        // The target is missing at first, and then an old file.
        Assert.Equal("", Tool.Run($"eval 1 --output '{scratch[path]}'").Errors);
        Assert.True(File.Exists(scratch[target]));
        Assert.Equal("", Tool.Run($"{Question} --output '{scratch[path]}'").Errors);
        Assert.Equal(Answer, File.ReadAllText(scratch[target]));
        Assert.Equal(Answer, TextFile.Read(scratch[path]));
        Assert.All(targets, link => Assert.Equal(link.Value, new FileInfo(scratch[link.Key]).LinkTarget));
    }

    [Fact]
    public void LinksLeadWhereRealpathSays()
    {
        string[] names = ["deep", "inner", "short", "up", "back", "whole", ".", ".."];
        Link("deep/inner/up", "..");
        Link("deep/back", "../short/up/inner");
        Link("deep/whole", scratch["short"]);
        IEnumerable<string> paths =
            from a in names[..3]
            from b in names
            from c in names
            from d in names
            select scratch[$"{a}/{b}/{c}/{d}"];
        string[] expected = Tool.Start("bash", ["-c", "xargs -d '\\n' realpath -eq"], string.Join('\n', paths))
            .Output.TrimEnd()
            .Split('\n');
        Assert.True(expected.Length > 100);
        Assert.Equal(expected, paths.Select(Existing).OfType<string>());

        static string Existing(string path)
        {
            try
            {
                string place = RealPath.Chain(path).Last();
                return Path.Exists(place) ? place : null;
            }
            catch (DirectoryNotFoundException)
            {
                return null;
            }
        }
    }

    [Fact]
    public void EveryKindOfFileFollowsALinkInTheWorkingFolder()
    {
        string[] files = ["report.csv", "plot.svg", "best.json", "shard.json"];
        Array.ForEach(files, file => Link(file, $"real-{file}"));
        Assert.Equal(
            new Printed(0, "", ""),
            Tool.Shell(
                "multistage search random:4 --candidates 2 --output report.csv --plot plot.svg --best best.json"
                    + " && multistage analyze crossbar:2 --shard 0/1 --output shard.json",
                scratch.Folder
            )
        );
        Assert.All(files, file => Assert.NotEmpty(File.ReadAllText(scratch[$"real-{file}"])));
    }

    [Theory]
    [InlineData("echo before > log; COMMAND /dev/stdout >> log; echo after >> log")]
    [InlineData("{ echo before; COMMAND /proc/self/fd/2; echo after; } > log 2>&1")]
    [InlineData("ln -s /dev/fd/7 link; { echo before >&7; COMMAND link; echo after >&7; } 7> log")]
    [InlineData("echo before > log; exec 7>> log; COMMAND /proc/$$/fd/7; echo after >&7")]
    [InlineData(
        "mkfifo pipe; echo before > log; cat pipe >> log & COMMAND pipe; wait; test -p pipe && echo after >> log"
    )]
    public void AStreamKeepsWhatElseIsWrittenToIt(string line)
    {
        Assert.Equal(
            new Printed(0, "", ""),
            Tool.Shell(line.Replace("COMMAND", $"multistage {Question} --output"), scratch.Folder)
        );
        Assert.Equal($"before\n{Answer}after\n", File.ReadAllText(scratch["log"]));
    }

    [Theory]
    [InlineData("--output /dev/stdin < kept.svg", "descriptor 0 is not open for writing")]
    [InlineData("--plot kept.svg >> kept.svg", "--plot names the file that standard output goes to")]
    public void ARedirectedFileIsNotReplaced(string options, string message)
    {
        scratch.Write("kept.svg", "kept");
        Printed printed = Tool.Shell($"multistage eval 1 {options}", scratch.Folder);
        Assert.Contains(message, printed.Errors);
        Assert.Equal((2, "kept"), (printed.Status, File.ReadAllText(scratch["kept.svg"])));
    }

    [Fact]
    public void ADescriptorThatWasNotHandedOverIsRefused()
    {
        using var own = new FileStream(scratch["own"], FileMode.Create);
        Assert.Contains(
            "is not open for writing",
            Tool.Run($"{Question} --output /dev/fd/{own.SafeFileHandle.DangerousGetHandle()}").Errors
        );
        Assert.Contains("is not open for writing", Tool.Run($"{Question} --output /dev/fd/999999").Errors);
        Assert.Equal(0, new FileInfo(scratch["own"]).Length);
    }

    [Theory]
    [InlineData(
        "search random:4 --output @deep/inner/a.svg --plot @short/a.svg",
        "--plot and --output name the same file"
    )]
    [InlineData("network delta:4 --output @link --plot @short/a.svg", "--plot and --output name the same file")]
    [InlineData("search random:4 --output @link --best @short/a.svg", "--best and --output name the same file")]
    [InlineData("search random:4 --best @link --plot @short/a.svg", "--best and --plot name the same file")]
    [InlineData("search random:4 --best -", "--best needs a file")]
    [InlineData("search random:4 --best @link --output @lost", "lost: its folder does not exist")]
    public void AClashIsRefusedBeforeAnythingIsWritten(string line, string message)
    {
        Link("link", "deep/inner/a.svg");
        Link("lost", "missing/a.csv");
        Printed printed = Tool.Run(
            string.Join(' ', line.Split(' ').Select(word => word[0] == '@' ? $"'{scratch[word[1..]]}'" : word))
        );
        Assert.Contains(message, printed.Errors);
        Assert.Equal(2, printed.Status);
        Assert.Empty(Directory.GetFiles(scratch["deep/inner"]));
    }

    private void Link(string name, string target) => File.CreateSymbolicLink(scratch[name], target);
}
