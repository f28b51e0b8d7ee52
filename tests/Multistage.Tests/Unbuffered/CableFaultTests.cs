using System.Text.Json;
using CsCheck;
using Multistage.Networks;
using Multistage.Unbuffered;
using Multistage.Workloads;

namespace Multistage.Tests.Unbuffered;

/// <summary>Failed cables, rerouting, and the faults of folded networks.</summary>
public class CableFaultTests
{
    private const string TwoByTwo = "leaf-spine:4,leaves=2,spines=2";
    private const string TwoByTwoCables = "h0~s1_0 h1~s1_0 h2~s1_1 h3~s1_1 s1_0~s2_0 s1_0~s2_1 s1_1~s2_0 s1_1~s2_1";
    private const string Omega =
        "i0:s1_0 i2:s1_0 i1:s1_1 i3:s1_1 s1_0:s2_0 s1_0:s2_1 s1_1:s2_0 s1_1:s2_1 s2_0:o0 s2_0:o1 s2_1:o2 s2_1:o3";

    // Two paths lead to the sink x, and one to y.
    private static readonly (string, string)[] Diamond =
    [
        ("i", "a"),
        ("j", "a"),
        ("a", "b"),
        ("a", "c"),
        ("b", "x"),
        ("c", "x"),
        ("a", "d"),
        ("d", "y"),
    ];

    [Theory]
    [InlineData(TwoByTwo, "", "--cables", TwoByTwoCables)]
    [InlineData(TwoByTwo, "--reroute --hot-spot 1/2", "--cables", TwoByTwoCables)]
    [InlineData("fattree:4", "", "", "s1_0 s1_1 s2_0 s2_1")]
    [InlineData("leaf-spine:6,leaves=3,spines=2", "--reroute", "", "s1_0 s1_1 s1_2 s2_0 s2_1")]
    [InlineData("omega:4", "", "--cables", Omega)]
    [InlineData("crossbar:2,outputs=1,dilation=2", "--reroute", "--cables", "i0:s1_0 i1:s1_0 s1_0:o0 s1_0:o0:1")]
    public void PairsEqualALoopOverAnalyze(string network, string conditions, string kind, string names)
    {
        string[] parts = names.Split(' ');
        Fraction[] each = [.. parts.SelectMany((a, i) => parts.Skip(i + 1).Select(b => SuccessWithout($"{a},{b}")))];
        string command = $"faults {network} --load 1/2 {conditions} {kind} --count 2";
        JsonElement run = Tool.Json(command)[0];
        Fraction mean = each.Total() / each.Length;
        Assert.Equal([mean.ToString(), each.Min().ToString()], [run.Exact("mean_success"), run.Exact("worst_success")]);
        Near.Relative(mean.ToDouble(), Tool.Json($"{command} --method float")[0].Value("mean_success"));
        AssertCovers(mean.ToDouble(), Tool.Json($"{command} --method simulate")[0]);

        Fraction SuccessWithout(string set) =>
            Fraction.Parse(Tool.Json($"analyze {network} --load 1/2 {conditions} --fail {set}")[0].Exact("success"));
    }

    /// <summary>With a hot spot of 1, one message arrives whenever any is sent: (1 - (1 - p)^N) / (N p).</summary>
    [Fact]
    public void ShortSamplesOfALightLoadAreNotBiased()
    {
        const double Load = 0.02;
        const int Cycles = 512;
        var workload = new Conditions { Load = Fraction.Parse("1/50"), HotSpot = 1 }.ToWorkload();
        var scenario = new Scenario(Network.Family(TwoByTwo), workload);
        var experiment = new Experiment(scenario, Observation.Direct(scenario, channels: null));
        double blocking = Enumerable
            .Range(0, 20_000)
            .Select(run => experiment.Run(senders: null, run * Cycles, (run + 1) * Cycles, new()))
            .Average(tally => tally.CorrectedBlocking());

        // The plain ratio is 0.0007 too low, and the standard error is 0.0002.
        double expected = 1 - ((1 - Math.Pow(1 - Load, 4)) / (4 * Load));
        Assert.InRange(blocking, expected - 0.0004, expected + 0.0004);
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void ARateGivesThePolynomialOfAllSubsets(bool isFolded, bool reroute)
    {
        Network network = isFolded ? Network.Family("leaf-spine:2,leaves=2,spines=2") : Network.FromChannels(Diamond);
        string[] cables = isFolded
            ? ["h0~s1_0", "h1~s1_1", "s1_0~s2_0", "s1_0~s2_1", "s1_1~s2_0", "s1_1~s2_1"]
            : [.. Diamond.Select(channel => $"{channel.Item1}:{channel.Item2}")];
        var conditions = new Conditions { Load = Expr.Symbol("p"), Reroute = reroute };
        Expr f = Expr.Symbol("f");
        Expr expected = Sum.Of(Enumerable.Range(0, 1 << cables.Length).Select(Term));
        FaultAnalysis analysis = network.UnderFaults(Failures.AtRate(f) with { Cables = true }, conditions);
        Assert.Equal(expected.Expand(), analysis.MeanSuccess.Exact);

        // The cables at the ends must work, and both cables of one of two paths.
        Expr connected = (1 - f).Pow(isFolded ? 2 : 4) * (1 - (1 - (1 - f).Pow(2)).Pow(2));
        Assert.Equal(connected.Expand(), analysis.Connected.Exact);

        Expr Term(int bits)
        {
            string[] failed = [.. cables.Where((_, i) => ((bits >> i) & 1) == 1)];
            Expr chance = f.Pow(failed.Length) * (1 - f).Pow(cables.Length - failed.Length);
            return chance * network.Analyze(conditions with { Failed = failed }).Success.Exact;
        }
    }

    [Fact]
    public void ConnectionIsThatOfThePaths() =>
        Gen.Select(Gen.Int, Gen.Bool, Gen.Bool)
            .Holds(150, drawn =>
            {
                (int seed, bool cables, bool reroute) = drawn;
                var small = SmallFolded.From(seed);
                var study = new FaultStudy(
                    small.Network,
                    Failures.OfCount(1) with
                    {
                        Cables = cables,
                    },
                    new() { Reroute = reroute },
                    seed: 1
                );
                var random = new Random(seed);
                for (int trial = 0; trial < 8; trial++)
                {
                    int[] set = [.. random.GetItems(study.Parts, 1 + (trial % 3)).Distinct().Order()];
                    Assert.Equal(IsConnected(small, study.Names(set), reroute), study.IsConnected(set));
                }
            });

    // The leaves have lost the switch m that they share. The way over t is no direction of theirs.
    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 1)]
    public void OnlyReroutingTakesALongerPath(bool reroute, int connected)
    {
        (string, string)[] cables =
        [
            ("a", "l0"),
            ("b", "l1"),
            ("l0", "m"),
            ("l1", "m"),
            ("l0", "m0"),
            ("l1", "m1"),
            ("m0", "t"),
            ("m1", "t"),
        ];
        var conditions = new Conditions { Failed = ["m"], Reroute = reroute };
        Assert.Equal(
            connected,
            Network.FromCables(cables).UnderFaults(Failures.OfCount(0), conditions).Connected.Value
        );
    }

    // Any one cable to a spine can be spared, and none to a host.
    [Fact]
    public void ConnectionHoldsPastOneWordOfSinks()
    {
        var network = Network.Family("leaf-spine:130,leaves=65,spines=3");
        var study = new FaultStudy(network, Failures.OfCount(1) with { Cables = true }, new(), seed: 1);
        Assert.Equal(3 * 65, study.AllSets(1).Count(study.IsConnected));
    }

    [Fact]
    public void ASetWithChoicesMakesAnEstimateThatSaysWhy()
    {
        const string Question = "leaf-spine:6,leaves=3,spines=2 --load 1/2 --reroute";
        JsonElement run = Tool.Json($"faults {Question} --cables --error 0.2%")[0];
        Assert.Equal("simulate", run.Method());
        Assert.Contains("several directions", run.GetProperty("notes")[0].GetString());
        Assert.Equal("1/2", run.Exact("connected"));
        Near.Relative((Without("h0~s1_0") + Without("s1_0~s2_0")) / 2, run.Value("mean_success"), 5e-3);
        Assert.Contains("several directions", Tool.Run($"faults {Question} --cables --method exact").Errors);

        static double Without(string cable) =>
            Tool.Json($"analyze {Question} --fail {cable} --error 0.2%")[0].Value("success");
    }

    [Theory]
    [InlineData("")]
    [InlineData("--reroute")]
    public void DrawnSetsCoverTheExactMean(string reroute)
    {
        string command = $"faults {TwoByTwo} --load 1/2 --cables --failure-rate 1/5 {reroute}";
        AssertCovers(
            Tool.Json(command)[0].Value("mean_success"),
            Tool.Json($"{command} --method simulate --cycles 400")[0]
        );
    }

    [Fact]
    public void TheCablesOfAFailedSwitchDoNotFailAgain() =>
        Assert.Contains("the 6 cables", Tool.Run($"faults {TwoByTwo} --fail s2_0 --cables --count 7").Errors);

    [Fact]
    public void ASearchScoresCablesAsFaultsDoes() =>
        Assert.Equal(
            Tool.Json("faults random:4,seed=1 --cables")[0].Exact("mean_success"),
            Tool.Json("search random:4,seed=1 --candidates 1 --cables")[0].Exact("mean_success")
        );

    [Fact]
    public void NothingFailsAtTheRateZero() =>
        Assert.Contains("no cable fails", Tool.Run($"faults {TwoByTwo} --cables --failure-rate 0").Output);

    [Fact]
    public void ASymbolicHotSpotIsNamedWhereAddressesMatter() =>
        Assert.Contains("a number for h:", Tool.Run("faults fattree:8 --reroute --hot-spot h").Errors);

    [Fact]
    public void AFoldedNetworkIsNotImproved() =>
        Assert.Contains("is folded", Tool.Run("search fattree:4 --candidates 1 --improve").Errors);

    /// <summary>Within twice the interval, which a seed does not miss by chance.</summary>
    private static void AssertCovers(double expected, JsonElement run)
    {
        JsonElement mean = run.Result("mean_success");
        double width = mean.GetProperty("high").GetDouble() - mean.GetProperty("low").GetDouble();
        Assert.InRange(run.Value("mean_success"), expected - width, expected + width);
    }

    private static bool IsConnected(SmallFolded small, string[] failed, bool reroute)
    {
        return small.Hosts.All(from =>
            small.Hosts.All(to => Paths(from, to).Any(path => path.Zip(path.Skip(1), Works).All(works => works)))
        );

        string[][] Paths(string from, string to) =>
            reroute ? small.Routes(from, to, Works) : small.ShortestPaths(from, to);

        bool Works(string from, string to)
        {
            int lost = failed.Count(name =>
                name.Split(':')[0] == $"{from}~{to}" || name.Split(':')[0] == $"{to}~{from}"
            );
            return !failed.Contains(from) && !failed.Contains(to) && small.Neighbours(from).Count(to.Equals) > lost;
        }
    }
}
