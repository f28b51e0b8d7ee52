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
            .. Repository
                .Pages.Where(page => Example().IsMatch(File.ReadAllText(page)))
                .Select(page => Path.GetRelativePath(Repository.Root, page)),
        ];

    [Theory]
    [MemberData(nameof(Pages))]
    public void CommandsPrintWhatThePageShows(string page)
    {
        string text = File.ReadAllText(Repository.File(page));
        string actual = Example().Replace(text, UpToDate);
        if (Environment.GetEnvironmentVariable("MULTISTAGE_UPDATE_DOCS") == "1")
        {
            File.WriteAllText(Repository.File(page), actual);
        }

        Assert.Equal(File.ReadAllText(Repository.File(page)), actual);
    }

    /// <summary>The example as it stands if it is true; else with the output that the command gives.</summary>
    private static string UpToDate(Match example)
    {
        const string AnyLines = @"(?:.*\n)*?";
        string arguments = example.Groups["arguments"].Value;
        string output = Run(arguments);
        string[] shownParts = Regex.Split(example.Groups["output"].Value, @"^\.\.\.\n", RegexOptions.Multiline);
        string pattern = string.Join(AnyLines, shownParts.Select(Regex.Escape));
        return Regex.IsMatch(output, $@"\A{pattern}\z") ? example.Value : $"$ multistage {arguments}\n{output}";
    }

    /// <summary>Through a shell in the root of the checkout, as a reader would type it.</summary>
    private static string Run(string arguments) =>
        Tool.Shell($"{{ multistage {arguments}; }} 2>&1", Repository.Root).Output;

    [GeneratedRegex(@"^\$ multistage (?<arguments>.*)\n(?<output>(?:(?!\$ |```).*\n)*)", RegexOptions.Multiline)]
    private static partial Regex Example();
}
