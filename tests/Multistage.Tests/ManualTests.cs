using System.Reflection;
using System.Text.RegularExpressions;
using Multistage.Cli;

namespace Multistage.Tests;

public partial class ManualTests
{
    // An example's Console is this class, so that its lines do not mix with those of other tests.
    private const string OwnConsole = """
        static class Console
        {
            public static string Text = "";
            public static void WriteLine(object line) => Text += line + "\n";
        }
        """;

    public static TheoryData<string> Commands => [.. App.Verbs.Select(verb => verb.Name)];

    [Fact]
    public void TheCSharpExamplesPrintWhatThePageShows()
    {
        MatchCollection examples = Example().Matches(File.ReadAllText(Repository.File("docs/library.md")));
        Assert.NotEmpty(examples);
        foreach (Match example in examples)
        {
            Assembly program = Compile(example.Groups["code"].Value);
            program.EntryPoint.Invoke(null, [Array.Empty<string>()]);
            Assert.Equal(example.Groups["output"].Value, program.GetType("Console").GetField("Text").GetValue(null));
        }
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void HelpHasAnExampleThatParses(string command)
    {
        Match example = Regex.Match(
            Tool.Run($"{command} --help").Output.Replace("\\\n", ""),
            $"Examples?:\n(?:.*\n)*? +multistage ({command} .*)"
        );
        Assert.True(example.Success);
        string[] words = Tool.Words(example.Groups[1].Value, quote: '"');
        Assert.Equal(command, App.Parse(words, Stream.Null).Verb.Name);
    }

    [Fact]
    public void EveryLinkLeadsToAFile() =>
        Assert.All(Repository.Pages.SelectMany(LinkTargets), target => Assert.True(Path.Exists(target), target));

    private static IEnumerable<string> LinkTargets(string page) =>
        Link()
            .Matches(File.ReadAllText(page))
            .Select(link => Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value));

    private static Assembly Compile(string code)
    {
        string compiler = typeof(ManualTests)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(item => item.Key == "Compiler")
            .Value;
        string[] assemblies = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator);
        IEnumerable<string> references = assemblies.Where(IsOpenToExamples).Select(path => $"-r:{path}");

        using var scratch = new Scratch();
        scratch.Write("Console.cs", OwnConsole);
        scratch.Write("Example.cs", code);
        string[] arguments = [compiler, "-nologo", "-out:Example.dll", "Console.cs", "Example.cs", .. references];
        Printed built = Tool.Start("dotnet", arguments, folder: scratch.Folder);
        Assert.True(built.Status == 0, built.Output);
        return Assembly.Load(File.ReadAllBytes(scratch["Example.dll"]));
    }

    private static bool IsOpenToExamples(string assembly)
    {
        string name = Path.GetFileName(assembly);
        return name.StartsWith("System.", StringComparison.Ordinal)
            || name is "Multistage.dll" or "Multistage.Algebra.dll" or "Rationals.dll" or "netstandard.dll";
    }

    [GeneratedRegex(@"```csharp\n(?<code>.*?)```\n\n```text\n(?<output>.*?)```", RegexOptions.Singleline)]
    private static partial Regex Example();

    [GeneratedRegex(@"\]\((?!https:)([^)#]+)[^)]*\)")]
    private static partial Regex Link();
}
