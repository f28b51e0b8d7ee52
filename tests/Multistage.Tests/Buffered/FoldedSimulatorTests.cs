using System.Text.Json;
using Multistage.Buffered;
using Multistage.Networks;
using Multistage.Unbuffered;
using Multistage.Workloads;

namespace Multistage.Tests.Buffered;

public class FoldedSimulatorTests
{
    [Fact]
    public void TheReferenceCasesHold()
    {
        string text = File.ReadAllText(Repository.File("tests/data/reference/folded.json"));
        JsonElement[] cases =
        [
            .. JsonDocument
                .Parse(text)
                .RootElement.GetProperty("simulated")
                .EnumerateArray()
                .Where(one => Command(one).StartsWith("buffered", StringComparison.Ordinal)),
        ];
        Assert.Equal(3, cases.Length);
        foreach (JsonElement reference in cases)
        {
            JsonElement run = Tool.Json($"{Command(reference)} --cycles 1e6")[0];
            AssertMeets("throughput");
            AssertMeets("transit_time");

            void AssertMeets(string result)
            {
                double mean = reference.GetProperty(result)[0].GetDouble();
                double reach = 2 * reference.GetProperty(result)[1].GetDouble();
                Assert.InRange(run.Value(result), mean - reach, mean + reach);
            }
        }

        static string Command(JsonElement reference) => reference.GetProperty("command").GetString();
    }

    [Fact]
    public void OutputQueuesOfOnePlaceAreTheUnbufferedModel()
    {
        foreach (
            FoldedSystem drawn in FoldedSystem
                .All()
                .Take(30)
                .Concat(FoldedSystem.All().Where(one => one.HasChoices).Take(6))
        )
        {
            FoldedSystem system = drawn with { Switches = new() { Buffer = 1 } };
            var conditions = new Conditions
            {
                SourceLoads = system.Workload.SourceLoads,
                Traffic = system.Weights,
                Failed = system.Workload.Failed,
                Reroute = system.Workload.Reroute,
            };
            SolveOptions options = system.HasChoices ? FoldedSystem.Simulation(50_000) : new();
            AssertOverlap(system.Network.Analyze(conditions, options).Blocking, system.Simulate(50_000).Loss);
        }
    }

    // The leaves are wide enough for the dealer, and the middle one has a rising range that wraps round.
    [Theory]
    [InlineData("leaf-spine:150,leaves=3,spines=7", null)]
    [InlineData("leaf-spine:150,leaves=3,spines=7", "s1_1~s2_0")]
    [InlineData("leaf-spine:24,leaves=4,spines=5", null)]
    [InlineData("fattree:27,radix=3", "s2_0")]
    [InlineData("paired:8", "s2_0")]
    public void LargerNetworksOfOnePlaceAreToo(string family, string failed)
    {
        Network network = Network.Family(family);
        var conditions = new Conditions
        {
            Load = Fraction.Of(1, 4),
            Failed = failed is null ? [] : [failed],
            Reroute = true,
        };
        SolveOptions options = FoldedSystem.Simulation(10_000);
        BufferedAnalysis buffered = network.AnalyzeBuffered(new() { Buffer = 1 }, conditions, options);
        AssertOverlap(network.Analyze(conditions, options).Blocking, buffered.Loss);
    }

    [Fact]
    public void EveryPacketOfATraceArrivesOrIsLostOnce()
    {
        const int Packets = 200;
        foreach (
            (int seed, FoldedSystem drawn) in FoldedSystem.All().Where(one => one.Workload.Reroute).Take(40).Index()
        )
        {
            var random = new Random(seed);
            string[] hosts = drawn.Wiring.Hosts;
            (string From, string To)[] pairs =
            [
                .. Enumerable
                    .Range(0, Packets)
                    .Select(_ => (random.GetItems(hosts, 1)[0], random.GetItems(hosts, 1)[0])),
            ];
            string rows = string.Join('\n', pairs.Select((pair, index) => $"{index / 4},{pair.From},{pair.To}"));
            BufferedSwitches switches = drawn.Switches with
            {
                Trace = PacketTrace.Parse(rows, "trace"),
                SourceBuffer = null,
            };
            var workload = new Workload { Failed = drawn.Workload.Failed, Reroute = true };
            BufferedAnalysis run = drawn.Network.AnalyzeBuffered(switches, workload, FoldedSystem.Simulation(32));

            // The loss is counted where packets are turned away, and the bandwidth at the sinks.
            double cutOff = pairs.Count(pair => drawn.Routes(pair.From, pair.To).Length == 0);
            double turnedAway = run.Queues.Sum(queue => queue.Lost.Value.Value) / run.Bandwidth.Value.Value;
            double loss = run.Loss.Value.Value;
            Assert.Equal(loss, (cutOff / Packets) + (turnedAway * (1 - loss)), 1e-9);
            Assert.True(switches.WhenFull == WhenFull.Drop || turnedAway == 0);
        }
    }

    [Theory]
    [InlineData("fattree:16", QueueSide.Output, 2)]
    [InlineData("fattree:16", QueueSide.Input, 70)]
    [InlineData("leaf-spine:150,leaves=3,spines=50", QueueSide.Output, 2)]
    [InlineData("leaf-spine:150,leaves=3,spines=50", QueueSide.Input, 2)]
    public void WithBlockingLittlesLawTiesAgesToLengths(string family, QueueSide side, int places)
    {
        Network network = Network.Family(family);
        var switches = new BufferedSwitches
        {
            Buffer = places,
            Queues = side,
            WhenFull = WhenFull.Block,
            Burst = 5,
            Trains = true,
        };
        var workload = new Workload { Load = Fraction.Of(3, 5) };
        long cycles = 500_000 / network.Sources.Count;
        BufferedAnalysis run = network.AnalyzeBuffered(switches, workload, FoldedSystem.Simulation(cycles));
        double inside = run.Queues.Sum(queue => queue.MeanQueue.Value.Value);
        Near.Relative(inside / run.Bandwidth.Value.Value, run.TransitTime.Value, 0.01);
    }

    // Of the 8 sinks, 2 are a switch away, 2 are three and 4 are five.
    [Theory]
    [InlineData("output")]
    [InlineData("input")]
    public void ALonePacketTakesACycleForEachSwitch(string side)
    {
        string command = $"buffered fattree:8 --buffer 2 --queues {side}";
        Assert.Equal("7/2", Tool.Json($"{command} --load 0")[0].Exact("transit_time"));
        Assert.Equal(3, Tool.Json($"{command} --trace -", "0,h0,h1\n9,h0,h2\n19,h0,h7\n")[0].Value("transit_time"));
    }

    // Each leaf sends both its packets in every cycle, so each queue is offered just what it can send, and no more.
    [Fact]
    public void AFullFatTreeCarriesAPermutationWithoutWaiting()
    {
        JsonElement run = Tool.Json("buffered fattree:8 --buffer inf --load 1 --pattern complement")[0];
        Assert.Equal(1, run.Value("throughput"), 1e-9);
        Assert.Equal(5, run.Value("transit_time"), 1e-9);
    }

    // Each host sends to the next. Of 8 packets, 4 pass one switch, 2 pass three and 2 pass five, and none waits.
    [Theory]
    [InlineData("--source-buffer inf")]
    [InlineData("--source-buffer 4 --queues input")]
    public void PathsOfSeveralLengthsAreNoSignOfWaiting(string options)
    {
        string command = "buffered fattree:8 --buffer 2 --when-full block --load 1 --pattern neighbor --budget 1e8";
        JsonElement run = Tool.Json($"{command} {options}")[0];
        Assert.Equal(2.5, run.Value("transit_time"), 1e-9);
        Assert.DoesNotContain("not settled", run.GetRawText());
    }

    // The busiest queue is offered 1 packet a cycle. That is 2 in every 2 cycles, unless the sources pause or aim at random.
    [Theory]
    [InlineData("leaf-spine:4,leaves=2,spines=1 --pattern complement --burst 1", false)]
    [InlineData("omega:2 --hot-spot 1 --burst 1", false)]
    [InlineData("leaf-spine:4,leaves=2,spines=1 --pattern complement --burst 2", true)]
    [InlineData("leaf-spine:8,leaves=2,spines=1 --burst 1", true)]
    public void SourcesThatAlternateCanFillAChannel(string arguments, bool isUnstable)
    {
        JsonElement run = Tool.Json($"buffered {arguments} --load 1/2 --buffer inf --budget 1e7")[0];
        Assert.Equal(isUnstable, run.GetRawText().Contains("unstable"));
        Assert.Equal(0.5, run.Value(isUnstable ? "saturation_throughput" : "throughput"), 1e-9);
    }

    // A leaf's 4 hosts send 2/3 of their packets up 2 cables, or up the 1 that is left.
    [Theory]
    [InlineData("--load 3/4", "3/4")]
    [InlineData("--load 1", "3/4")]
    [InlineData("--load 1/2 --fail s1_0~s2_0 --reroute", "3/8")]
    public void UnlimitedQueuesSaturateAtTheThinnestCut(string options, string throughput)
    {
        JsonElement run = Tool.Json($"buffered leaf-spine:12,leaves=3,spines=2 --buffer inf {options}")[0];
        Assert.Equal(throughput, run.Exact("saturation_throughput"));
    }

    [Theory]
    [InlineData("fattree:4 --buffer 2 --method float", "does not cover folded networks")]
    [InlineData("fattree:4 --buffer 1 --method exact", "does not cover folded networks")]
    [InlineData("omega:4 --buffer 2 --fail s1_0:s2_0 --reroute --method float", "does not cover rerouting")]
    [InlineData(
        "leaf-spine:3,leaves=3,spines=2 --buffer 1 --fail s1_0~s2_0 --reroute --method chain",
        "several directions"
    )]
    public void AMethodThatDoesNotApplyRefuses(string arguments, string reason) =>
        Assert.Contains(reason, Tool.Run($"buffered {arguments}").Errors);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ASimulatorOfCablesAndRoutesAgrees(bool hasChoices)
    {
        IEnumerable<FoldedSystem> systems = FoldedSystem.All().Where(system => system.HasChoices == hasChoices);
        string[] misses = [.. systems.Take(12).SelectMany(Misses)];
        Assert.True(misses.Length == 0, string.Join('\n', misses));
    }

    // Its switches have steps of their own.
    [Theory]
    [InlineData(QueueSide.Output, WhenFull.Drop)]
    [InlineData(QueueSide.Output, WhenFull.Block)]
    [InlineData(QueueSide.Input, WhenFull.Drop)]
    [InlineData(QueueSide.Input, WhenFull.Block)]
    public void ItAgreesOnABinaryFatTree(QueueSide side, WhenFull whenFull)
    {
        Network tree = Network.Family("fattree:8");
        IEnumerable<Channel> rising = tree.Channels.Where((_, channel) => tree.Rises(channel));
        var wiring = new SmallFolded(
            [.. rising.Select(up => (tree.Names[up.From], tree.Names[up.To]))],
            [.. tree.Sources]
        );
        Workload workload = new()
        {
            SourceLoads = wiring.Hosts.ToDictionary(host => host, Expr (_) => Fraction.Of(9, 10)),
            Failed = ["s2_0:s3_0"],
        };
        int[] failed = [.. PartNames.Channels(wiring.Network, workload.Failed[0], "fail")];
        Assert.Empty(
            Misses(
                new(
                    wiring,
                    failed,
                    workload,
                    new()
                    {
                        Buffer = 1,
                        Queues = side,
                        WhenFull = whenFull,
                    }
                ),
                seed: 1
            )
        );
    }

    [Fact]
    public void ExactMethodsAgreeOnReroutedLayers()
    {
        IEnumerable<SmallSystem> systems = Enumerable
            .Range(0, 10_000)
            .Select(SmallSystem.Random)
            .Select(system => system with { Workload = system.Workload with { Reroute = true } })
            .Where(system =>
                new Scenario(system.Network, system.Workload)
                    is { Network: { IsRerouted: true, HasChoices: false } } scenario
                && !MeanFlows.Of<Real>(scenario, scenario.LoneLoads(), scenario.OwnDestinations).Delivered.IsZero
            );
        SolveOptions simulation = FoldedSystem.Simulation(20_000);
        foreach (SmallSystem system in systems.Take(12))
        {
            SmallSystem unbuffered = system with { Switches = new() { Buffer = 1 } };
            BufferedAnalysis exact = unbuffered.Analyze(new() { Method = Method.Exact });
            Assert.Empty(ChainAgainstSimulationTests.Misses(exact, unbuffered.Analyze(simulation)));
            if (system.TryChain() is { } chain)
            {
                Assert.Empty(ChainAgainstSimulationTests.Misses(chain, system.Analyze(simulation)));
            }
        }
    }

    [Fact]
    public void TheChainAgrees()
    {
        List<string> misses = [];
        int compared = 0;
        foreach (FoldedSystem drawn in FoldedSystem.All(mostHosts: 3).Where(IsSmall).Take(10))
        {
            FoldedSystem system = drawn with { Switches = drawn.Switches with { Buffer = 1, SourceBuffer = 1 } };
            BufferedAnalysis chain;
            try
            {
                chain = system.Analyze(
                    new()
                    {
                        Method = Method.Chain,
                        Budget = new() { Operations = 1e8 },
                    }
                );
            }
            catch (OverBudgetException)
            {
                continue;
            }

            compared++;
            misses.AddRange(
                ChainAgainstSimulationTests
                    .Misses(chain, system.Simulate(50_000))
                    .Select(miss => $"{miss}, for {system}")
            );
        }

        Assert.True(misses.Count == 0, string.Join('\n', misses));
        Assert.InRange(compared, 4, 10);

        static bool IsSmall(FoldedSystem system) =>
            system.Wiring.Cables.Length <= 6 && system.Network.Levels > 1 && !system.HasChoices;
    }

    private static void AssertOverlap(Quantity one, Quantity other)
    {
        double low = Math.Max(one.Low ?? one.Value.Value, other.Low ?? other.Value.Value);
        double high = Math.Min(one.High ?? one.Value.Value, other.High ?? other.Value.Value);
        Assert.True(low <= high + 1e-12, $"{one} is not {other}");
    }

    /// <summary>The slow simulator's error comes from the means of its batches, of which the first warms up.</summary>
    private static IEnumerable<string> Misses(FoldedSystem system, int seed)
    {
        const int Batches = 20;
        const double Deviations = 5;
        const int Cycles = 100;
        BufferedAnalysis fast = system.Simulate(50_000);
        string[] switches = [.. system.Network.Switches];
        SlowClocked slow = system.Slow(seed);
        Func<IEnumerable<(string, string)>> traffic = system.Traffic(new(~seed));
        double[][] batches = [.. Enumerable.Range(0, Batches + 1).Select(_ => Batch()).ToArray().Skip(1)];
        (string Name, Quantity[] Terms)[] results =
        [
            ("bandwidth", [fast.Bandwidth]),
            ("transit time", [fast.TransitTime]),
            .. switches.Select(node => (node, QueuesOf(node))),
        ];
        foreach ((int index, (string name, Quantity[] terms)) in results.Index())
        {
            double mean = batches.Average(batch => batch[index]);
            double error = Math.Sqrt(batches.Average(batch => Math.Pow(batch[index] - mean, 2)) / (Batches - 1));
            double low = terms.Sum(term => term.Low ?? term.Value.Value);
            double high = terms.Sum(term => term.High ?? term.Value.Value);
            if (!(mean >= low - (Deviations * error) && mean <= high + (Deviations * error)))
            {
                yield return $"{name}: {mean} +- {error} is not in [{low}, {high}], for {system}";
            }
        }

        Quantity[] QueuesOf(string node)
        {
            int end = system.Switches.Queues == QueueSide.Output ? 0 : 1;
            return
            [
                .. fast
                    .Queues.Where(queue => queue.Stage > 0 && queue.Name.Split(':')[end] == node)
                    .Select(queue => queue.MeanQueue),
            ];
        }

        double[] Batch()
        {
            (long delivered, long delay) = (slow.Delivered, slow.Delay);
            double[] held = new double[switches.Length];
            for (int cycle = 0; cycle < Cycles; cycle++)
            {
                slow.Step(traffic());
                for (int node = 0; node < held.Length; node++)
                {
                    held[node] += slow.Held(switches[node]);
                }
            }

            double arrived = slow.Delivered - delivered;
            return [arrived / Cycles, (slow.Delay - delay) / arrived, .. held.Select(sum => sum / Cycles)];
        }
    }
}
