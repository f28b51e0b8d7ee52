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
        IEnumerable<string> constants = typeof(Limits)
            .GetFields()
            .Select(field => Line(field.Name, field.GetRawConstantValue()))
            .Append(Line("--budget", new Budget().Operations))
            .Append(Line("--memory", new Budget().Bytes));
        IEnumerable<string> stated = Row()
            .Matches(File.ReadAllText(Repository.File("docs/limits.md")))
            .Select(row => $"{row.Groups["name"]} {row.Groups["value"]}");
        Assert.Equal(constants.Order(), stated.Order());

        static string Line(string name, object value) =>
            string.Create(CultureInfo.InvariantCulture, $"{name} {value:N0}");
    }

    [Theory]
    [InlineData("analyze crossbar:1000000000", "nodes")]
    [InlineData("analyze crossbar:2 --load 0..1:1e-12", "values of --load")]
    [InlineData("analyze crossbar:2 --load 0..1e-9995:1e-9999", "digits")]
    [InlineData("analyze crossbar:2 --load 0..1:0.001 --hot-spot 0..1:0.001", "runs in a sweep")]
    [InlineData("analyze crossbar:2 --load 1e999999999", "digits in a number")]
    [InlineData("buffered --buffer 1e9", "buffer")]
    [InlineData("queueing --buffer 1e9 --arrival-rate 1", "buffer")]
    [InlineData(
        "buffered --buffer 1000..7000 --load 0.5 --method float --format json --threads 1",
        "tables of a sweep"
    )]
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
        string[] usual = $"{needed} budget=1e8".Split(' ', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(0, Tool.Run($"{command} --{string.Join(" --", usual)}").Status);
        IEnumerable<string> lines =
            from setting in verb.Settings
            where setting.Placeholder is "numbers" or "n" or "operations" or "bytes"
            let others = string.Concat(
                usual.Where(pair => pair.Split('=')[0] != setting.Name).Select(pair => $" --{pair}")
            )
            from value in Awkward
            let simulation = setting.Name is "cycles" or "error" ? "simulate" : "simulate --cycles 200"
            from method in new[] { "auto", simulation }
            select $"{command}{others} {setting.Option} '{value}' --method {method}";
        Assert.All(lines, line =>
        {
            Printed printed = Tool.Run(line);
            Assert.DoesNotMatch("NaN|internal error", printed.Output + printed.Errors);
            Assert.NotEmpty(printed.Status == 0 ? printed.Output : printed.Errors);
        });
    }

    [GeneratedRegex(@"^\|.*\| (?<value>[\d,]+) \| `(?<name>[-\w]+)` \|$", RegexOptions.Multiline)]
    private static partial Regex Row();
}
