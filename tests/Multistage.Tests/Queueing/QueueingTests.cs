using System.Globalization;
using System.Text.Json;
using Multistage.Queueing;

namespace Multistage.Tests.Queueing;

public class QueueingTests
{
    private static readonly SolveOptions Floats = new() { Method = Method.Float };

    [Fact]
    public void EveryEntryOfTheReferenceComesOut()
    {
        ReferenceEntry[] entries = [.. ReferenceEntry.All().Where(entry => entry.Model == "mm1l")];
        Assert.NotEmpty(entries);
        foreach (ReferenceEntry entry in entries)
        {
            Fraction mu = entry.Number("mu");
            int stages = entry.Whole("stages") ?? (entry.Whole("stage_index") ?? 0) + 1;
            QueueingAnalysis analysis = new QueueingNetwork
            {
                Stages = stages,
                Buffer = entry.Whole("L").Value,
                ArrivalRate = entry.Number("lambda"),
                ServiceRate = mu,
                Flow = entry.Text("rule") == "paper" ? FlowRule.Published : FlowRule.Conserving,
            }.Analyze(stages == 1 ? null : Floats);
            double? actual = entry.Quantity switch
            {
                "pdt_wait" => analysis.Waiting.Value,
                "ntp_norm" => analysis.Throughput.Value / mu.ToDouble() / (1 << stages),
                "interarrival" => 1 / analysis.Stages[^1].ArrivalRate.Value,
                "wait" => analysis.Stages[^1].Waiting.Value,
                _ => analysis.Stages[^1].DepartureRate.Value,
            };
            Assert.True(Math.Abs(actual.Value - entry.Expected.ToDouble()) <= entry.Tolerance, $"{actual} for {entry}");
        }
    }

    [Theory]
    [InlineData("1.000000001", 10, 3)]
    [InlineData("1", 7, 3)]
    [InlineData("0.9999999", 2000, 1)]
    [InlineData("0.001", 10, 2)]
    [InlineData("1000", 120, 1)]
    [InlineData("5/2", 8, 3)]
    public void FloatsKeepTwelveDigits(string rho, int places, int stages)
    {
        var network = new QueueingNetwork
        {
            Stages = stages,
            Buffer = places,
            ArrivalRate = Fraction.Parse(rho),
        };
        Fraction load = Fraction.Parse(rho);
        Fraction next = load;
        Fraction delay = 0;
        for (int stage = 0; stage < stages; stage++)
        {
            // Eqs 1 to 3 as printed, in fractions.
            Fraction full =
                next == 1 ? Fraction.Of(1, places + 1) : (1 - next) * next.Pow(places) / (1 - next.Pow(places + 1));
            Fraction mean =
                next == 1
                    ? Fraction.Of(places, 2)
                    : next
                        * (1 - ((places + 1) * next.Pow(places)) + (places * next.Pow(places + 1)))
                        / ((1 - next) * (1 - next.Pow(places + 1)));
            next *= 1 - full;
            delay += mean / next;
        }

        Near.Relative(delay.ToDouble(), network.Analyze(Floats).Delay.Value);
        Near.Relative((1 - (next / load)).ToDouble(), network.Analyze(Floats).Loss.Value);
    }

    [Fact]
    public void TheNotedValuesHold()
    {
        Assert.Equal("27/65", Tool.Json("queueing --buffer 3 --arrival-rate 3/2")[0].Exact("loss"));
        Near.Relative(
            5.00000001,
            new QueueingNetwork { Buffer = 10, ArrivalRate = Fraction.Parse("1.000000001") }
                .Analyze(Floats)
                .Stages[0]
                .MeanQueue.Value
        );
        Near.Relative(
            3e12,
            Tool.Json("queueing --stages 3 --buffer inf --arrival-rate 0.999999999999 --method float")[0].Value("delay")
        );
    }

    [Fact]
    public void ClosedFormsAgreeWithFractions()
    {
        var network = new QueueingNetwork
        {
            Stages = 3,
            Buffer = 3,
            ArrivalRate = Fraction.Of(2, 3),
            ServiceRate = 2,
            Flow = FlowRule.Published,
        };
        Expr form = (network with { Buffer = Expr.Symbol("L"), ArrivalRate = Expr.Symbol("a") }).Analyze().Delay.Exact;
        Assert.Equal(network.Analyze().Delay.Exact, form.Substitute("L", 3).Substitute("a", Fraction.Of(2, 3)));
    }

    [Theory]
    [InlineData("1/2")]
    [InlineData("1")]
    [InlineData("3")]
    public void TheMeanGapBetweenDeparturesIsOneOverTheirRate(string rho)
    {
        var network = new QueueingNetwork { Buffer = 3, ArrivalRate = Fraction.Parse(rho) };
        Formula density = network.InterdepartureDensity(Expr.Symbol("t")).Compile("t");
        Near.Relative(
            1 / network.Analyze().Stages[0].DepartureRate.Value.Value,
            Enumerable.Range(0, 8000).Sum(i => i * 0.01 * density(i * 0.01) * 0.01),
            1e-4
        );
    }

    [Fact]
    public void OnlyTheUnstableRowsSaySo()
    {
        JsonElement[] runs = Tool.Json("queueing --buffer inf --arrival-rate 0.5,1 --method float,simulate");
        Assert.Equal(
            [false, false, true, true],
            runs.Select(run => run.GetProperty("notes").ToString().Contains("unstable", StringComparison.Ordinal))
        );
        Assert.Empty(runs[3].GetProperty("results").EnumerateObject());
        Assert.Equal(2, Tool.Run("queueing --buffer 2 --arrival-rate 1 --service-rate 0").Status);
        Assert.Equal(3, Tool.Run("queueing --buffer 1e9 --arrival-rate 1").Status);
    }

    [Theory]
    [InlineData("--buffer L --arrival-rate 1")]
    [InlineData("--buffer L --arrival-rate 0")]
    [InlineData("--buffer 2 --arrival-rate 0 --service-rate m")]
    public void ASimulationRefusesSymbolsAtAnyLoad(string arguments) =>
        Assert.Contains(
            "only the exact method takes symbols",
            Tool.Run($"queueing {arguments} --method simulate").Errors
        );

    [Theory]
    [InlineData(1, 4)]
    [InlineData(3, null)]
    public void IntervalsHoldWhereTheModelIsExact(int stages, int? places)
    {
        // One stage is a true M/M/1/L queue, and unlimited queues form a Jackson network.
        var network = new QueueingNetwork
        {
            Stages = stages,
            Buffer = places is null ? null : (Expr)places.Value,
            ArrivalRate = 1,
            ServiceRate = 2,
        };
        QueueingAnalysis exact = network.Analyze();
        QueueingAnalysis[] runs = [.. Enumerable.Range(1, 100).Select(Simulated)];
        Func<QueueingAnalysis, Quantity>[] results =
        [
            a => a.Delay,
            a => a.Waiting,
            a => a.Throughput,
            a => a.Stages[^1].MeanQueue,
            a => a.Stages[0].Pmf[2],
            a => a.Stages[^1].Waiting,
        ];
        Assert.All(results, read => Assert.InRange(runs.Count(run => Covers(read(run), read(exact))), 87, 100));

        QueueingAnalysis Simulated(int seed)
        {
            var sampling = new Sampling.SamplingOptions { Seed = seed, Error = 0.03 };
            return network.Analyze(
                new()
                {
                    Method = Method.Simulate,
                    Threads = 1,
                    Sampling = sampling,
                }
            );
        }

        static bool Covers(Quantity estimate, Quantity truth) =>
            estimate.Low <= truth.Value && truth.Value <= estimate.High;
    }

    [Fact]
    public void PercentilesOfOneQueueAreExponential()
    {
        const string Line =
            "queueing --buffer inf --arrival-rate 1/2 --method simulate --cycles 400001 --confidence 0.999";
        JsonElement run = Tool.Json(Line)[0];
        Assert.InRange(
            2 * Math.Log(20),
            run.Result("latency_p95").GetProperty("low").GetDouble(),
            run.Result("latency_p95").GetProperty("high").GetDouble()
        );
        Assert.Equal("400001", run.Exact("samples"));
        Assert.Equal(Tool.Run($"{Line} --threads 1"), Tool.Run($"{Line} --threads 3"));
    }

    [ExternalFact("octave-cli")]
    public void OctaveAgrees()
    {
        const string Script =
            "pkg load queueing; for L = [1 4 20] for a = [0.3 2 5] "
            + "[U, R, Q, X] = qsmm1k(a, 2, L); printf('%.17g\\n', R, 2 * X); end end";
        string[] theirs = Tool.Start("octave-cli", ["--no-init-file", "--eval", Script]).Output.Split('\n');
        JsonElement[] runs = Tool.Json("queueing --buffer 1,4,20 --arrival-rate 0.3,2,5 --service-rate 2");
        IEnumerable<double> ours = runs.SelectMany(run => new[] { run.Value("delay"), run.Value("throughput") });
        Assert.All(ours, (value, i) => Near.Relative(double.Parse(theirs[i], CultureInfo.InvariantCulture), value));
    }
}
