using System.Text.RegularExpressions;
using Multistage.Buffered;
using Multistage.Circuit;
using Multistage.Cli;
using Multistage.Deflection;
using Multistage.Networks;
using Multistage.Queueing;
using Multistage.Unbuffered;

namespace Multistage.Tests;

/// <summary>What every model does alike.</summary>
public class OneShapeTests
{
    private static readonly Expr Half = Fraction.Of(1, 2);
    private static readonly Network Delta = Network.Family("delta:4");
    private static readonly BufferedNetwork Buffered = new()
    {
        Stages = 2,
        Buffer = 2,
        Load = Half,
    };
    private static readonly QueueingNetwork Queueing = new()
    {
        Stages = 2,
        Buffer = 2,
        ArrivalRate = Half,
    };
    private static readonly CircuitNetwork Circuit = new() { Stages = 2, Population = 3 };
    private static readonly DeflectionNetwork Loop = new() { Stages = 2, Width = 2 };

    private static readonly Dictionary<string, Func<SolveOptions, Result>> Models = new()
    {
        ["analyze"] = options => Delta.Analyze(null, options),
        ["pmf"] = options => Delta.Pmf(null, null, options),
        ["max load"] = options => Delta.MaxLoad(Fraction.Of(1, 10), null, options),
        ["faults"] = options => Delta.UnderFaults(Failures.OfCount(1), null, options),
        ["search"] = options => FaultModel.Search("random:8", 2, Failures.OfCount(0), options: options),
        ["buffered"] = Buffered.Analyze,
        ["least buffer"] = options => Buffered.LeastBuffer(Fraction.Of(1, 100), options),
        ["roots"] = Buffered.Roots,
        ["queueing"] = Queueing.Analyze,
        ["circuit"] = Circuit.Analyze,
        ["deflection"] = Loop.Analyze,
    };

    public static TheoryData<string> Names => [.. Models.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void BadOptionsAreRefusedWhateverTheMethod(string model)
    {
        Refused("threads", new() { Threads = -3 });
        Refused("exact-stages", new() { ExactStages = 0 });
        Refused("budget", new() { Budget = new() { Operations = double.NaN } });
        Refused("memory", new() { Budget = new() { Bytes = -1 } });
        Refused("error", new() { Sampling = new() { Error = 0 } });
        Refused("confidence", new() { Sampling = new() { Confidence = 1 } });
        Refused("cycles", new() { Sampling = new() { Cycles = 0 } });
        Refused("warmup", new() { Sampling = new() { Warmup = -1 } });
        Refused("error-on", new() { Sampling = new() { ErrorOn = "nothing" } });

        void Refused(string parameter, SolveOptions options) =>
            Assert.Equal(parameter, Assert.Throws<InputException>(() => Models[model](options)).Parameter);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void ResultsCompareByValueAndPrintReadably(string model)
    {
        Method[] methods = model == "roots" ? [Method.Auto] : [Method.Auto, Method.Simulate];
        foreach (Method method in methods)
        {
            var options = new SolveOptions
            {
                Method = method,
                Sampling = new() { Error = 0.2 },
            };
            Result first = Models[model](options);
            Result second = Models[model](options);
            Assert.Equal(first, second);
            Assert.Equal(first.GetHashCode(), second.GetHashCode());
            Assert.NotEqual(first, first with { Notes = ["another"] });
            Assert.DoesNotMatch(@"System\.|Multistage\.|`\d", first.ToString());
        }
    }

    [Fact]
    public void ConditionsKeepWhatTheyWereGiven()
    {
        List<string> failed = ["s1_0"];
        Dictionary<string, Expr> traffic = new() { ["o0"] = 2 };
        var conditions = new Conditions { Failed = failed, Traffic = traffic };
        failed.Clear();
        traffic["o0"] = 3;
        Assert.Equal(
            new Conditions
            {
                Failed = ["s1_0"],
                Traffic = new Dictionary<string, Expr> { ["o0"] = 2 },
            },
            conditions
        );
    }

    [Theory]
    [InlineData("buffered --radix 3 --stages 2 --buffer 2 --load 1/2", 9)]
    [InlineData("buffered --radix 3 --stages 2 --buffer 2 --load 1/2 --method float", 9)]
    [InlineData("buffered --radix 3 --stages 2 --buffer 2 --load 1/2 --method simulate", 9)]
    [InlineData("queueing --stages 2 --buffer 2 --arrival-rate 1/2 --method simulate", 1)]
    [InlineData("circuit --stages 2", 1)]
    [InlineData("deflection --stages 2 --width 2", 1)]
    public void BandwidthIsOfTheWholeNetwork(string question, int timesThroughput)
    {
        var run = Tool.Json($"{question} --error-on bandwidth")[0];
        Near.Relative(timesThroughput * run.Value("throughput"), run.Value("bandwidth"));
        Assert.Contains(",notes,bandwidth", Tool.Run($"{question} --format csv").Output);
    }

    [Fact]
    public void ABandwidthBeyondFloatsIsStillGiven()
    {
        var run = Tool.Json("buffered --radix 16 --stages 500 --buffer inf --load 1/2 --method float")[0];
        Assert.StartsWith("5.74065347637", run.Result("bandwidth").GetProperty("decimal").GetString());
    }

    [Theory]
    [InlineData("analyze delta:4 --load 0", "success", 1)]
    [InlineData("buffered --stages 3 --buffer 2 --load 0", "transit_time", 3)]
    [InlineData("queueing --stages 3 --buffer 2 --arrival-rate 0 --service-rate 2", "delay", 1.5)]
    public void AtLoadZeroASimulationGivesTheLimit(string question, string result, double limit)
    {
        var run = Tool.Json($"{question} --method simulate")[0];
        Assert.Equal(limit, run.Value(result));
        Assert.Contains("At load 0 there is nothing to simulate.", run.GetProperty("notes").ToString());
    }

    [Fact]
    public void TheHotSpotHasOneNameAndType()
    {
        Fraction chance = Fraction.Of(3, 10);
        Assert.Equal(new Conditions { HotSpot = chance }, new Conditions { HotSpotChance = chance });
        Assert.Equal(Buffered with { HotSpot = chance }, Buffered with { HotSpotChance = chance });
        Assert.Equal(Circuit with { HotSpot = chance }, Circuit with { HotSpotChance = chance });
        Assert.Equal(Loop with { HotSpot = 0.3 }, Loop with { HotSpotChance = chance });
        Assert.Equal(chance, (Loop with { HotSpot = 0.3 }).HotSpotChance);
        Assert.Null(Buffered.HotSpotChance);
        Assert.Throws<InputException>(() => (Circuit with { HotSpotChance = Expr.Symbol("h") }).Analyze());
    }

    [Fact]
    public void AScriptQuotedInAnErrorStaysAsTyped() =>
        Assert.Contains("1/0 # see `Budget`", Tool.Run("eval -", "1/0 # see `Budget`").Errors);

    [Fact]
    public void ALimitTellsItsKind()
    {
        var poor = new SolveOptions
        {
            Method = Method.Exact,
            Budget = new() { Operations = 1 },
        };
        string message = Assert.Throws<OverBudgetException>(() => Circuit.Analyze(poor)).Message;
        Assert.Contains("Try `Method.Float` or ", message);
        Assert.EndsWith("Try --method float or chain or simulate, or a larger --budget", Flags.In(message));
        Assert.Throws<OverBudgetException>(() => Delta.MaxLoad(Fraction.Of(1, 10), null, poor));
        Assert.Throws<FixedLimitException>(() => (Buffered with { Buffer = int.MaxValue }).Analyze());
    }

    [Fact]
    public void TheLibraryNamesNoOptionOfTheCommand()
    {
        string[] folders = ["src/Multistage", "src/Multistage.Algebra"];
        string[] lines = folders
            .SelectMany(folder => Directory.GetFiles(Repository.File(folder), "*.cs", SearchOption.AllDirectories))
            .SelectMany(File.ReadLines)
            .ToArray();
        Assert.DoesNotContain(lines, line => Regex.IsMatch(line, "\".*(?<![\\w-])--[a-z]{3}.*\""));

        // And the command knows every parameter that the library names.
        string[] named =
        [
            .. lines.SelectMany(line => Regex.Matches(line, @"`[A-Z][\w.]*`")).Select(name => name.Value),
        ];
        Assert.NotEmpty(named);
        Assert.All(named, name => Assert.StartsWith("--", Flags.In(name)));
    }
}
