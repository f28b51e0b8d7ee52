using System.Text.Json;
using Multistage.Networks;
using Multistage.Unbuffered;
using Multistage.Workloads;

namespace Multistage.Tests.Unbuffered;

public class FoldedTests
{
    private static readonly SolveOptions Exactly = new() { Method = Method.Exact };
    private static readonly SolveOptions ByChain = new() { Method = Method.Chain };
    private static readonly SolveOptions Briefly = new()
    {
        Sampling = new() { Cycles = 10_000, Confidence = 0.99 },
        Threads = 1,
    };

    private static readonly Lazy<Case[]> Cases = new(() =>
        [
            .. Enumerable.Range(0, 60).Select(seed => new Case(Drawn(seed), seed)),
            .. WithChoices().Take(6),
            .. Enumerable.Range(0, 6).Select(seed => new Case(WithPartShares(seed), seed)),
            .. Enumerable.Range(0, 20).Select(seed => new Case(RoutedSample.Rerouted(Samples.Random(seed)), seed)),
        ]
    );

    [Fact]
    public void ReferenceValuesAreMet()
    {
        JsonElement reference = JsonDocument
            .Parse(File.ReadAllText(Repository.File("tests/data/reference/folded.json")))
            .RootElement;
        foreach (JsonElement entry in reference.GetProperty("exact").EnumerateArray())
        {
            Assert.Equal(entry.GetProperty("success").GetString(), Tool.Json(Command(entry))[0].Exact("success"));
        }

        foreach (JsonElement entry in reference.GetProperty("simulated").EnumerateArray())
        {
            if (entry.TryGetProperty("success", out JsonElement success))
            {
                Assert.Equal(
                    success[0].GetDouble(),
                    Tool.Json(Command(entry))[0].Value("success"),
                    2 * success[1].GetDouble()
                );
            }
        }

        static string Command(JsonElement entry) => entry.GetProperty("command").GetString();
    }

    [Fact]
    public void ExactSolversEqualTheEnumeration()
    {
        Case[] solvable = Array.FindAll(Cases.Value, one => !one.Scenario.Network.HasChoices);
        Assert.Contains(solvable, one => one.Scenario.Network is { IsFolded: true, IsRerouted: true });
        Assert.Contains(solvable, one => !one.Scenario.Network.HasWholeShares);
        Assert.All(solvable, one =>
        {
            Analysis analysis = one.Network.Analyze(one.Conditions, Exactly);
            Assert.Equal(one.Success, Number(analysis.Success));
            Assert.All(analysis.Sinks, sink => Assert.Equal(one.Taken(sink.Name), sink.Pmf.Select(Number)));
            Assert.Equal(one.Joint, Joint(one, Exactly)?.Select(Number) ?? one.Joint);
        });
    }

    [Fact]
    public void SmallLossesAreSummedInFloats() =>
        Assert.All(Cases.Value.Where(one => !one.Scenario.Network.HasChoices).Take(40), one =>
        {
            Conditions light = one.Conditions with
            {
                SourceLoads = new Dictionary<string, Expr>(),
                Load = Fraction.Of(1, 1 << 30),
            };
            double blocking = Number(one.Network.Analyze(light, Exactly).Blocking).ToDouble();
            Analysis inFloats = one.Network.Analyze(light, new() { Method = Method.Float });
            Assert.Equal(blocking, inFloats.Blocking.Value.Value, blocking * 1e-9);
        });

    [Theory]
    [InlineData(Method.Simulate)]
    [InlineData(Method.Stratified)]
    [InlineData(Method.Hybrid)]
    public void EstimatesAgreeWithTheEnumeration(Method method)
    {
        Assert.Contains(Cases.Value, one => one.Scenario.Network is { IsFolded: true, HasChoices: true });
        Assert.Contains(Cases.Value, one => one.Scenario.Network is { IsFolded: false, HasChoices: true });
        Assert.All(Cases.Value.Where(one => method != Method.Hybrid || one.HasHybrid), one =>
        {
            var options = new SolveOptions
            {
                Method = method,
                Sampling = new() { Cycles = 1 << 13 },
                Threads = 1,
            };
            int? exactStages = method == Method.Hybrid ? 1 + (one.Seed % one.Network.Stages) : null;
            Analysis analysis = one.Network.Analyze(one.Conditions, options with { ExactStages = exactStages });
            AssertNear(one.Success, analysis.Success);
            Assert.All(analysis.Sinks, sink => AssertNear(one.Taken(sink.Name), sink.Pmf));
            if (method != Method.Hybrid || one.Watched.All(name => !one.Network.Sources.Contains(name.Split(':')[0])))
            {
                AssertNear(one.Joint, Joint(one, options));
            }
        });
    }

    [Fact]
    public void TheAddressSimulatorAgreesWhereCountsWouldDo() =>
        Assert.All(Cases.Value.Where(one => one.Scenario.OwnDestinations is null), one =>
        {
            var experiment = new Experiment(
                one.Scenario,
                Observation.Direct(one.Scenario, channels: null),
                addresses: true
            );
            Tally tally = experiment.Run(senders: null, 0, 1 << 13, new() { Threads = 1 });
            Assert.Equal(one.Success.ToDouble(), 1 - (tally.Lost / tally.Offered), 5 * Math.Sqrt(0.25 / tally.Offered));
        });

    [Fact]
    public void ChannelUseIsEachChannelsChance() => Assert.All(Cases.Value.Take(40), one =>
        {
            var use = ChannelUse.Of(one.Scenario, new());
            double busy = one.Joint.Where((_, pattern) => pattern % 2 == 1).Total().ToDouble();
            int channel = PartNames.Channel(one.Network, one.Watched[0], "channels");
            Assert.Equal(busy, use.Busy[channel], use.Method == Method.Float ? 1e-12 : 0.02);
        });

    [Fact]
    public void OverlappingDirectionsAreSimulatedWithANote()
    {
        Case one = Cases.Value.First(one => one.Scenario.Network.HasChoices);
        Analysis analysis = one.Network.Analyze(one.Conditions);
        Assert.Contains("directions that overlap", analysis.Notes[0]);
        Assert.ThrowsAny<LimitException>(() => one.Network.Analyze(one.Conditions, Exactly));
    }

    [Theory]
    [InlineData("fattree:8,radix=2", "s2_1:s1_0", false)]
    [InlineData("fattree:8,radix=2", "s3_1", false)]
    [InlineData("leaf-spine:6,leaves=3,spines=3", "s2_1", true)]
    [InlineData("leaf-spine:9,leaves=3,spines=1", "h4", false)]
    [InlineData("paired:8", "i0", true)]
    public void CountsEqualAddressesInLargerNetworks(string family, string failed, bool reroute)
    {
        var network = Network.Family(family);
        Fraction[] weights = [.. network.Sinks.Select((_, sink) => (Fraction)(1 + (sink % 3)))];
        var shared = new Conditions
        {
            Load = Fraction.Of(2, 3),
            Failed = [failed],
            Reroute = reroute,
        };
        Conditions byWeight = shared with
        {
            Traffic = network.Sinks.Zip(weights, (sink, weight) => (sink, (Expr)weight)).ToDictionary(),
        };
        Conditions byRow = shared with { Matrix = TrafficMatrix.FromRows(network.Sources.Select(_ => weights)) };
        var inFloats = new SolveOptions { Method = Method.Float };
        Assert.All(network.Analyze(byRow, inFloats).Sinks.Zip(network.Analyze(byWeight, inFloats).Sinks), pair =>
            Assert.Equal(pair.First.Mean.Value.Value, pair.Second.Mean.Value.Value, 1e-12)
        );
    }

    [Fact]
    public void ClosedFormsHaveTheValuesOfTheirNumbers() =>
        Assert.All(Cases.Value.Where(one => one.Scenario.OwnDestinations is null).Skip(1).Take(8), one =>
        {
            Dictionary<string, Expr> loads = new(one.Conditions.SourceLoads)
            {
                [one.Network.Sources[0]] = Expr.Symbol("p"),
            };
            Dictionary<string, Expr> weights = new(one.Conditions.Traffic)
            {
                [one.Network.Sinks[1]] = Expr.Symbol("w"),
            };
            Expr form = one
                .Network.Analyze(one.Conditions with { SourceLoads = loads, Traffic = weights })
                .Success.ToExpr();
            Expr value = form.Substitute("p", one.Scenario.Loads[0]).Substitute("w", one.Scenario.Weights[1]);
            Assert.Equal(one.Success, value.AsFraction);
        });

    // A message that is alone in the network loses no contest, so its success is that of each source by itself.
    [Fact]
    public void AtLoadZeroOnlyFaultsLoseMessages() => Assert.All(Cases.Value.Where(one => one.Network.IsFolded), one =>
        {
            Conditions idle = one.Conditions with { SourceLoads = new Dictionary<string, Expr>(), Load = 0 };
            Fraction expected =
                one.Network.Sources.Select(source => SuccessAlone(one.Sample, source)).Total()
                / one.Network.Sources.Count;
            Assert.Equal(expected.ToDouble(), one.Network.Analyze(idle).Success.Value.Value, 1e-12);
        });

    // At load 1, sources with one sink each ask for the same in every cycle, whether or not they keep their messages.
    [Fact]
    public void RetriesOfFixedRequestsEqualTheEnumeration()
    {
        List<Network> compared = [];
        foreach (RoutedSample sample in Cases.Value.Skip(30).Select(one => one.Sample.Saturated(one.Seed)))
        {
            var enumeration = new RouteEnumeration(sample);
            if (sample.Loads.Keys.Any(source => SuccessAlone(sample, source).IsZero))
            {
                InputException error = Assert.Throws<InputException>(() =>
                    sample.Network.AnalyzeWithRetries(sample.Conditions)
                );
                Assert.Contains("retry for ever", error.Message);
                continue;
            }

            Fraction success = enumeration.Success(enumeration.Ends([]));
            Assert.Equal(success, Number(sample.Network.AnalyzeWithRetries(sample.Conditions, ByChain).Success));
            Fraction attempts =
                sample.Loads.Keys.Select(source => 1 / SuccessAlone(sample, source)).Total() / sample.Loads.Count;
            Conditions idle = sample.Conditions with { SourceLoads = new Dictionary<string, Expr>(), Load = 0 };
            Assert.Equal(attempts, Number(sample.Network.AnalyzeWithRetries(idle).Attempts));
            AssertNear(success, sample.Network.AnalyzeWithRetries(sample.Conditions, Briefly).Success);
            compared.Add(new Scenario(sample.Network, sample.Conditions).Network);
        }

        Assert.Contains(compared, network => network is { IsFolded: true, HasChoices: true });
        Assert.Contains(compared, network => network is { IsFolded: false, HasChoices: true });
    }

    [Theory]
    [InlineData("leaf-spine:3,leaves=3,spines=2", "s1_0~s2_0", false)]
    [InlineData("leaf-spine:3,leaves=3,spines=2", "s1_0~s2_0", true)]
    [InlineData("leaf-spine:4,leaves=2,spines=2", "s2_0", true)]
    public void TheRetryChainAndSimulatorAgree(string family, string failed, bool reroute)
    {
        var network = Network.Family(family);
        Dictionary<string, Expr> loads = new()
        {
            ["h0"] = Fraction.Of(1, 2),
            ["h1"] = Fraction.Of(2, 3),
            ["h2"] = 1,
        };
        var conditions = new Conditions
        {
            Load = 0,
            SourceLoads = loads,
            Failed = [failed],
            Reroute = reroute,
        };
        Fraction success = Number(network.AnalyzeWithRetries(conditions, ByChain).Success);
        AssertNear(success, network.AnalyzeWithRetries(conditions, Briefly).Success);
    }

    [Fact]
    public void TheLargestLoadMeetsItsBlocking()
    {
        var network = Network.Family("fattree:8,radix=2");
        var conditions = new Conditions { Failed = ["s3_0"], Reroute = true };
        Fraction load = Fraction.Of(
            (int)(1e9 * network.MaxLoad(Fraction.Of(1, 10), conditions).MaxLoad.Value.Value),
            1_000_000_000
        );
        Assert.Equal(0.1, network.Analyze(conditions with { Load = load }).Blocking.Value.Value, 1e-6);
    }

    private static Fraction SuccessAlone(RoutedSample sample, string source)
    {
        var enumeration = new RouteEnumeration(sample.WithOnly(source));
        return enumeration.Success(enumeration.Ends([]));
    }

    private static RoutedSample Drawn(int seed) => RoutedSample.Folded(SmallFolded.From(seed, mostHosts: 4), seed);

    /// <summary>h0 reaches h2 by s1_0. So s1_1 sends up for h2 and h3, but h0 brings it messages for h3 only.</summary>
    private static RoutedSample WithPartShares(int seed)
    {
        string[] hosts = ["h0", "h1", "h2", "h3"];
        string[] leaves = ["s1_0", "s1_1", "s1_2"];
        var cables = hosts.Append("s2_0").SelectMany(_ => leaves, (node, leaf) => (node, leaf));
        const string Left =
            "h0:s1_0 s1_0:h2 h0:s1_1 s1_1:h0 h1:s1_1 s1_1:h1 h2:s1_2 s1_2:h2 h3:s1_2 s1_2:h3 "
            + "s1_1:s2_0 s2_0:s1_1 s1_2:s2_0 s2_0:s1_2";
        return RoutedSample.Folded(new([.. cables], hosts), seed, Left.Split(' '));
    }

    private static IEnumerable<Case> WithChoices() =>
        from seed in Enumerable.Range(1000, 100_000)
        let sample = Drawn(seed)
        where new Scenario(sample.Network, sample.Conditions).Network.HasChoices
        select new Case(sample, seed);

    private static Fraction Number(Quantity quantity) => quantity.ToExpr().AsFraction.Value;

    /// <summary>Null where the solver for single paths declines channels that share a source.</summary>
    private static IReadOnlyList<Quantity> Joint(Case one, SolveOptions options)
    {
        try
        {
            return one.Network.Pmf(one.Watched, one.Conditions, options).Probabilities;
        }
        catch (LimitException limit) when (limit.Message.Contains("share no source", StringComparison.Ordinal))
        {
            return null;
        }
    }

    private static void AssertNear(Fraction[] expected, IEnumerable<Quantity> estimates) =>
        Assert.All(expected.Zip(estimates), pair => AssertNear(pair.First, pair.Second));

    /// <summary>Within about five standard errors.</summary>
    private static void AssertNear(Fraction expected, Quantity quantity)
    {
        double width = quantity.High.Value - quantity.Low.Value;
        Assert.Equal(expected.ToDouble(), quantity.Value.Value, (1.3 * width) + 1e-12);
    }

    /// <summary>A sample, some of its channels, and what the enumeration says of them.</summary>
    private sealed class Case
    {
        public Case(RoutedSample sample, int seed)
        {
            Sample = sample;
            Seed = seed;
            Network = sample.Network;
            Conditions = sample.Conditions;
            Scenario = new(Network, Conditions);
            int[] watched = [.. new Random(seed).GetItems(sample.Where(_ => true), 3).Distinct()];
            Watched = Array.ConvertAll(watched, sample.Name);
            var enumeration = new RouteEnumeration(sample);
            Dictionary<string, Fraction> ends = enumeration.Ends(watched);
            Joint = RouteEnumeration.Joint(ends, watched);
            Success = enumeration.Success(ends);
            Taken = sink => enumeration.Taken(ends, sink);
        }

        public RoutedSample Sample { get; }

        public int Seed { get; }

        public Network Network { get; }

        public Conditions Conditions { get; }

        public Scenario Scenario { get; }

        public string[] Watched { get; }

        public Fraction[] Joint { get; }

        public Fraction Success { get; }

        public Func<string, Fraction[]> Taken { get; }

        public bool HasHybrid => Scenario.OwnDestinations is null && Network.Stages > 0;

        public override string ToString() => $"seed {Seed} of {Network}";
    }
}
