using System.Globalization;
using System.Text.RegularExpressions;
using Multistage.Cli;

namespace Multistage.Tests.Robustness;

public sealed partial class LimitTests
{
    private static readonly string[] Awkward = ["0", "-1", "0.5", "p", "inf", "1e30", "1e400", "1e-400", ""];

    [Fact]
    public void ThePageStatesEveryLimit()
    {
        IEnumerable<string> constants = typeof(Limits).GetFields().Select(field => Line(field.Name, field.GetRawConstantValue()))
            .Append(Line("--budget", new Budget().Operations)).Append(Line("--memory", new Budget().Bytes));
        IEnumerable<string> stated = Row().Matches(File.ReadAllText(Repository.File("docs/limits.md")))
            .Select(row => $"{row.Groups["name"]} {row.Groups["value"]}");
        Assert.Equal(constants.Order(), stated.Order());

        static string Line(string name, object value) => string.Create(CultureInfo.InvariantCulture, $"{name} {value:N0}");
    }

    [Theory]
    [InlineData("analyze crossbar:1000000000", "nodes")]
    [InlineData("analyze crossbar:2 --load 0..1:1e-12", "values of --load")]
    [InlineData("analyze crossbar:2 --load 0..1e-9995:1e-9999", "digits")]
    [InlineData("analyze crossbar:2 --load 0..1:0.001 --hot-spot 0..1:0.001", "runs in a sweep")]
    [InlineData("analyze crossbar:2 --load 1e999999999", "digits in a number")]
    [InlineData("buffered --buffer 1e9", "buffer")]
    [InlineData("queueing --buffer 1e9 --arrival-rate 1", "buffer")]
    [InlineData("buffered --buffer 1000..7000 --load 0.5 --method float --format json --threads 1", "tables of a sweep")]
    [InlineData("eval 1e999999999", "digits in a number")]
    public void PastALimitNothingIsAllocated(string line, string cause)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Printed printed = Tool.Run(line);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 20_000_000);
        Assert.Equal((3, ""), (printed.Status, printed.Output));
        Assert.Matches($"{cause}.*the limit is", printed.Errors);
    }

    [Theory]
    [InlineData("analyze crossbar:2", "")]
    [InlineData("pmf crossbar:2", "")]
    [InlineData("faults delta:4", "")]
    [InlineData("search random:8", "candidates=1 count=0")]
    [InlineData("circuit", "stages=2 population=2")]
    [InlineData("circuit", "inputs=2")]
    [InlineData("buffered", "buffer=2 load=0.5")]
    [InlineData("queueing", "buffer=2 arrival-rate=0.5")]
    [InlineData("deflection", "stages=2 width=2")]
    public void EveryNumericOptionTakesOrRefusesAwkwardValues(string command, string needed)
    {
        Verb verb = App.Verbs.Single(known => known.Name == command.Split(' ')[0]);
        List<string> faults = [];
        foreach (Setting setting in verb.Settings.Where(setting => setting.Placeholder is "numbers" or "n" or "operations" or "bytes"))
        {
            string[] others = [.. $"{needed} budget=1e7".Split(' ').Where(pair => pair.Split('=')[0] is var name && name != "" && name != setting.Name)];
            foreach ((string value, string method) in Awkward.SelectMany(value => new[] { (value, "auto"), (value, "simulate") }))
            {
                string length = method == "simulate" && setting.Name is not ("cycles" or "error") ? "--cycles 200" : "";
                string line = $"{command} --{string.Join(" --", others)} {setting.Option} '{value}' --method {method} {length}".Replace("-- ", "");
                Printed printed = Tool.Run(line);
                bool clear = printed.Status == 0 ? !printed.Output.Contains("NaN") : printed.Errors != "" && !printed.Errors.Contains("internal error");
                faults.AddRange(clear ? [] : [$"{line}: {printed.Errors}"]);
            }
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    [GeneratedRegex(@"^\|.*\| (?<value>[\d,]+) \| `(?<name>[-\w]+)` \|$", RegexOptions.Multiline)]
    private static partial Regex Row();
}
