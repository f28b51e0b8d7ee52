using System.Text.RegularExpressions;

namespace Multistage.Tests;

/// <summary>
/// Runs every "$ multistage ..." line of the manual's console blocks and compares what follows it; a line of "..."
/// stands for any lines. With MULTISTAGE_UPDATE_DOCS=1, blocks that differ are rewritten instead, for you to read in
/// the diff.
/// </summary>
public partial class DocumentationTests
{
    public static TheoryData<string> Pages =>
        [
            .. Directory
                .GetFiles(Repository.File("docs"), "*.md")
                .Append(Repository.File("README.md"))
                .Where(page => Example().IsMatch(File.ReadAllText(page)))
                .Select(page => Path.GetRelativePath(Repository.Root, page)),
        ];

    [Theory]
    [MemberData(nameof(Pages))]
    public void CommandsPrintWhatThePageShows(string page)
    {
        string text = File.ReadAllText(Repository.File(page));
        string actual = Example()
            .Replace(text, example =>
            {
                string output = Run(example.Groups["arguments"].Value),
                    shown = example.Groups["output"].Value;
                string pattern = string.Join(
                    @"(?:.*\n)*?",
                    Regex.Split(shown, @"^\.\.\.\n", RegexOptions.Multiline).Select(Regex.Escape)
                );
                return Regex.IsMatch(output, $@"\A{pattern}\z")
                    ? example.Value
                    : $"$ multistage {example.Groups["arguments"].Value}\n{output}";
            });
        if (Environment.GetEnvironmentVariable("MULTISTAGE_UPDATE_DOCS") == "1")
        {
            File.WriteAllText(Repository.File(page), actual);
        }

        Assert.Equal(File.ReadAllText(Repository.File(page)), actual);
    }

    /// <summary>Through a shell in the root of the checkout, as a reader would type it.</summary>
    private static string Run(string arguments)
    {
        string tool = Path.Combine(AppContext.BaseDirectory, "Multistage.Cli.dll");
        return Tool.Start(
            "bash",
            ["-c", $"multistage() {{ dotnet '{tool}' \"$@\"; }}; {{ multistage {arguments}; }} 2>&1"],
            folder: Repository.Root
        ).Output;
    }

    [GeneratedRegex(@"^\$ multistage (?<arguments>.*)\n(?<output>(?:(?!\$ |```).*\n)*)", RegexOptions.Multiline)]
    private static partial Regex Example();
}
