using System.Text.Json;
using Multistage.Circuit;

namespace Multistage.Tests.Circuit;

public class CircuitTests
{
    [Theory]
    [InlineData("--stages 4 --population 1,7,16,1e9,1e30")]
    [InlineData("--stages 2 --radix 3,4,5,6,7 --population 6,9")]
    [InlineData("--stages 3 --radix 3 --population 7")]
    [InlineData("--stages 2 --radix 1000 --population 5")]
    [InlineData("--stages 7 --population 2")]
    [InlineData("--stages 1,7,900 --service-rate 3/7")]
    [InlineData("--inputs 1,5,100 --outputs 1,9 --population 1,40,1e12,inf")]
    public void FloatsKeepTwelveDigits(string options) =>
        Assert.All(Tool.Json($"circuit {options} --method exact,float").Chunk(2), pair =>
        {
            Near.Relative(pair[0].Value("throughput"), pair[1].Value("throughput"));
            Assert.All(pair[0].Table("active_inputs").Zip(pair[1].Table("active_inputs")), rows =>
            {
                Near.Relative(Value(rows.First, "rate"), Value(rows.Second, "rate"));
                if (double.IsNormal(Value(rows.First, "probability")))
                {
                    Near.Relative(Value(rows.First, "probability"), Value(rows.Second, "probability"));
                }
            });
        });

    [Fact]
    public void LeavingOutUnlikelyCountsChangesNoDigit()
    {
        // Eqs 17-20 with every term. The hypergeometric chances come from Pascal's triangle, each row scaled to sum to
        // 1.
        const int Stages = 9;
        List<double[]> pascal =
        [
            [1],
        ];
        while (pascal.Count <= 1 << Stages)
        {
            pascal.Add([.. pascal[^1].Prepend(0).Zip(pascal[^1].Append(0), (a, b) => (a + b) / 2)]);
        }

        double[] held = [0, 1];
        for (int k = 1; k < 1 << Stages; k *= 2)
        {
            held =
            [
                .. Enumerable.Range(0, (2 * k) + 1).Select(n => Enumerable.Range(0, k + 1).Sum(i => Term(k, n, i))),
            ];
        }

        // Two subnetworks of k inputs have n active ones, and the first has i of them.
        double Term(int k, int n, int i)
        {
            if (n - i < 0 || n - i > k)
            {
                return 0;
            }

            double chance = pascal[k][i] * pascal[k][n - i] / pascal[2 * k][n];
            return chance * ((held[i] / (2 + held[n - i])) + (held[n - i] / (2 + held[i])));
        }

        Assert.All(
            Tool.Json($"circuit --stages {Stages} --population 600 --method float")[0].Table("active_inputs"),
            row => Near.Relative(held[row.GetProperty("active").GetInt32()] * (1 << Stages), Value(row, "rate"))
        );
    }

    [Theory]
    [InlineData("--inputs 100000 --outputs 70000 --population 30000")]
    [InlineData("--inputs 5000 --population 1e9")]
    [InlineData("--inputs 7 --outputs 3 --population 5")]
    public void TheCorollaryClosesItsSum(string options)
    {
        JsonElement run = Tool.Json($"circuit {options} --method float")[0];
        Near.Relative(
            run.Table("active_inputs").Sum(row => Value(row, "probability") * Value(row, "rate")),
            run.Value("throughput")
        );
    }

    [Theory]
    [InlineData("--stages J", "2^(J + 1)/(J + 2)")]
    [InlineData("--stages J --radix p --service-rate mu", "mu*p^(J + 1)/(p + J*(p - 1))")]
    [InlineData("--inputs b --outputs a --population N", "a*b*N/((a + b - 1)*N + (a - 1)*(b - 1))")]
    [InlineData("--stages 1 --population N", "4*N/(3*N + 1)")]
    public void SymbolsGiveClosedForms(string options, string expected) =>
        Assert.Equal(
            0,
            Tool.Run($"eval 'check {Tool.Json($"circuit {options}")[0].Exact("throughput")} == {expected}'").Status
        );

    [Fact]
    public void ASymbolicPopulationHoldsAtANumber() =>
        Assert.Equal(
            Fraction.Of(148240, 91983),
            new CircuitNetwork { Stages = 2, Population = Expr.Symbol("N") }
                .Analyze()
                .Throughput.Exact.Substitute("N", 4)
                .AsFraction
        );

    [Theory]
    [InlineData("--stages 5 --population 100", "1/32")]
    [InlineData("--stages 20", "1/1048576")]
    public void AHotSpotOfTheUsualShareIsEvenTraffic(string options, string share)
    {
        JsonElement hot = Tool.Json($"circuit {options} --hot-spot {share}")[0];
        Assert.Equal("float", hot.Method());
        Near.Relative(Tool.Json($"circuit {options} --method float")[0].Value("throughput"), hot.Value("throughput"));
    }

    [Fact]
    public void TheFixedPointConvergesBelowTheHotOutputsBound() =>
        Assert.All(Tool.Json("circuit --stages 1..12 --hot-spot 0,1e-9,0.05,0.3,0.7,0.99,1"), run =>
            Assert.InRange(
                run.Value("throughput"),
                1 - 1e-12,
                (1 + 1e-12) / Fraction.Parse(run.GetProperty("inputs").GetProperty("hot_spot").GetString()).ToDouble()
            )
        );

    [Fact]
    public void AnUnfinishedIterationGivesItsResidual()
    {
        var rates = new HotSpotRates(new Shape(2, 2, 2), [Fraction.Of(3, 5), Fraction.Of(2, 3)], new()) { Steps = 2 };
        Assert.Contains(
            "residual",
            Assert.Throws<NotConvergedException>(() => rates.Compute(new Window(4, 4))).Message
        );
    }

    [Fact]
    public void TheBandwidthIsThatOfTheWholeNetwork() =>
        Assert.Equal(
            Fraction.Of(16, 5),
            new CircuitNetwork { Stages = 3 }
                .Analyze()
                .Bandwidth.Exact.AsFraction
        );

    [Fact]
    public void ResultsCompareByValueAndPrintTheirRows()
    {
        var network = new CircuitNetwork
        {
            Stages = 2,
            Population = 3,
            HotSpot = Fraction.Of(1, 2),
        };
        CircuitAnalysis analysis = network.Analyze();
        Assert.Equal(analysis, network.Analyze());
        Assert.NotEqual(analysis, analysis with { ActiveInputs = [.. analysis.ActiveInputs.Skip(1)] });
        Assert.Contains($"ReleaseRatios = [{analysis.ActiveInputs[^1].ReleaseRatios[0]}, ", analysis.ToString());
    }

    [Fact]
    public void AResultCopiesItsRows()
    {
        CircuitAnalysis solved = new CircuitNetwork { Stages = 1 }.Analyze();
        List<ActiveInputs> rows = [.. solved.ActiveInputs];
        var made = new CircuitAnalysis(solved.Throughput, rows);
        CircuitAnalysis changed = solved with { ActiveInputs = rows };
        rows.Clear();
        Assert.Single(made.ActiveInputs);
        Assert.Single(changed.ActiveInputs);
    }

    [Fact]
    public void TheChainOfOneSwitchFollowsItsFormulaInEachOrder()
    {
        for (int n = 2; n <= 10; n++)
        {
            JsonElement[] runs = Tool.Json(
                $"circuit --inputs 2 --population {n} --method chain --order next-first,recycled-first"
            );
            Assert.Equal(
                [Fraction.Of((12 * n) - 8, (9 * n) - 4).ToString(), Fraction.Of(4 * n, (3 * n) + 1).ToString()],
                runs.Select(run => run.Exact("throughput"))
            );
        }
    }

    [Theory]
    [InlineData("--stages 2 --population 4 --hot-spot 0,0.4,1")]
    [InlineData("--stages 3 --population 3")]
    [InlineData("--stages 2 --radix 3 --population 2 --hot-spot 1/2")]
    [InlineData("--inputs 4 --outputs 3 --population 4,inf --hot-spot 0.6 --order recycled-first --service-rate 5")]
    public void TheSimulatorCoversTheChain(string options) =>
        Assert.All(
            Tool.Json($"circuit {options} --method chain,simulate --cycles 2e5 --confidence 99.9%").Chunk(2),
            pair =>
                Assert.InRange(
                    pair[0].Value("throughput"),
                    pair[1].Result("throughput").GetProperty("low").GetDouble(),
                    pair[1].Result("throughput").GetProperty("high").GetDouble()
                )
        );

    [Theory]
    [InlineData("", 2, "stages")]
    [InlineData("--stages 0", 2, "stages")]
    [InlineData("--stages 2 --inputs 4", 2, "crossbar")]
    [InlineData("--stages 2 --population 1/2", 2, "population")]
    [InlineData("--stages 2 --service-rate 0", 2, "service-rate")]
    [InlineData("--stages 2 --hot-spot 2", 2, "hot-spot")]
    [InlineData("--stages J --hot-spot 0.2", 2, "closed form")]
    [InlineData("--stages J --population 4", 2, "symbol")]
    [InlineData("--stages 2 --radix 3 --hot-spot 0.2 --method float", 2, "2 by 2")]
    [InlineData("--stages 2 --hot-spot 0.2 --method exact", 3, "iteration")]
    [InlineData("--stages 4 --method chain", 3, "budget")]
    [InlineData("--stages 40 --method simulate", 3, "ports")]
    public void ARefusalNamesItsCause(string options, int status, string cause)
    {
        Printed printed = Tool.Run($"circuit {options}".Trim());
        Assert.Equal(status, printed.Status);
        Assert.Contains(cause, printed.Errors);
    }

    private static double Value(JsonElement row, string column) =>
        row.GetProperty(column).GetProperty("value").GetDouble();
}
