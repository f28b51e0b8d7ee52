using System.Text.Json;
using Multistage.Circuit;
using Multistage.Networks;

namespace Multistage.Tests.Circuit;

/// <summary>The flow-equivalent server: its links, its delay center, and the networks that it recognises.</summary>
public class ServerTests
{
    [Theory]
    [InlineData("omega:16 --population 5", "--stages 4 --population 5")]
    [InlineData("cube:27,radix=3", "--stages 3 --radix 3")]
    [InlineData("butterfly:8 --population 4 --think-time 2", "--stages 3 --population 4 --think-time 2")]
    [InlineData("omega:8 --hot-spot 0.3 --hot-sink o5", "--stages 3 --hot-spot 0.3")]
    [InlineData("baseline:4 --traffic o1=3", "--stages 2 --hot-spot 1/2")]
    [InlineData("omega:4 --traffic o0=2,o1=2,o2=5,o3=2", "--stages 2 --hot-spot 5/11")]
    [InlineData("omega:4 --traffic-matrix -", "--stages 2 --hot-spot 0.4")]
    [InlineData("crossbar:3 --hot-spot 1/3", "--inputs 3")]
    [InlineData("crossbar:3,outputs=5 --population N", "--inputs 3 --outputs 5 --population N")]
    [InlineData("crossbar:2 --hot-spot h", "--stages 1 --hot-spot h")]
    [InlineData("omega:4 --method chain", "--stages 2 --method chain")]
    public void ANetworkAgreesWithItsSizes(string network, string sizes)
    {
        string matrix = string.Concat(Enumerable.Repeat("0.2,0.4,0.2,0.2\n", 4));
        JsonElement wired = Tool.Json($"circuit {network}", matrix)[0];
        JsonElement plain = Tool.Json($"circuit {sizes}")[0];
        Assert.Equal(plain.Method(), wired.Method());
        Assert.Equal(plain.GetProperty("results").ToString(), wired.GetProperty("results").ToString());
        Assert.Equal(Distinct(plain), Distinct(wired));

        static string[] Distinct(JsonElement run) =>
            [
                .. run.Table("links")
                    .Select(link => $"{link.GetProperty("stage")} {link.GetProperty("utilization")}")
                    .Distinct()
                    .Order(),
            ];
    }

    [Fact]
    public void ADeltaNetworkThatIsNoneBackwardsHasTheModelButNotTheSymmetry()
    {
        // The upper half pairs the first switches as 01 and 23, and the lower half as 02 and 13.
        IEnumerable<int> ports = Enumerable.Range(0, 8);
        IEnumerable<int> four = Enumerable.Range(0, 4);
        Network network = Network.FromChannels([
            .. ports.Select(port => ($"i{port}", $"a{port / 2}")),
            .. four.Select(a => ($"a{a}", $"b{a / 2}")),
            .. four.Select(a => ($"a{a}", $"b{2 + (a % 2)}")),
            .. ports.Select(link => ($"b{link / 2}", $"c{(link / 4 * 2) + (link % 2)}")),
            .. ports.Select(port => ($"c{port / 2}", $"o{port}")),
        ]);
        Assert.Equal(Fraction.Of(16, 5), network.AnalyzeCircuit().Throughput.Exact.AsFraction);
        Assert.False(DeltaMatch.Of(new(network, new()), new(), out _).IsPartialShuffle);
        Assert.True(DeltaMatch.Of(new(Network.Family("omega:8"), new()), new(), out _).IsPartialShuffle);
    }

    [Fact]
    public void SaturatedLinksFollowCorollary58() =>
        Assert.Equal(
            ["1", "2/3", "1/2", "2/5"],
            new CircuitNetwork { Stages = 3 }
                .Analyze()
                .Links.Select(link => link.Utilization.ToString())
        );

    [Theory]
    [InlineData("--stages 3 --population 1")]
    [InlineData("--stages 3 --population 1 --hot-spot 0.3 --think-time 2 --service-rate 3")]
    [InlineData("--inputs 3 --outputs 5 --population 1")]
    [InlineData("--inputs 4 --outputs 3 --population 2")]
    [InlineData("--stages 1 --hot-spot 0.3 --population 2 --order recycled-first")]
    [InlineData("--inputs 1 --population 5 --think-time 3")]
    public void WhereTheModelIsExactItsLinksAreTheChains(string options) =>
        AssertSame(Tool.Json($"circuit {options} --method chain,float"));

    [Theory]
    [InlineData("--stages 4 --population 7")]
    [InlineData("--stages 2 --radix 5 --population 9")]
    [InlineData("--stages 3 --radix 3")]
    [InlineData("--stages 3 --population 9 --think-time 3/2 --service-rate 2")]
    [InlineData("--inputs 3 --outputs 4 --population 9 --think-time 1000")]
    [InlineData("--stages 1 --population 6 --hot-spot 0.9 --think-time 1")]
    public void FloatsAgreeWithFractions(string options) =>
        AssertSame(Tool.Json($"circuit {options} --method exact,float"));

    [Fact]
    public void AHotSpotOfTheUsualShareLeavesEveryLinkAsItWas()
    {
        var even = new CircuitNetwork { Stages = 4, Population = 11 };
        IReadOnlyList<LinkUse> byStage = even.Analyze().Links;
        Assert.All((even with { HotSpot = Fraction.Of(1, 16) }).Analyze().Links, link =>
            Near.Relative(byStage[link.Stage].Utilization.Value.Value, link.Utilization.Value, 1e-11)
        );
    }

    [Fact]
    public void EachHotLinkIsWhereTheSimulatorFindsIt()
    {
        JsonElement[] runs = Tool.Json(
            "circuit omega:8 --hot-spot 0.4 --hot-sink o3 --population 6 --method float,simulate --cycles 4e5"
        );
        Assert.All(runs[0].Table("links").Zip(runs[1].Table("links")), pair =>
        {
            Assert.Equal(pair.First.GetProperty("link").GetString(), pair.Second.GetProperty("link").GetString());
            Near.Relative(Utilization(pair.Second), Utilization(pair.First), 0.1);
        });
    }

    [Theory]
    [InlineData(3, 6, 2)]
    [InlineData(2, 3000, 1400)]
    [InlineData(7, 1300, 2)]
    public void TheDelayCenterIsABirthAndDeathProcessOnTheThroughputs(int stages, int population, int thinkTime)
    {
        // Every term, from 1/T(m) = the sum over n of C(W-1, n-1) C(m-1, n-1)/(C(m+W-2, m-1) mu_n), in logarithms.
        var floats = new SolveOptions { Method = Method.Float };
        var network = new CircuitNetwork
        {
            Stages = stages,
            Population = population,
            ThinkTime = thinkTime,
        };
        int inputs = 1 << stages;
        int most = Math.Min(inputs, population);
        double[] rates = new FloatRates(new Shape(stages, 2, 2), new Window(1, most)).Compute(floats).Values;
        double[] logs = new double[population + 1];
        for (int m = 1; m <= population; m++)
        {
            double time = Enumerable
                .Range(0, Math.Min(m, most))
                .Sum(k => Math.Exp(Ways(inputs - 1, k) + Ways(m - 1, k) - Ways(m + inputs - 2, m - 1)) / rates[k]);
            logs[m] = logs[m - 1] + Math.Log((population - m + 1) * time / thinkTime);
        }

        double largest = logs.Max();
        double[] chances = Array.ConvertAll(logs, log => Math.Exp(log - largest));
        double present = chances.Select((chance, m) => chance * m).Sum() / chances.Sum();
        double throughput = (population - present) / thinkTime;
        CircuitAnalysis analysis = network.Analyze(floats);
        Near.Relative(throughput, analysis.Throughput.Value, 1e-8);
        Near.Relative(present / throughput, analysis.ResponseTime.Value, 1e-8);

        static double Ways(int n, int k) => MathNet.Numerics.SpecialFunctions.BinomialLn(n, k);
    }

    [Theory]
    // Corollary 6.5 with both inputs held and r = 1 gives p = h/(1 - h + h^2) and q = (1 - h) p/h.
    [InlineData("--stages 1 --hot-spot h", "1/(1 - h + h^2)")]
    // The machine repairman with two machines.
    [InlineData("--inputs 1 --population 2 --think-time Z --service-rate m", "m*(2*Z*m + 2)/((Z*m)^2 + 2*Z*m + 2)")]
    public void SymbolsGiveClosedForms(string options, string expected) =>
        Assert.Equal(
            0,
            Tool.Run($"eval 'check {Tool.Json($"circuit {options}")[0].Exact("throughput")} == {expected}'").Status
        );

    private static double Utilization(JsonElement link) =>
        link.GetProperty("utilization").GetProperty("value").GetDouble();

    private static void AssertSame(JsonElement[] runs)
    {
        Near.Relative(runs[0].Value("throughput"), runs[1].Value("throughput"));
        Near.Relative(runs[0].Value("response_time"), runs[1].Value("response_time"));
        Assert.Equal(runs[0].Table("links").Length, runs[1].Table("links").Length);
        Assert.All(runs[0].Table("links").Zip(runs[1].Table("links")), pair =>
            Near.Relative(Utilization(pair.First), Utilization(pair.Second))
        );
    }
}
