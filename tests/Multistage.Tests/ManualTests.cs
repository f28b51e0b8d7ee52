using System.Reflection;
using System.Text.RegularExpressions;
using Multistage.Cli;

namespace Multistage.Tests;

public partial class ManualTests
{
    public static TheoryData<string> Commands => [.. App.Verbs.Select(verb => verb.Name)];

    [Fact]
    public void TheCSharpExamplesPrintWhatThePageShows()
    {
        string compiler = typeof(ManualTests)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(item => item.Key == "Compiler")
            .Value;
        string[] references =
        [
            .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
                .Split(Path.PathSeparator)
                .Where(path =>
                    Path.GetFileName(path).StartsWith("System.", StringComparison.Ordinal)
                    || Path.GetFileName(path)
                        is "Multistage.dll"
                            or "Multistage.Algebra.dll"
                            or "Rationals.dll"
                            or "netstandard.dll"
                ),
        ];
        MatchCollection examples = Example().Matches(File.ReadAllText(Repository.File("docs/library.md")));
        Assert.NotEmpty(examples);
        foreach (Match example in examples)
        {
            using var scratch = new Scratch();

            // The example's Console is this class, so that its lines do not mix with those of other tests.
            scratch.Write(
                "Console.cs",
                "static class Console { public static string Text = \"\"; public static void WriteLine(object line) => Text += line + "
                    + "\"\\n\"; }"
            );
            scratch.Write("Example.cs", example.Groups["code"].Value);
            Printed built = Tool.Start(
                "dotnet",
                [
                    compiler,
                    "-nologo",
                    "-out:Example.dll",
                    "Console.cs",
                    "Example.cs",
                    .. references.Select(path => $"-r:{path}"),
                ],
                folder: scratch.Folder
            );
            Assert.True(built.Status == 0, built.Output);
            var program = Assembly.Load(File.ReadAllBytes(scratch["Example.dll"]));
            program.EntryPoint.Invoke(null, [Array.Empty<string>()]);
            Assert.Equal(example.Groups["output"].Value, program.GetType("Console").GetField("Text").GetValue(null));
        }
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void HelpHasAnExampleThatParses(string command)
    {
        Match example = Regex.Match(
            Tool.Run($"{command} --help").Output,
            $"Examples?:\n(?:.*\n)*? +multistage ({command} .*)"
        );
        Assert.True(example.Success);
        string[] words =
        [
            .. example
                .Groups[1]
                .Value.Split('"')
                .SelectMany((part, i) => i % 2 == 1 ? [part] : part.Split(' ', StringSplitOptions.RemoveEmptyEntries)),
        ];
        Assert.Equal(command, App.Parse(words, Stream.Null).Verb.Name);
    }

    [Fact]
    public void EveryLinkLeadsToAFile() =>
        Assert.All(
            Directory
                .GetFiles(Repository.File("docs"), "*.md")
                .Append(Repository.File("README.md"))
                .SelectMany(page =>
                    Link()
                        .Matches(File.ReadAllText(page))
                        .Select(link => Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value))
                ),
            target => Assert.True(Path.Exists(target), target)
        );

    [GeneratedRegex(@"```csharp\n(?<code>.*?)```\n\n```text\n(?<output>.*?)```", RegexOptions.Singleline)]
    private static partial Regex Example();

    [GeneratedRegex(@"\]\((?!https:)([^)#]+)[^)]*\)")]
    private static partial Regex Link();
}
