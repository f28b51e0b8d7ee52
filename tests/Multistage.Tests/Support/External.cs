using System.Collections.Concurrent;
using System.ComponentModel;

namespace Multistage.Tests;

/// <summary>
/// The other programs that read our output. Their tests are skipped where they are missing, unless
/// MULTISTAGE_REQUIRE_TOOLS=1.
/// </summary>
internal static class External
{
    /// <summary>
    /// Stands for a Python that can import SymPy. The first on the path often is not the one that the system's packages
    /// serve.
    /// </summary>
    public const string Sympy = "sympy";

    private static readonly ConcurrentDictionary<string, string> Found = [];

    public static string SkipReason(string program)
    {
        bool isRequired = Environment.GetEnvironmentVariable("MULTISTAGE_REQUIRE_TOOLS") == "1";
        return isRequired || Find(program) is not null ? null : $"{program} is not installed";
    }

    /// <summary>Runs the program, which must succeed, and gives its output.</summary>
    public static string Run(string program, string[] arguments, string input = "", string folder = "")
    {
        string path = Find(program);
        Assert.True(path is not null, $"{program} is not installed");
        Printed printed = Tool.Start(path, arguments, input, folder);
        Assert.True(
            printed.Status == 0,
            $"{program} failed: {printed.Errors}{string.Join('\n', printed.Output.Split('\n').TakeLast(30))}"
        );
        return printed.Output;
    }

    private static string Find(string program) =>
        Found.GetOrAdd(program, name =>
            name == Sympy
                ? OnPath("python3").Prepend("/usr/bin/python3").Concat(OnPath("python")).FirstOrDefault(HasSympy)
                : OnPath(name).FirstOrDefault()
        );

    private static IEnumerable<string> OnPath(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? $"{name}.exe" : name))
            .Where(File.Exists);

    private static bool HasSympy(string python)
    {
        try
        {
            const string Probe = "import importlib.util as u, sys; sys.exit(u.find_spec('sympy') is None)";
            return Tool.Start(python, ["-c", Probe]).Status == 0;
        }
        catch (Win32Exception)
        {
            return false;
        }
    }
}

/// <summary>A fact that needs another program.</summary>
public sealed class ExternalFactAttribute : FactAttribute
{
    public ExternalFactAttribute(string program)
    {
        Program = program;
        Skip = External.SkipReason(program);
    }

    public string Program { get; }
}

/// <summary>A theory that needs another program.</summary>
public sealed class ExternalTheoryAttribute : TheoryAttribute
{
    public ExternalTheoryAttribute(string program)
    {
        Program = program;
        Skip = External.SkipReason(program);
    }

    public string Program { get; }
}
