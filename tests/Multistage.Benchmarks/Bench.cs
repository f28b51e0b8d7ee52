using System.Diagnostics;
using System.Globalization;

namespace Multistage.Benchmarks;

/// <summary>Wall seconds, peak resident megabytes and standard output of one whole process.</summary>
internal sealed record Measure(double Seconds, double Megabytes, string Output);

/// <summary>
/// Installs the tool from its package and times it, as a ratio to the baseline simulator in the same run. Needs GNU
/// time and g++.
/// </summary>
internal sealed class Bench : IDisposable
{
    private const int Repeats = 5;

    public Bench()
    {
        Run($"tests/install-tool.sh {Folder}");
        B = BaselineSeconds("tests/data/networks/random-16.json", 0.5, 1e6);
        Console.WriteLine(
            $"B = {B:F2} s; medians of {Repeats} runs\n\n| Case | Measured | Target | Memory |\n|---|---|---|---|"
        );
    }

    public string Folder { get; } = Directory.CreateTempSubdirectory("multistage-bench").FullName;

    /// <summary>The seconds that the baseline takes for a million cycles of random-16.json at load 1/2.</summary>
    public double B { get; }

    public static double BaselineSeconds(string network, double load, double cycles) =>
        Enumerable
            .Range(0, Repeats)
            .Select(_ =>
                double.Parse(
                    Run($"tests/Multistage.Benchmarks/baseline/run {network} {load} {cycles}").Split(' ')[1],
                    CultureInfo.InvariantCulture
                )
            )
            .Order()
            .ElementAt(Repeats / 2);

    public static void Row(string name, string measured, string target, Measure measure = null) =>
        Console.WriteLine(
            $"| {name} | {measured} | {target} | {(measure is null ? "" : $"{measure.Megabytes:F0} MB")} |"
        );

    /// <summary>The median run of any command.</summary>
    public Measure Time(string command, int status = 0, int repeats = Repeats)
    {
        Measure median = Enumerable
            .Range(0, repeats)
            .Select(_ =>
            {
                var clock = Stopwatch.StartNew();
                Run($"/usr/bin/time -q -f %M -o {Folder}/memory {command} > {Folder}/output", status);
                double seconds = clock.Elapsed.TotalSeconds;
                return new Measure(
                    seconds,
                    double.Parse(File.ReadAllText($"{Folder}/memory"), CultureInfo.InvariantCulture) / 1000,
                    ""
                );
            })
            .OrderBy(run => run.Seconds)
            .ElementAt(repeats / 2);
        return median with { Output = File.ReadAllText($"{Folder}/output") };
    }

    public Measure Tool(string arguments, int status = 0, int repeats = Repeats) =>
        Time($"{Folder}/multistage {arguments}", status, repeats);

    /// <summary>Times the tool and prints a row against a target in units of B.</summary>
    public Measure Within(double target, string arguments, int status = 0, int repeats = Repeats)
    {
        Measure measure = Tool(arguments, status, repeats);
        Row(
            $"`{arguments.Replace("tests/data/networks/", "", StringComparison.Ordinal)}`",
            $"{measure.Seconds / B:F2} B",
            $"{target} B",
            measure
        );
        return measure;
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    private static string Run(string command, int status = 0)
    {
        using Process process = Process.Start(
            new ProcessStartInfo("bash", ["-c", command])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        );
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        if (process.ExitCode != status)
        {
            throw new InvalidOperationException($"{command} exited with {process.ExitCode}: {output}{errors.Result}");
        }

        return output;
    }
}
