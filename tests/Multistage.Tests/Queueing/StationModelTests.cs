using System.Globalization;
using CsCheck;
using Multistage.Networks;
using Multistage.Queueing;
using Multistage.Workloads;

namespace Multistage.Tests.Queueing;

public class StationModelTests
{
    private static readonly SolveOptions Floats = new() { Method = Method.Float };
    private static readonly SolveOptions Exactly = new() { Method = Method.Exact };

    // Two switches feed a third, and one of them also has a sink of its own, so paths differ in length.
    private static readonly Network Tree = Wired("i0:a i1:a i2:b a:c b:c a:o2 c:o0 c:o1");

    public static TheoryData<string, int> TwoStages =>
        new()
        {
            { "hot spot", 1 },
            { "pattern", 2 },
            { "faults", 1 },
            { "matrix", 1 },
            { "uneven tree", 2 },
            { "tree with rates", 2 },
        };

    [Theory]
    [InlineData(1, "1", "59/42")]
    [InlineData(2, "3/4", "1228816315176/639221142293")]
    public void TwoStagesHaveTheReferenceValues(int buffer, string rate, string throughput)
    {
        QueueingAnalysis numbers = Analyze("omega:4", buffer, At(rate));
        Assert.Equal(Parse(throughput), numbers.Throughput.Exact);
        Assert.StartsWith("Throughput, loss and queues are those of the system.", Assert.Single(numbers.Notes));

        Expr form = Analyze("omega:4", buffer, At("x")).Throughput.Exact;
        Assert.Equal(Parse(throughput), form.Substitute("x", Parse(rate)));
    }

    [Theory]
    [MemberData(nameof(TwoStages))]
    public void TwoStagesAreThoseOfTheWholeChain(string name, int buffer)
    {
        (Network network, Workload workload) = Case(name);
        var chain = new WholeChain(network, buffer, workload);
        QueueSite[] sites = [.. QueueSite.AtOutputs(new(network, workload, unit: LoadUnit.Rate), buffer)];
        foreach (SolveOptions options in new[] { Exactly, Floats })
        {
            QueueingAnalysis model = network.AnalyzeQueueing(new() { Buffer = buffer }, workload, options);
            Near.Relative(chain.Throughput, model.Throughput.Value, 1e-9);
            Assert.Equal(sites.Length, model.Queues.Count);
            foreach ((QueueSite site, StationUse queue) in sites.Zip(model.Queues))
            {
                Near.Relative(chain.Utilization(site.Channels[0]), queue.Utilization.Value, 1e-9);
                Near.Relative(chain.MeanQueue(site.Channels[0]), queue.MeanQueue.Value, 1e-9);
                Near.Relative(chain.Lost(site.Channels[0]), queue.Lost.Value, 1e-9);
            }
        }
    }

    [Theory]
    [InlineData("omega:64", 1, "0.9")]
    [InlineData("omega:64", 2, "0.3")]
    [InlineData("omega:32", 4, "0.75")]
    public void ManyStagesAreCloseToTheSimulator(string network, int buffer, string rate)
    {
        var sampled = new SolveOptions
        {
            Method = Method.Simulate,
            Sampling = new() { Error = 0.005, ErrorOn = "loss" },
        };
        QueueingAnalysis system = Analyze(network, buffer, At(rate), sampled);
        QueueingAnalysis model = Analyze(network, buffer, At(rate), Floats);
        Near.Relative(system.Throughput.Value.Value, model.Throughput.Value, 0.025);
        Near.Relative(system.Loss.Value.Value, model.Loss.Value, 0.03);
        Near.Relative(system.Delay.Value.Value, model.Delay.Value, 0.05);
    }

    [Theory]
    [InlineData(FlowRule.Conserving, QueueingVariant.Conserving)]
    [InlineData(FlowRule.Published, QueueingVariant.Published)]
    public void FlowsOnADeltaNetworkAreThePapersModel(FlowRule rule, QueueingVariant variant)
    {
        foreach (string rate in new[] { "0", "3/4", "2", "9" })
        {
            QueueingAnalysis paper = new QueueingNetwork
            {
                Stages = 3,
                Buffer = 3,
                ArrivalRate = Parse(rate),
                ServiceRate = 2,
                Flow = rule,
            }.Analyze();
            var switches = new QueueingSwitches
            {
                Buffer = 3,
                ServiceRate = 2,
                Variant = variant,
            };
            QueueingAnalysis wired = Network.Family("omega:8").AnalyzeQueueing(switches, At(rate));
            Assert.Equal(paper with { Notes = [] }, wired with { Notes = [], Queues = [] });
        }
    }

    [Fact]
    public void PacketsAreConservedAndFloatsAgreeWithFractions()
    {
        Gen<string> networks = Gen.OneOfConst(
            "omega:8",
            "paired:8",
            "benes:4",
            "omega:4,dilation=2",
            "omega:4,copies=2"
        );
        Gen<int?> buffers = Gen.OneOfConst<int?>(1, 2, null);
        Gen.Select(networks, buffers, Gen.Bool, Gen.Int[0, 2], Gen.Int[0, 100]).Holds(40, Check);

        static void Check((string Name, int? Buffer, bool IsRefined, int Traffic, int Fault) drawn)
        {
            Network network = Network.Family(drawn.Name);
            Destinations[] traffic =
            [
                Destinations.AsDeclared,
                Destinations.From(hotSpot: Fraction.Of(1, 3)),
                Destinations.From(pattern: TrafficPattern.Shuffle),
            ];
            Workload workload = At("1/4") with
            {
                Destinations = traffic[drawn.Traffic],
                Failed = [PartNames.Of(network, drawn.Fault % network.Channels.Length)],
            };
            QueueingVariant variant = drawn.IsRefined ? QueueingVariant.Refined : QueueingVariant.Conserving;
            var switches = new QueueingSwitches { Buffer = drawn.Buffer, Variant = variant };
            QueueingAnalysis first = network.AnalyzeQueueing(
                switches,
                workload,
                new() { Budget = new() { Operations = 1e9 } }
            );
            QueueingAnalysis floats = network.AnalyzeQueueing(switches, workload, Floats);
            Near.Relative(network.Sources.Count / 4.0 * (1 - first.Loss.Value.Value), first.Throughput.Value);
            Near.Relative(first.Delay.Value.Value, floats.Delay.Value);
            Near.Relative(first.Loss.Value.Value, floats.Loss.Value);
            Assert.All(first.Stages, stage => Assert.True(stage.DepartureRate.Value <= stage.ArrivalRate.Value));
            Assert.All(drawn.Buffer is null ? [] : first.Stages, stage =>
                Near.Relative(1, stage.Pmf.Sum(p => p.Value))
            );
        }
    }

    [Theory]
    [InlineData(QueueingVariant.Refined)]
    [InlineData(QueueingVariant.Conserving)]
    public void AMatrixThatSpellsOutAHotSpotHasItsResults(QueueingVariant variant)
    {
        Fraction[] row = [7, 1, 1, 1, 1, 1, 1, 1];
        Destinations matrix = Destinations.From(matrix: TrafficMatrix.FromRows(Enumerable.Repeat(row, 8)));
        QueueingAnalysis hot = Solve(Destinations.From(hotSpot: Fraction.Of(1, 2)));
        Assert.Equal(hot, Solve(matrix));

        QueueingAnalysis Solve(Destinations destinations) =>
            Network
                .Family("omega:8")
                .AnalyzeQueueing(
                    new() { Buffer = 1, Variant = variant },
                    At("1") with
                    {
                        Destinations = destinations,
                    },
                    Exactly
                );
    }

    [Fact]
    public void TrafficIsThinnedByDestination()
    {
        // a:c passes 1/2 of 1, all for o0, and b:c passes 3/4 of 3, all for o1. Then 1/2 leaves 1/3, and 3/4 leaves 3/7.
        Workload workload = WithRates([1, 0, 0], [0, 0, 0], [0, 3, 0]);
        var switches = new QueueingSwitches { Buffer = 1, Variant = QueueingVariant.Conserving };
        Assert.Equal(Fraction.Of(1, 3) + Fraction.Of(3, 7), Tree.AnalyzeQueueing(switches, workload).Throughput.Exact);
    }

    [Fact]
    public void TheDelayIsThatOfThePacketsThatArrive()
    {
        // Those for o1 load a:c, which takes 4, and are then lost. Those for o0 take 4 + 4/3, and those for o2 take 2.
        Fraction quarter = Fraction.Of(1, 4);
        Workload workload = WithRates([quarter, 2 * quarter, 0], [0, 0, 2 * quarter], [0, 0, 0]) with
        {
            Failed = ["c:o1"],
        };
        QueueingAnalysis analysis = Tree.AnalyzeQueueing(new() { Buffer = null }, workload);
        Assert.Equal(Parse("28/9"), analysis.Delay.Exact);
        Assert.Equal(Parse("16/9"), analysis.Waiting.Exact);
        Assert.Equal(Parse("2/5"), analysis.Loss.Exact);
    }

    // The fork's own delay is from its whole chain, solved by a separate program.
    [Theory]
    [InlineData("i:a a:b a:b b:o", "The results are those of the system", 1 / 0.91 + 2.5, 1 / 0.91 + 2.5)]
    [InlineData("i:a a:b a:c b:o c:o", "Throughput, loss and utilizations are", 1 / 0.91 + 1 / 0.7, 2.434)]
    public void JacksonIsExactUnlessAQueueForks(string channels, string note, double jackson, double system)
    {
        var sampled = new SolveOptions
        {
            Method = Method.Simulate,
            Sampling = new() { Error = 0.005 },
        };
        QueueingAnalysis model = Wired(channels).AnalyzeQueueing(new() { Buffer = null }, At("0.6"));
        QueueingAnalysis simulated = Wired(channels).AnalyzeQueueing(new() { Buffer = null }, At("0.6"), sampled);
        Assert.StartsWith(note, model.Notes[0]);
        Near.Relative(jackson, model.Delay.Value);
        Near.Relative(system, simulated.Delay.Value, 0.01);
    }

    [Fact]
    public void UnlimitedQueuesHaveClosedFormsAndTheirConditions()
    {
        Workload workload = At("x") with { Destinations = Destinations.From(hotSpot: Expr.Symbol("h")) };
        var switches = new QueueingSwitches { Buffer = null, ServiceRate = Expr.Symbol("m") };
        QueueingAnalysis analysis = Network.Family("crossbar:2").AnalyzeQueueing(switches, workload);

        // h/(m - 2 h x) + (1 - h)/(m - 2 (1 - h) x)
        Expr delay = analysis.Delay.Exact.Substitute("h", Parse("1/4")).Substitute("x", 1).Substitute("m", 2);
        Assert.Equal(Parse("5/3"), delay);
        Assert.Contains(analysis.Notes, note => note.StartsWith("The closed forms hold for", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("--method exact")]
    [InlineData("--method float")]
    [InlineData("--method simulate")]
    [InlineData("--service fixed")]
    [InlineData("--when-full block")]
    public void AnOverloadedQueueIsNamed(string option)
    {
        string output = Tool.Run($"queueing omega:8 --buffer inf --arrival-rate 1/4 --hot-spot 1/2 {option}").Output;
        Assert.Contains("the queue s3_0:o0 must be offered a rate under 1, and its traffic comes to 1", output);
    }

    [Fact]
    public void SymbolsDoNotHideAnOverload()
    {
        Workload workload = At("1") with { Destinations = Destinations.From(hotSpot: Expr.Symbol("h")) };
        Assert.Throws<UnstableException>(() => Analyze("omega:8", null, workload));
        Assert.Throws<UnstableException>(() =>
            Analyze("omega:4", null, At("1") with { SourceLoads = Loads(("i0", "x")) })
        );
    }

    [Theory]
    [InlineData("--service fixed", "no model covers fixed service times")]
    [InlineData("--when-full block", "no model covers queues that block")]
    public void WhatNoModelCoversIsSimulated(string option, string reason)
    {
        string line = $"queueing omega:4 --buffer 2 --arrival-rate 1/2 {option}";
        Assert.Contains(reason, Tool.Run($"{line} --method float").Errors);
        Assert.Contains(reason, Tool.Run($"{line} --error 5%").Output);
    }

    [Fact]
    public void SeveralPathsTakeFlowsAndSaySo()
    {
        QueueingAnalysis refined = Analyze("paired:8", 2, At("1/2"));
        var flows = new QueueingSwitches { Buffer = 2, Variant = QueueingVariant.Conserving };
        Assert.Equal(Network.Family("paired:8").AnalyzeQueueing(flows, At("1/2")).Loss, refined.Loss);
        Assert.StartsWith("Flows through M/M/d/K queues were used", refined.Notes[0]);
    }

    [Fact]
    public void ACapIsStatedAndLiesBetweenTheModels()
    {
        QueueingAnalysis whole = Analyze("omega:16", 8, At("1"), Floats);
        QueueingAnalysis capped = Analyze("omega:16", 8, At("1"), Floats with { Budget = new() { Operations = 5e6 } });
        var flows = new QueueingSwitches { Buffer = 8, Variant = QueueingVariant.Conserving };
        QueueingAnalysis poisson = Network.Family("omega:16").AnalyzeQueueing(flows, At("1"), Floats);
        Assert.Contains(capped.Notes, note => note.StartsWith("Each link's chain stops", StringComparison.Ordinal));
        Assert.InRange(capped.Loss.Value.Value, whole.Loss.Value.Value, poisson.Loss.Value.Value);
        Near.Relative(16 * (1 - capped.Loss.Value.Value), capped.Throughput.Value);
    }

    [Theory]
    [InlineData("1e-40")]
    [InlineData("1")]
    [InlineData("1e40")]
    [InlineData("1e150")]
    public void FloatsKeepTheirDigitsAtAnyRate(string rate)
    {
        QueueingAnalysis exact = Analyze("omega:4", 2, At(rate), Exactly);
        QueueingAnalysis floats = Analyze("omega:4", 2, At(rate), Floats);
        Near.Relative(exact.Loss.Value.Value, floats.Loss.Value);
        Near.Relative(exact.Waiting.Value.Value, floats.Waiting.Value);
        Near.Relative(exact.Throughput.Value.Value, floats.Throughput.Value);
    }

    [Fact]
    public void AtLoadZeroAPacketIsAlone()
    {
        QueueingAnalysis analysis = Analyze("omega:8", 2, At("0") with { Failed = ["s2_1"] });
        Assert.Equal(
            [3, 0, 0, Parse("1/4")],
            new[] { analysis.Delay, analysis.Waiting, analysis.Throughput, analysis.Loss }.Select(one => one.Exact)
        );
    }

    [ExternalFact("octave-cli")]
    public void OctaveAgrees()
    {
        // One queue of three servers with 6 places at three rates; then the tree, where c has two channels to o0.
        const string Script =
            "pkg load queueing; for a = [0.5 6 40] [U, R, Q, X] = qsmmmk(a, 2, 3, 6); printf('%.17g\\n', R, X); end; "
            + "[U, R, Q, X] = qnos(2.5, [1 1 1] / 2, [0.4 0.6 1], [1 1 2]); printf('%.17g\\n', sum(Q) / 2.5, Q(3));";
        string[] theirs = Tool.Start("octave-cli", ["--no-init-file", "--eval", Script]).Output.Split('\n');
        List<double?> ours = [];
        foreach (string rate in new[] { "0.5", "6", "40" })
        {
            var switches = new QueueingSwitches { Buffer = 2, ServiceRate = 2 };
            QueueingAnalysis one = Wired("i:a a:o a:o a:o").AnalyzeQueueing(switches, At(rate), Floats);
            ours.AddRange(one.Delay.Value, one.Throughput.Value);
        }

        QueueingAnalysis open = Wired("i0:a i1:b a:c b:c c:o c:o")
            .AnalyzeQueueing(
                new() { Buffer = null, ServiceRate = 2 },
                At("1") with
                {
                    SourceLoads = Loads(("i1", "3/2")),
                }
            );
        ours.AddRange(open.Delay.Value, open.Queues[2].MeanQueue.Value);
        Assert.All(ours, (value, i) =>
            Near.Relative(double.Parse(theirs[i], CultureInfo.InvariantCulture), value, 1e-10)
        );
    }

    private static (Network Network, Workload Workload) Case(string name)
    {
        Network omega = Network.Family("omega:4");
        Workload uneven = At("1/2") with { SourceLoads = Loads(("i0", "2"), ("i1", "1/3")) };
        return name switch
        {
            "hot spot" => (omega, At("3/4") with { Destinations = Destinations.From(hotSpot: Fraction.Of(1, 2)) }),
            "pattern" => (omega, uneven with { Destinations = Destinations.From(pattern: TrafficPattern.BitReversal) }),
            "faults" => (omega, uneven with { Failed = ["s1_0:s2_1", "s2_0:o1", "i3"] }),
            "matrix" => (omega, WithRates([1, 2, 0, 1], [0, 1, 1, 0], [0, 0, 0, 0], [1, 0, 0, 3])),
            "uneven tree" => (Tree, uneven),
            _ => (Tree, WithRates([1, 0, 1], [0, Fraction.Of(1, 2), 0], [2, 0, 0])),
        };
    }

    private static Network Wired(string channels) =>
        Network.FromChannels(channels.Split(' ').Select(pair => (pair.Split(':')[0], pair.Split(':')[1])));

    private static Workload WithRates(params Fraction[][] rows) =>
        new() { Destinations = Destinations.From(rates: TrafficMatrix.FromRows(rows)) };

    private static Dictionary<string, Expr> Loads(params (string Source, string Rate)[] loads) =>
        loads.ToDictionary(load => load.Source, load => Parse(load.Rate));

    private static Expr Parse(string text) => text == "x" ? Expr.Symbol(text) : Fraction.Parse(text);

    private static Workload At(string rate) => new() { Load = Parse(rate) };

    private static QueueingAnalysis Analyze(
        string network,
        int? buffer,
        Workload workload,
        SolveOptions options = null
    ) => Network.Family(network).AnalyzeQueueing(new() { Buffer = buffer }, workload, options);
}
