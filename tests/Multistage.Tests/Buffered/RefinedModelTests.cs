using CsCheck;
using Multistage.Buffered;
using Multistage.Networks;
using Multistage.Unbuffered;
using Multistage.Workloads;

namespace Multistage.Tests.Buffered;

public class RefinedModelTests
{
    private static readonly SolveOptions Floats = new() { Method = Method.Float };
    private static readonly SolveOptions Chain = new() { Method = Method.Chain };
    private static readonly SolveOptions Exactly = new()
    {
        Method = Method.Exact,
        Budget = new() { Operations = 1e13 },
    };

    [Theory]
    [InlineData("3/5", "2688388579198379379/4708226605555520000")]
    [InlineData("1", "115163/143872")]
    public void TwoStagesAreExact(string load, string throughput)
    {
        BufferedAnalysis numbers = Analyze("omega:4", 2, load);
        Assert.Equal(Method.Exact, numbers.Method);
        Assert.Equal(Parse(throughput), numbers.Throughput.Exact);
        Assert.StartsWith("Throughput, loss and queues are those of the system.", Assert.Single(numbers.Notes));

        Expr form = Analyze("omega:4", 2, "p").Throughput.Exact;
        Assert.Equal(Parse(throughput), form.Substitute("p", Parse(load)));
    }

    // Simulated values, each from a separate program.
    [Theory]
    [InlineData("omega:64", 8, "0.5", 6.1834e-6, 7.7176)]
    [InlineData("omega:64", 4, "0.3", 7.9336e-5, 6.701)]
    [InlineData("omega:64", 16, "0.9", 0.0042431, 21.693)]
    [InlineData("omega:64,radix=4", 8, "0.8", 0.010046, 7.3373)]
    [InlineData("omega:16", 4, "0.8", 0.0478245, 7.23748)]
    public void ManyStagesAreCloseToTheSystem(string network, int buffer, string load, double loss, double transitTime)
    {
        BufferedAnalysis analysis = Analyze(network, buffer, load);
        Assert.Equal(Method.Float, analysis.Method);
        Near.Relative(loss, analysis.Loss.Value, 0.1);
        Near.Relative(transitTime, analysis.TransitTime.Value, 0.01);
    }

    [Theory]
    [InlineData("omega:4", 4, 32, 0.0223114, 3.04275)]
    [InlineData("omega:16", 4, 8, 0.00954101, 5.43091)]
    [InlineData("omega:64", 4, 32, 0.0263698, 8.23617)]
    [InlineData("omega:64", 8, 100, 0.00874628, 9.25624)]
    public void BurstsAreFollowedThroughTheStages(string network, int buffer, int burst, double loss, double time)
    {
        BufferedAnalysis analysis = Analyze(network, new() { Buffer = buffer, Burst = burst }, At("0.5"), Floats);
        Near.Relative(loss, analysis.Loss.Value, 0.04);
        Near.Relative(time, analysis.TransitTime.Value, 0.01);
    }

    // The simulated loss to two digits, and each model's error in percent.
    [Theory]
    [InlineData("omega:16", 8, "0.8", 4.5e-3, -66, -1)]
    [InlineData("omega:64", 8, "0.7", 1.0e-3, -88, -6)]
    [InlineData("omega:64", 8, "0.5", 6.2e-6, -98, -7)]
    [InlineData("omega:64", 16, "0.9", 4.2e-3, -75, -3)]
    [InlineData("omega:64,radix=4", 4, "0.7", 3.7e-2, -14, 0)]
    public void BothModelsHaveTheirKnownErrors(
        string name,
        int buffer,
        string load,
        double loss,
        int published,
        int refined
    )
    {
        Assert.InRange(Error(BufferedVariant.Published), published - 2, published + 2);
        Assert.InRange(Error(BufferedVariant.Refined), refined - 4, refined + 4);

        double Error(BufferedVariant variant) =>
            100
            * (
                (Analyze(name, new() { Buffer = buffer, Variant = variant }, At(load), Floats).Loss.Value.Value / loss)
                - 1
            );
    }

    [Theory]
    [InlineData(2, 0.32)]
    [InlineData(5, 0.75)]
    public void ACapHasItsKnownCost(int lengths, double share)
    {
        var layout = new ModelLayout(QueuePlan.OfDelta(2, 6, Parse("0.9")), 16, new(lengths, 1));
        Near.Relative(share * 0.0042431, FloatModel.Solve(layout, Floats).Loss.Value, 0.02);
    }

    [Fact]
    public void ACapIsNotedAndAPoorOneLeftToTheSimulator()
    {
        SolveOptions tight = new() { Budget = new() { Operations = 2e6 } };
        BufferedAnalysis capped = Analyze("omega:64", 16, "0.9", tight with { Method = Method.Float });
        Assert.Contains(capped.Notes, note => note.StartsWith("Each link's chain stops at", StringComparison.Ordinal));

        var system = new ClockedSystem(Network.Family("omega:64"), new() { Buffer = 16 }, At("0.9"), seed: 1);
        var models = new Problem<BufferedAnalysis>(tight, QueueModels.Ways(system, tight));
        Assert.Contains("which is too few", Assert.ThrowsAny<LimitException>(models.Solve).Message);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(3)]
    public void TwoUnevenStagesAreTheSystemsOwnChain(int? burst)
    {
        var switches = new BufferedSwitches { Buffer = 2, Burst = burst is { } cycles ? (Expr)cycles : null };
        Workload workload = At("1/2") with
        {
            SourceLoads = new Dictionary<string, Expr> { ["a"] = Parse("2/3") },
            Destinations = Destinations.From(hotSpot: Parse("1/4")),
        };
        Network network = Network.FromChannels([
            ("a", "s"),
            ("b", "s"),
            ("s", "t"),
            ("s", "x"),
            ("c", "r"),
            ("r", "t"),
            ("t", "y"),
        ]);
        BufferedAnalysis model = network.AnalyzeBuffered(switches, workload, Exactly);
        BufferedAnalysis system = network.AnalyzeBuffered(switches, workload, Chain);
        Assert.Equal(system.Throughput, model.Throughput);
        Assert.Equal(system.Loss, model.Loss);
        Assert.Equal(system.Queues, model.Queues);
        Assert.Equal(system.Stages, model.Stages);
        Near.Relative(system.TransitTime.Value.Value, model.TransitTime.Value, 0.02);
    }

    [Fact]
    public void FloatsAgreeWithFractionsAndPacketsAreConserved()
    {
        Gen<Expr> chance = Gen.OneOfConst("0", "1", "1/2", "2/3", "1/1000").Select(Parse);
        Gen<string[]> failed = Gen.OneOfConst<string[]>([], [], ["i1"], ["s1_1"], ["s2_0"], ["s1_0:s2_1"], ["o2"]);
        Gen.Select(Gen.Int[1, 3], chance.Array[4], chance, failed, Gen.Bool)
            .Holds(60, drawn =>
            {
                (int buffer, Expr[] loads, Expr hotSpot, string[] parts, bool inBursts) = drawn;
                bool bursts = inBursts && buffer == 1 && !loads.Contains(1);
                var switches = new BufferedSwitches
                {
                    Buffer = bursts ? 1 : Math.Max(2, buffer),
                    Burst = bursts ? (Expr)2 : null,
                };
                var workload = new Workload
                {
                    SourceLoads = loads.Index().ToDictionary(load => $"i{load.Index}", load => load.Item),
                    Destinations = Destinations.From(hotSpot),
                    Failed = parts,
                };
                BufferedAnalysis exact;
                try
                {
                    exact = Analyze("omega:4", switches, workload, Exactly);
                }
                catch (InputException error) when (error.Message.Contains("no path for any packet"))
                {
                    Assert.Throws<InputException>(() => Analyze("omega:4", switches, workload, Chain));
                    return;
                }

                BufferedAnalysis floats = Analyze("omega:4", switches, workload, Floats);
                Assert.All(BufferedModelTests.All(exact).Zip(BufferedModelTests.All(floats)), pair =>
                    Near.Relative(pair.First.Value.Value, pair.Second.Value)
                );
                Assert.Equal(Sum.Of(loads) * (1 - exact.Loss.Exact), exact.Bandwidth.Exact);
                Assert.All(exact.Stages, stage => Assert.Equal(1, Sum.Of(stage.Pmf.Select(entry => entry.Exact))));
            });
    }

    [Theory]
    [InlineData("omega:8", 2, "1e-12")]
    [InlineData("omega:4", 4, "1e-12")]
    [InlineData("omega:8", 3, "1")]
    [InlineData("omega:9,radix=3", 3, "0.9")]
    public void FloatsKeepTheDigitsOfRareStates(string network, int buffer, string load)
    {
        IEnumerable<Quantity> exact = BufferedModelTests.All(Analyze(network, buffer, load, Exactly));
        IEnumerable<Quantity> floats = BufferedModelTests.All(Analyze(network, buffer, load, Floats));
        Assert.All(exact.Zip(floats), pair => Near.Relative(pair.First.Value.Value, pair.Second.Value));
    }

    [Fact]
    public void ALossBelowFloatsIsNoted()
    {
        BufferedAnalysis analysis = Analyze("omega:16", 16, "1e-12");
        Assert.Equal(0, analysis.Loss.Value);
        Near.Relative(4, analysis.TransitTime.Value);
        Assert.Contains(analysis.Notes, note => note.Contains("is shown as 0", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("0.9", "0.3")]
    [InlineData("1", "0.999999")]
    [InlineData("1", "1")]
    public void OverloadedQueuesFillAndLoseTheirSurplus(string load, string hotSpot)
    {
        Workload workload = At(load) with { Destinations = Destinations.From(Parse(hotSpot)) };
        BufferedAnalysis analysis = Analyze("omega:16", new() { Buffer = 12 }, workload, Floats);
        double offered = 16 * Parse(load).ToDouble();
        Near.Relative(offered * (1 - analysis.Loss.Value.Value), analysis.Bandwidth.Value, 1e-11);
        Near.Relative(offered * analysis.Loss.Value.Value, analysis.Queues.Sum(queue => queue.Lost.Value), 1e-11);
        Assert.InRange(analysis.Queues.Max(queue => queue.MeanQueue.Value.Value), 10, 12 + 1e-9);
    }

    [Fact]
    public void ALongOverloadedQueueStaysInRange()
    {
        Workload workload = At("0.9") with { Destinations = Destinations.From(Parse("1/2")) };
        BufferedAnalysis analysis = Analyze("crossbar:8", new() { Buffer = 5000 }, workload, Floats);

        // The hot sink is offered 3.6 packets a cycle, of 7.2.
        Near.Relative(2.6 / 7.2, analysis.Loss.Value);
    }

    [Fact]
    public void AtNoLoadALonePacketCounts()
    {
        BufferedAnalysis analysis = Analyze("omega:16", new() { Buffer = null }, At("0") with { Failed = ["s2_1"] });
        Assert.Equal(0, analysis.Throughput.Exact);
        Assert.Equal(Parse("1/8"), analysis.Loss.Exact);
        Assert.Equal(4, analysis.TransitTime.Exact);
        Assert.All(analysis.Stages, stage => Assert.Equal(1, stage.Pmf[0].Exact));
    }

    [Fact]
    public void OnePlaceIsTheUnbufferedModel()
    {
        Network network = Network.Family("omega:16");
        Workload workload = At("3/4") with { Destinations = Destinations.From(Parse("1/5")), Failed = ["s2_3"] };
        var system = new ClockedSystem(network, new() { Buffer = 1 }, workload, seed: 1);
        BufferedAnalysis analysis = new Problem<BufferedAnalysis>(Exactly, QueueModels.Ways(system, Exactly)).Solve();
        Assert.Equal(
            network
                .Analyze(
                    new Conditions
                    {
                        Load = workload.Load,
                        HotSpot = Parse("1/5"),
                        Failed = workload.Failed,
                    }
                )
                .Blocking,
            analysis.Loss
        );
        Assert.Equal(4, analysis.TransitTime.Exact);
        Assert.Empty(analysis.Notes);
    }

    [Fact]
    public void AnUnlimitedBufferIsALongOne()
    {
        BufferedAnalysis unlimited = Analyze("omega:8", null, "0.5");
        Assert.Equal(0, unlimited.Loss.Value);
        Near.Relative(0.5, unlimited.Throughput.Value);
        Near.Relative(0.625, unlimited.Stages[0].MeanQueue.Value);
        Near.Relative(Analyze("omega:8", 16, "0.5").TransitTime.Value.Value, unlimited.TransitTime.Value, 1e-4);
        Assert.Equal(OutputQueue.ListedOfUnlimited, unlimited.Stages[2].Pmf.Count);
    }

    [Theory]
    [InlineData(2, 3, 2, "3/5")]
    [InlineData(3, 2, 3, "1")]
    [InlineData(2, 4, null, "4/5")]
    [InlineData(2, 6, 2, "p")]
    public void ThePublishedVariantIsThePapersModel(int radix, int stages, int? buffer, string load)
    {
        var paper = new BufferedNetwork
        {
            Radix = radix,
            Stages = stages,
            Buffer = buffer,
            Load = Parse(load),
        };
        var switches = new BufferedSwitches { Buffer = buffer, Variant = BufferedVariant.Published };
        BufferedAnalysis analysis = Analyze(
            $"omega:{Math.Pow(radix, stages)},radix={radix}",
            switches,
            At(load),
            Exactly
        );
        BufferedAnalysis expected = paper.Analyze(Exactly);
        Assert.Equal(BufferedModelTests.All(expected), BufferedModelTests.All(analysis));
        Assert.Equal(expected.Bandwidth, analysis.Bandwidth);
        Assert.Contains(ChainReport.IndependentCycles, analysis.Notes);
    }

    [Fact]
    public void WhatIsNotCoveredIsNamed()
    {
        BufferedSwitches plain = new() { Buffer = 2 };
        Workload pattern = At("1/2") with { Destinations = Destinations.From(pattern: TrafficPattern.BitReversal) };
        Refused("several paths", "paired:8", plain, At("1/2"));
        Refused("input queues", "omega:4", plain with { Queues = QueueSide.Input }, At("1/2"));
        Refused("queues that block", "omega:4", plain with { WhenFull = WhenFull.Block }, At("1/2"));
        Refused("trains", "omega:4", plain with { Burst = 4, Trains = true }, At("1/2"));
        Refused("every second cycle", "omega:4", plain with { Burst = 1 }, At("1/2"));
        Refused("cover bursts", "omega:4", plain with { Burst = 4, Variant = BufferedVariant.Published }, At("1/2"));
        Refused("depend on the source", "omega:4", plain, pattern);

        static void Refused(string obstacle, string network, BufferedSwitches switches, Workload workload) =>
            Assert.Contains(
                obstacle,
                Assert.Throws<InputException>(() => Analyze(network, switches, workload, Floats)).Message
            );
    }

    [Fact]
    public void SmallChangesThatGrowAreSummed()
    {
        // Each rise changes under 1% here. The simulated loss is 0.00260, within 5%.
        SolveOptions tight = new() { Budget = new() { Operations = 1e9 } };
        QueuePlan plan = QueuePlan.OfDelta(radix: 2, stages: 3, load: 1);
        FloatModel model = FloatModel.Refined(plan, 200, tight with { Method = Method.Float });
        Assert.InRange(model.LossTrend.Missing, 1 - (model.Solution.Loss.Value / 0.0026), 0.3);
        Assert.Contains("whole chains may at worst change the loss", Assert.Single(ModelNotes.OfCap(model)));
    }

    [Fact]
    public void AutoLeavesOutARunThatWouldStayPoor()
    {
        const double Operations = 2e9;
        var budget = new Budget { Operations = Operations };
        QueuePlan plan = QueuePlan.OfDelta(radix: 2, stages: 6, Parse("0.95"));
        FloatModel model = FloatModel.Refined(plan, 64, new() { Budget = budget });
        Assert.True(model.IsPoor);
        Assert.InRange(ModelPrice.InFloats(model.Solution.Layout).Operations, 0, Operations / 5);
    }

    [Theory]
    [InlineData(Method.Exact)]
    [InlineData(Method.Float)]
    public void WhereNothingArrivesThereIsNoTransitTime(Method method)
    {
        Workload workload = At("1/2") with { Failed = ["s2_0", "s2_1"] };
        InputException error = Assert.Throws<InputException>(() =>
            Analyze("omega:4", new() { Buffer = 2 }, workload, new() { Method = method })
        );
        Assert.Contains("no path for any packet", error.Message);
    }

    [Fact]
    public void ARefusalSuggestsOnlyMethodsThatApply()
    {
        Assert.EndsWith(
            "Use `Method.Simulate`",
            Refusal(new() { Buffer = 2, Trace = new(_ => [new(0, 0, 0)]) }, new())
        );
        Assert.EndsWith("Use `Method.Simulate`", Refusal(new() { Buffer = null, Queues = QueueSide.Input }, At("0.1")));
        Assert.DoesNotContain("Simulate", Refusal(new() { Buffer = 2, Queues = QueueSide.Input }, At("p")));

        static string Refusal(BufferedSwitches switches, Workload workload) =>
            Assert.Throws<InputException>(() => Analyze("omega:4", switches, workload, Exactly)).Message.TrimEnd('.');
    }

    [Fact]
    public void ThePapersAnswerNotesTheRefinedOne()
    {
        var paper = new BufferedNetwork
        {
            Stages = 6,
            Buffer = 8,
            Load = Parse("0.5"),
        };
        Assert.Contains(paper.Analyze().Notes, note =>
            note.EndsWith("e-6 in place of 1.39e-7.", StringComparison.Ordinal)
        );
        Assert.Contains("needs a buffer of 17", Tool.Run("buffered --stages 6 --load 0.8 --max-loss 1e-4").Output);
        Assert.DoesNotContain("refined", Tool.Run("buffered --stages 6 --buffer 8 --load 0.01..1:0.01").Output);
    }

    [Theory]
    [InlineData("DOTNET_EnableAVX2")]
    [InlineData("DOTNET_EnableHWIntrinsic")]
    public void NoDigitDependsOnTheProcessor(string feature)
    {
        const string Line = "buffered omega:16 --buffer 5 --load 0.7 --hot-spot 0.1 --method float --format json";
        Printed expected = Tool.Run(Line);
        Assert.Equal(0, expected.Status);
        Assert.Equal(expected, Tool.Spawn(Line, (feature, "0")));
    }

    private static Expr Parse(string text) => text == "p" ? Expr.Symbol(text) : Fraction.Parse(text);

    private static Workload At(string load) => new() { Load = Parse(load) };

    private static BufferedAnalysis Analyze(string network, int? buffer, string load, SolveOptions options = null) =>
        Analyze(network, new BufferedSwitches { Buffer = buffer }, At(load), options);

    private static BufferedAnalysis Analyze(
        string network,
        BufferedSwitches switches,
        Workload workload,
        SolveOptions options = null
    ) => Network.Family(network).AnalyzeBuffered(switches, workload, options);
}
