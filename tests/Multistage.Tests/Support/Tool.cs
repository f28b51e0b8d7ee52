using System.Diagnostics;
using System.Text;
using System.Text.Json;
using Multistage.Cli;

namespace Multistage.Tests;

/// <summary>What one run of the command printed.</summary>
internal sealed record Printed(int Status, string Output, string Errors)
{
    public JsonElement[] Runs => [.. JsonDocument.Parse(Output).RootElement.GetProperty("runs").EnumerateArray()];
}

/// <summary>Runs the command, and other programs.</summary>
internal static class Tool
{
    public static string Assembly => Path.Combine(AppContext.BaseDirectory, "Multistage.Cli.dll");

    /// <summary>In this process. Arguments are split at spaces, outside single quotes.</summary>
    public static Printed Run(string line, string input = "", CancellationToken interruption = default)
    {
        using var output = new MemoryStream();
        using var errors = new MemoryStream();
        var terminal = new Terminal(() => new MemoryStream(Encoding.UTF8.GetBytes(input)), output, errors);
        Outcome outcome = App.Run(Words(line), terminal, interruption);
        return new Printed((int)outcome, Text(output), Text(errors));

        static string Text(MemoryStream stream) => Encoding.UTF8.GetString(stream.ToArray());
    }

    /// <summary>The runs of a command that must succeed.</summary>
    public static JsonElement[] Json(string line, string input = "")
    {
        Printed printed = Run($"{line} --format json", input);
        Assert.True(printed.Status == 0, printed.Errors);
        return printed.Runs;
    }

    /// <summary>In a process of its own, with these environment variables.</summary>
    public static Printed Spawn(string line, params (string Name, string Value)[] environment) =>
        Start("dotnet", [Assembly, .. Words(line)], environment: environment);

    /// <summary>A line of bash, in which <c>multistage</c> is the command.</summary>
    public static Printed Shell(string line, string folder = "") =>
        Start("bash", ["-c", $"multistage() {{ dotnet '{Assembly}' \"$@\"; }}; {line}"], folder: folder);

    public static Printed Start(
        string program,
        string[] arguments,
        string input = "",
        string folder = "",
        (string Name, string Value)[] environment = null
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder,
        };
        Array.ForEach(environment ?? [], variable => start.Environment[variable.Name] = variable.Value);
        using Process process = Process.Start(start);
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> errors = process.StandardError.ReadToEndAsync();
        process.StandardInput.Write(input);
        process.StandardInput.Close();
        process.WaitForExit();
        return new Printed(process.ExitCode, output.Result, errors.Result);
    }

    public static JsonElement Result(this JsonElement run, string name) => run.GetProperty("results").GetProperty(name);

    public static string Exact(this JsonElement run, string name) => run.Result(name).GetProperty("exact").GetString();

    public static double Value(this JsonElement run, string name) => run.Result(name).GetProperty("value").GetDouble();

    public static string Method(this JsonElement run) => run.GetProperty("method").GetString();

    public static JsonElement[] Table(this JsonElement run, string name) =>
        [.. run.GetProperty("tables").GetProperty(name).EnumerateArray()];

    /// <summary>Splits a line at spaces, outside quotes.</summary>
    public static string[] Words(string line, char quote = '\'')
    {
        return [.. line.Split(quote).SelectMany(WordsOf)];

        static string[] WordsOf(string part, int quotesBefore)
        {
            bool isQuoted = quotesBefore % 2 == 1;
            return isQuoted ? [part] : part.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        }
    }
}
