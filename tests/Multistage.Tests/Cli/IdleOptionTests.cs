using System.Text.Json;
using Multistage.Cli;

namespace Multistage.Tests.Cli;

public class IdleOptionTests
{
    // Each differs from its default by enough to show, wherever it has an effect.
    private static readonly Dictionary<string, string> Values = new()
    {
        ["error"] = "0.002",
        ["confidence"] = "0.5",
        ["stopping"] = "chebyshev",
        ["cycles"] = "100",
        ["warmup"] = "7",
        ["seed"] = "5",
        ["exact-stages"] = "2",
        ["roots"] = "",
        ["time"] = "1",
        ["flow"] = "published",
        ["order"] = "recycled-first",
        ["variant"] = "published",
        ["fragment"] = "",
    };

    [Theory]
    [InlineData("analyze paired:8 --load 1", "exact float simulate hybrid stratified")]
    [InlineData("analyze delta:8 --pattern random-permutation", "exact")]
    [InlineData("pmf paired:8 --load 1/2", "exact hybrid")]
    [InlineData("faults delta:4 --load 1/2 --failure-rate 1/2", "exact")]
    [InlineData("search random:16 --candidates 2 --count 0", "float")]
    [InlineData("search random:16,seed=2 --candidates 2 --count 0", "float")]
    [InlineData("buffered --stages 2 --buffer 2 --load 1/2", "exact simulate")]
    [InlineData("queueing --stages 2 --buffer 2 --arrival-rate 1/2", "float simulate")]
    [InlineData("circuit --stages 2 --population 4", "exact chain simulate")]
    [InlineData("circuit --stages 2", "chain")]
    [InlineData("deflection --stages 2 --width 2 --outstanding 3 --processor-time 2", "float simulate")]
    public void AnOptionChangesTheAnswerOrGetsANote(string question, string methods)
    {
        Verb verb = App.Verbs.Single(known => known.Name == question.Split(' ')[0]);
        foreach (string method in methods.Split(' '))
        {
            JsonElement plain = Tool.Json($"{question} --method {method}")[0];
            Assert.DoesNotContain("no effect", plain.GetProperty("notes").ToString());
            Assert.All(verb.Settings.Where(setting => Values.ContainsKey(setting.Name)), setting =>
            {
                JsonElement run = Tool.Json($"{question} --method {method} {setting.Option} {Values[setting.Name]}")[0];
                bool isNoted = run.GetProperty("notes").ToString().Contains($"{setting.Option} has no effect");
                Assert.True(isNoted == (Answer(run) == Answer(plain)), $"{method} {setting.Option}");
            });
        }
    }

    [Theory]
    [InlineData("buffered --buffer 2 --load 1/2 --roots --seed 3 --method float,simulate", null)]
    [InlineData("analyze crossbar:2 --load 1/2,p --expand", null)]
    [InlineData("analyze crossbar:2 --fragment --format latex", null)]
    [InlineData("analyze crossbar:2 --expand", "--expand")]
    [InlineData("eval 1+1 --digits 3 --format sympy", "--digits")]
    [InlineData("analyze crossbar:2 --method simulate --cycles 99 --error-on blocking", "--error-on")]
    [InlineData("analyze crossbar:2 --method stratified --max-blocking 0.1 --error-on success", "--error-on")]
    [InlineData("faults delta:4 --method simulate --warmup 9", "--warmup")]
    public void OneRunThatUsesAnOptionIsEnough(string line, string idle)
    {
        Printed printed = Tool.Run(line);
        Assert.Equal(0, printed.Status);
        Assert.Equal(idle is null ? 0 : 1, printed.Output.Split($"{idle} has no effect").Length - 1);
    }

    [Theory]
    [InlineData("network random:8 --seed 2", "--seed")]
    [InlineData("network delta:4 --format svg --budget 1e6", "--budget")]
    [InlineData("network delta:4 --format svg --fragment", "--fragment")]
    [InlineData("pmf delta:4 --format csv --cycles 99", "--cycles")]
    public void OutputWithNoPlaceForANoteLeavesItToStandardError(string line, string idle)
    {
        Printed printed = Tool.Run(line);
        Assert.Equal(0, printed.Status);
        Assert.StartsWith($"multistage: note: {idle} has no effect", printed.Errors);
    }

    [Fact]
    public void ADrawingThatUsesItsOptionsHasNoNote() =>
        Assert.Empty(
            Tool.Run(
                "network delta:4 --format tikz --fragment --pattern random-permutation --seed 2 --budget 1e9"
            ).Errors
        );

    private static string Answer(JsonElement run) => $"{run.GetProperty("results")}{run.GetProperty("tables")}";
}
