using System.Diagnostics;

namespace Multistage.Tests.Robustness;

/// <summary>A signal ends the command as it would any other, and leaves the folder and the terminal in order.</summary>
public sealed class SignalTests
{
    [Theory]
    [InlineData("HUP", 129)]
    [InlineData("INT", 130)]
    [InlineData("QUIT", 131)]
    [InlineData("TERM", 143)]
    public void ASignalLeavesTheOldFileAndNoDraft(string signal, int status)
    {
        using var scratch = new Scratch();
        string old = scratch.Write("out.txt", "old");

        // Working out so many digits is slow, and happens while the draft is open.
        var start = new ProcessStartInfo(
            "bash",
            [
                "-c",
                "ulimit -c 0; exec env --default-signal \"$@\"",
                "-",
                "dotnet",
                Tool.Assembly,
                "eval",
                "sum(log(k) * exp(1/k), k, 2, 200)",
                "--digits",
                "10000",
                "--threads",
                "1",
                "--output",
                old,
            ]
        );
        using Process process = Process.Start(start);
        while (Directory.GetFiles(scratch.Folder).Length == 1)
        {
            Assert.False(process.WaitForExit(10));
        }

        // Ctrl-C needs a second turn, which must come after the first has been taken.
        do
        {
            Tool.Start("bash", ["-c", $"kill -{signal} {process.Id}"]);
        } while (!process.WaitForExit(signal == "INT" ? 200 : Timeout.Infinite));

        Assert.Equal(status, process.ExitCode);
        Assert.Equal([old], Directory.GetFiles(scratch.Folder));
        Assert.Equal("old", File.ReadAllText(old));
    }

    [ExternalFact("script")]
    public void ATerminatedBarLeavesTheCursorShown()
    {
        const string Hide = "\e[?25l";
        const string EraseLine = "\e[2K";
        using var scratch = new Scratch();
        scratch.Write(
            "run",
            $"""
            dotnet '{Tool.Assembly}' analyze random:64 --method simulate --cycles 1e11 --budget 1e18 --threads 1 &
            until grep --quiet % screen || ! kill -0 $!; do sleep 0.05; done
            kill -TERM $!
            wait
            """
        );
        Tool.Start(
            "script",
            ["--quiet", "--flush", "--command", "stty cols 80 rows 24; bash run", "screen"],
            folder: scratch.Folder,
            environment: [("TERM", "xterm")]
        );
        string screen = File.ReadAllText(scratch["screen"]);
        Assert.Contains("%", screen);
        Assert.DoesNotContain(Hide, screen, StringComparison.Ordinal);
        Assert.Contains(EraseLine, screen[screen.LastIndexOf('%')..], StringComparison.Ordinal);
    }
}
