using System.Text.Json;
using System.Text.Json.Nodes;
using CsCheck;
using Multistage.Circuit;
using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Tests.Circuit;

/// <summary>The system itself on any wiring.</summary>
public class WiringTests
{
    private static readonly SolveOptions ByChain = new() { Method = Method.Chain };

    private static readonly SolveOptions BySimulation = new()
    {
        Method = Method.Simulate,
        Threads = 1,
        Sampling = new() { Cycles = 40_000, Confidence = 0.9999 },
    };

    private static readonly (string From, string To)[][] Wirings =
    [
        Parse("i0:a i1:a i2:a a:o0 a:o0 a:o1"),
        Parse("i0:a i1:a a:b a:c b:o0 b:o1 c:o0 c:o1"),
        Parse("i0:a i0:b i1:a i1:b a:c b:c c:o0 c:o1"),
        // Paths of two lengths.
        Parse("i0:a i1:a i2:b a:o0 a:c b:o0 b:c c:o1"),
        // A source with two directions, and one with a link straight to a sink.
        Parse("i0:a i0:b i1:a i1:b i2:a i2:o1 a:o0 b:o1"),
        Parse("i0:a i1:a i2:a a:b a:b b:o0 b:o1"),
    ];

    [Theory]
    [InlineData("circuit paired:8")]
    [InlineData("circuit benes:8")]
    public void TheReferenceIsWithinBothIntervals(string command)
    {
        JsonNode reference = JsonNode.Parse(File.ReadAllText(Repository.File("tests/data/reference/switches.json")));
        JsonNode expected = reference["simulated"].AsArray().Single(entry => (string)entry["command"] == command)[
            "throughput"
        ];
        JsonElement found = Tool.Json($"{command} --error 0.2%")[0].Result("throughput");
        double margin = (double)expected[1];
        Assert.InRange(
            (double)expected[0],
            found.GetProperty("low").GetDouble() - margin,
            found.GetProperty("high").GetDouble() + margin
        );
    }

    [Fact]
    public void TheChainAgreesWithASlowAlgorithmAndTheSimulator()
    {
        int solved = 0;
        SmallSystems()
            .Holds(24, system =>
            {
                (Network network, Workload workload, string[] names) = Built(system);
                CircuitAnalysis chain;
                try
                {
                    chain = network.AnalyzeCircuit(system.Tasks, workload, ByChain);
                }
                catch (InputException refusal) when (system.Failed is not null)
                {
                    Assert.Contains("without end", refusal.Message);
                    return;
                }

                if (chain.Notes.Any(note => note.Contains("for good")))
                {
                    Assert.Contains(LockIn.Note, network.AnalyzeCircuit(system.Tasks, workload, BySimulation).Notes);
                    AssertConserved(system.Tasks, network, chain);
                    return;
                }

                solved++;
                var slow = new SlowCircuits(system);
                CircuitAnalysis simulated = network.AnalyzeCircuit(system.Tasks, workload, BySimulation);
                AssertAgree(slow.Throughput, chain.Throughput, simulated.Throughput);
                AssertAgree(slow.ResponseTime, chain.ResponseTime, simulated.ResponseTime);
                AssertAgree(slow.Loss, chain.Loss ?? Quantity.Exactly(0), simulated.Loss ?? Quantity.Estimate(0, 0, 0));
                Assert.Equal(
                    names.Where((_, i) => i != system.Failed).Order(),
                    chain.Links.Select(link => link.Name).Order()
                );
                Assert.All(chain.Links.Zip(simulated.Links), pair =>
                    AssertAgree(
                        slow.Utilizations[Array.IndexOf(names, pair.First.Name)],
                        pair.First.Utilization,
                        pair.Second.Utilization
                    )
                );
                AssertConserved(system.Tasks, network, chain);
            });
        Assert.InRange(solved, 16, 24);
    }

    [Theory]
    [InlineData(2, 0, WhenBlocked.Hold, null)]
    [InlineData(2, 1, WhenBlocked.Retry, 3)]
    [InlineData(3, 0, WhenBlocked.Retry, 0)]
    public void SymmetryChangesNoResult(int population, int thinkTime, WhenBlocked blocked, int? hotWeight)
    {
        var tasks = new CircuitTasks
        {
            Population = population,
            ThinkTime = thinkTime,
            WhenBlocked = blocked,
        };
        Network network = Network.Family(population == 2 ? "omega:4" : "crossbar:3");
        var workload = new Workload
        {
            Destinations = Destinations.From(weights: new Dictionary<string, Expr> { ["o2"] = hotWeight ?? 1 }),
        };
        CircuitAnalysis lumped = network.AnalyzeCircuit(tasks, workload, ByChain);
        CircuitAnalysis whole = Chain.Solve(new NetworkLayout(new Scenario(network, workload), []), tasks, ByChain);
        Assert.NotEqual(whole.Notes, lumped.Notes);
        Assert.Equal((whole.Throughput, whole.ResponseTime), (lumped.Throughput, lumped.ResponseTime));
        Assert.Equal(whole.ActiveInputs, lumped.ActiveInputs);
        Assert.Equal(whole.Links, lumped.Links);
    }

    [Fact]
    public void TwoTasksThatRetryForOneSinkMeetTheirFormula()
    {
        // One transmits and its successor follows at once, so the other never gets in, and the sink is never idle.
        JsonElement run = Tool.Json(
            "circuit --inputs 2 --outputs 1 --when-blocked retry --retry-rate 3 --method chain"
        )[0];
        Assert.Equal(("1", "2"), (run.Exact("throughput"), run.Exact("response_time")));
    }

    [Fact]
    public void ASystemThatSettlesForGoodGivesTheMeanOfItsFates()
    {
        // Each input keeps the middle switch that it first took, and has one sink. Both ways round are equally likely.
        const string Links = "from,to\ni0,a\ni1,a\na,b\na,c\nb,o0\nb,o1\nc,o0\nc,o1\n";
        JsonElement run = Tool.Json("circuit - --pattern complement --method chain", Links)[0];
        IEnumerable<JsonElement> intoSinks = run.Table("links")
            .Where(link => link.GetProperty("stage").GetInt32() == 2);
        Assert.Equal(
            ["1/2", "1/2", "1/2", "1/2"],
            intoSinks.Select(link => link.GetProperty("utilization").GetProperty("exact").GetString())
        );
        Assert.Contains("one of 2 sets", run.GetProperty("notes").ToString());
        Assert.Contains("for good", Tool.Run("circuit - --pattern complement --cycles 1000", Links).Output);
    }

    [Theory]
    [InlineData("crossbar:2 --hot-spot 1")]
    [InlineData("crossbar:2 --hot-spot 0")]
    [InlineData("crossbar:2,outputs=1")]
    public void TheFirstInputKeepsAnOutputThatAllWant(string network)
    {
        JsonElement[] links = Tool.Json($"circuit {network} --when-blocked retry --method chain")[0].Table("links");
        Assert.Equal(
            ["1", "0"],
            links[..2].Select(link => link.GetProperty("utilization").GetProperty("exact").GetString())
        );
    }

    [Theory]
    [InlineData("--hot-spot 0.9999")]
    [InlineData("--retry-rate 1e-6")]
    [InlineData("--traffic-matrix -")]
    public void IntervalsOfLinksAllowForInputsThatSeldomTakeTurns(string options)
    {
        // The two inputs are alike, and nearly always just one of them transmits.
        string command = $"circuit crossbar:2 {options} --when-blocked retry --cycles 3000";
        JsonElement[] links = Tool.Json(command, "0.9999,0.0001\n0.9999,0.0001\n")[0].Table("links");
        Assert.All(links[..2].Select(link => link.GetProperty("utilization")), held =>
            Assert.InRange(0.5, held.GetProperty("low").GetDouble(), held.GetProperty("high").GetDouble())
        );
    }

    [Theory]
    [InlineData("omega:4 --fail s2_0,s2_1")]
    [InlineData("omega:4 --fail s2_0 --hot-spot 1")]
    public void ASimulationInWhichNoTaskCanArriveIsRefused(string network)
    {
        string command = $"circuit {network} --population 2 --think-time 1";
        Assert.Contains("leaves no path for any task", Tool.Run(command).Errors);
        Assert.Equal("0", Tool.Json($"{command} --method chain")[0].Exact("throughput"));
    }

    [Fact]
    public void ALostTaskIsNoThroughput()
    {
        // A lone task thinks for 1, and then half of the time transmits for 1.
        JsonElement run = Tool.Json("circuit crossbar:2 --fail s1_0:o1 --population 1 --think-time 1 --method chain")[
            0
        ];
        Assert.Equal(("1/3", "1/2", "1/2"), (run.Exact("throughput"), run.Exact("loss"), run.Exact("response_time")));
        Assert.Contains("is lost", run.GetProperty("notes").ToString());
    }

    [Fact]
    public void ASourceWithoutDestinationsTakesNoTasks()
    {
        JsonElement run = Tool.Json(
            "circuit crossbar:3,outputs=2 --traffic-matrix - --population 3 --method chain",
            "1,1\n0,0\n1,1\n"
        )[0];
        Assert.Equal("28/23", run.Exact("throughput"));
        Assert.Contains("no destination", run.GetProperty("notes").ToString());
    }

    [Fact]
    public void LoadsAreNotIgnoredInSilence()
    {
        const string File = """{"links": {"i0": ["a"], "i1": ["a"], "a": ["o0", "o1"]}, "load": {"i0": 0.5}}""";
        Assert.Contains("loads have no effect", Tool.Run("circuit -", File).Output);
        Assert.Throws<InputException>(() => Network.Family("omega:4").AnalyzeCircuit(workload: new() { Load = 1 }));
    }

    [Theory]
    [InlineData("paired:8", "one path for each pair")]
    [InlineData("omega:8 --fail s2_0", "no failures")]
    [InlineData("omega:8 --pattern tornado", "one hot spot")]
    [InlineData("omega:8 --traffic o0=2,o1=3", "one hot spot")]
    [InlineData("omega:9,radix=3 --hot-spot 0.3", "2 by 2")]
    [InlineData("--stages 3 --when-blocked retry", "hold their links")]
    [InlineData("--stages 2 --fail s2_0", "NETWORK omega:4")]
    [InlineData("--inputs 3 --outputs 2 --fail s1_0:o0", "NETWORK crossbar:3,outputs=2")]
    public void AutoSaysWhyItSimulates(string options, string reason)
    {
        JsonElement run = Tool.Json($"circuit {options} --cycles 1000")[0];
        Assert.Equal("simulate", run.Method());
        Assert.Contains(reason, run.GetProperty("notes").ToString());
    }

    [Theory]
    [InlineData("omega:4 --stages 2", 2, "own size")]
    [InlineData("paired:8 --method float", 2, "does not apply")]
    [InlineData("paired:8 --population N", 2, "no closed form")]
    [InlineData("paired:8 --hot-spot h --method simulate", 2, "numbers")]
    [InlineData("omega:4 --hot-spot h", 2, "one 2 by 2 switch")]
    [InlineData("crossbar:2 --hot-spot h --method float", 2, "must be a number")]
    [InlineData("omega:4 --fail s1_0", 2, "'i0', such as one for 'o0'")]
    [InlineData("omega:4 --fail s2_0,s2_1 --population 2", 2, "without end")]
    [InlineData("omega:4 --population N --think-time 1", 2, "must be a number")]
    [InlineData("omega:4 --population 2 --think-time -1", 2, "think-time")]
    [InlineData("omega:4 --when-blocked retry --retry-rate 0", 2, "retry-rate")]
    [InlineData("--stages J --fail s1_0", 2, "needs a wiring")]
    [InlineData("paired:128 --method chain", 3, "ports")]
    public void ARefusalNamesItsCause(string options, int status, string cause)
    {
        Printed printed = Tool.Run($"circuit {options}");
        Assert.Equal(status, printed.Status);
        Assert.Contains(cause, printed.Errors);
    }

    private static (string, string)[] Parse(string channels) =>
        [.. channels.Split(' ').Select(channel => channel.Split(':')).Select(ends => (ends[0], ends[1]))];

    private static Gen<SmallSystem> SmallSystems()
    {
        Gen<CircuitTasks> tasks =
            from population in Gen.OneOfConst<int?>(null, 2, 2, 3)
            from thinkTime in Gen.Int[0, 1]
            from blocked in Gen.Enum<WhenBlocked>()
            from order in Gen.Enum<StartOrder>()
            from serviceRate in Gen.Int[1, 2]
            select new CircuitTasks
            {
                Population = population is { } count ? (Expr)count : null,
                ThinkTime = Fraction.Of(thinkTime * 2, 3),
                WhenBlocked = blocked,
                RetryRate = 3,
                Order = order,
                ServiceRate = serviceRate,
            };
        Gen<SmallSystem> systems =
            from channels in Gen.OneOfConst(Wirings)
            let sources = channels.Where(channel => channel.From[0] == 'i').DistinctBy(channel => channel.From).Count()
            from weights in Gen.Int[1, 3].Array[2].Array[sources]
            from failed in Gen.Int[-channels.Length / 2, channels.Length - 1]
            from own in tasks
            select new SmallSystem(channels, failed < 0 ? null : failed, weights, own);
        return systems;
    }

    private static (Network Network, Workload Workload, string[] Names) Built(SmallSystem system)
    {
        string[] names = [.. system.Channels.Select(Name)];
        var matrix = TrafficMatrix.FromRows(system.Weights.Select(row => row.Select(weight => (Fraction)weight)));
        var workload = new Workload
        {
            Destinations = Destinations.From(matrix: matrix),
            Failed = system.Failed is { } failed ? [names[failed]] : [],
        };
        return (Network.FromChannels(system.Channels), workload, names);

        string Name((string From, string To) channel, int place) =>
            $"{channel.From}:{channel.To}{(Array.IndexOf(system.Channels, channel) < place ? ":1" : "")}";
    }

    private static void AssertAgree(double expected, Quantity exact, Quantity estimate)
    {
        Assert.Equal(expected, exact.Value.Value, 1e-7);
        Assert.InRange(exact.Value.Value, estimate.Low.Value - 1e-9, estimate.High.Value + 1e-9);
    }

    /// <summary>A link into a sink is held only to transmit, and every task is either at an input or thinks.</summary>
    private static void AssertConserved(CircuitTasks tasks, Network network, CircuitAnalysis exact)
    {
        Expr intoSinks = Sum.Of(
            exact.Links.Where(link => link.Name.Contains(":o")).Select(link => link.Utilization.Exact)
        );
        Assert.Equal(exact.Throughput.Exact, intoSinks * tasks.ServiceRate);
        if (exact.Loss?.Exact.AsFraction != 1)
        {
            Expr departures = exact.Throughput.Exact / (1 - (exact.Loss?.Exact ?? 0));
            Expr round = exact.ResponseTime.Exact + (tasks.Population is null ? 0 : tasks.ThinkTime);
            Assert.Equal(tasks.Population ?? network.Sources.Count, departures * round);
        }
    }
}
