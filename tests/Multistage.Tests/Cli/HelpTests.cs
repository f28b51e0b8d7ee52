using System.Text.RegularExpressions;
using Multistage.Cli;

namespace Multistage.Tests.Cli;

public class HelpTests
{
    public static TheoryData<string> Commands => [.. App.Verbs.Select(verb => verb.Name)];

    [Theory]
    [MemberData(nameof(Commands))]
    public void APageFitsATerminalAndLosesNoWord(string command)
    {
        Verb verb = App.Verbs.Single(one => one.Name == command);
        string page = Tool.Run($"{command} --help").Output;
        Assert.All(page.Split('\n'), line => Assert.InRange(line.Length, 0, 100));
        IEnumerable<string> texts = [verb.Summary, verb.Details, .. verb.Settings.Select(setting => setting.Help)];
        Assert.All(texts, text => Assert.Contains(OnOneLine(text), OnOneLine(page)));
        Assert.All(verb.Settings, setting => Assert.Single(Regex.Matches(page, $"\n  {setting.Option}[ \n]")));
    }

    [Fact]
    public void TheFirstPageFitsATerminalAndListsEveryCommand()
    {
        string page = Tool.Run("--help").Output;
        Assert.All(page.Split('\n'), line => Assert.InRange(line.Length, 0, 100));
        Assert.All(App.Verbs, verb => Assert.Contains($"{verb.Name} {verb.Summary}", OnOneLine(page)));
    }

    [Fact]
    public void ACommandsOwnOptionsComeBeforeTheSharedOnes()
    {
        string[] order =
        [
            "Options:",
            "  --queues",
            "Traffic and failures:",
            "  --load",
            "Method:",
            "  --seed",
            "Output:",
            "  --plot",
        ];
        string page = Tool.Run("buffered --help").Output;
        int[] places = Array.ConvertAll(order, start => page.IndexOf($"\n{start}", StringComparison.Ordinal));
        Assert.DoesNotContain(-1, places);
        Assert.Equal(places.Order(), places);
    }

    private static string OnOneLine(string text) => Regex.Replace(text.Replace("\\\n", ""), @"\s+", " ");
}
