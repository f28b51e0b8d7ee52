using System.Text.Json;
using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Unbuffered;
using Multistage.Workloads;

namespace Multistage.Tests.Unbuffered;

public class EstimatorTests
{
    private static readonly Expr Half = Fraction.Of(1, 2);

    private static readonly SolveOptions AlmostSure = new()
    {
        Threads = 1,
        Sampling = new() { Cycles = 20_000, Confidence = 1 - 1e-6 },
    };

    public static TheoryData<Method, string> CoverageCases
    {
        get
        {
            TheoryData<Method, string> cases = new() { { Method.Stratified, "light" } };
            Method[] methods = [Method.Simulate, Method.Hybrid, Method.Stratified];
            foreach (Method method in methods)
            {
                Array.ForEach(["plain", "faulty", "hot", "uneven"], kind => cases.Add(method, kind));
            }

            return cases;
        }
    }

    [Theory]
    [MemberData(nameof(CoverageCases))]
    public void IntervalsHoldTheExactValue(Method method, string kind)
    {
        var network = Network.Family("random:8");
        Conditions conditions = kind switch
        {
            "plain" => new() { Load = Half },
            "faulty" => new() { Load = Half, Failed = ["s2_1", "s3_4", "i3"] },
            "hot" => new()
            {
                Load = Fraction.Of(3, 10),
                HotSpot = Fraction.Of(2, 5),
                SinkCapacity = 1,
            },
            "uneven" => new()
            {
                Load = Fraction.Of(1, 5),
                SourceLoads = new Dictionary<string, Expr>
                {
                    ["i0"] = 1,
                    ["i1"] = 0,
                    ["i2"] = Half,
                },
            },
            _ => new() { Load = Fraction.Of(1, 1000) },
        };
        Analysis exact = network.Analyze(conditions);
        var sampling = new SamplingOptions { ErrorOn = "blocking", Error = 0.05 };
        var options = new SolveOptions { Method = method, Threads = 1 };
        Analysis[] runs = [.. Enumerable.Range(1, 1000).Select(Run)];
        Assert.InRange(runs.Take(200).Count(run => Holds(run.Blocking, exact.Blocking)), 180, 200);

        // Three standard deviations around 95% of 1000; a sink's intervals may be wider than they need be.
        Assert.InRange(runs.Count(run => Holds(run.Blocking, exact.Blocking)), 929, 975);
        Assert.InRange(runs.Count(run => Holds(run.Sinks[0].Mean, exact.Sinks[0].Mean)), 929, 1000);
        Assert.InRange(runs.Count(run => Holds(run.Sinks[5].Pmf[1], exact.Sinks[5].Pmf[1])), 929, 1000);

        Analysis Run(int seed) =>
            network.Analyze(conditions, options with { Sampling = sampling with { Seed = seed } });
    }

    [Fact]
    public void BothSimulatorsAndTheHybridAgreeWithTheExactSolverOnOddNetworks() => Samples.Any.Holds(60, sample =>
        {
            Analysis exact = sample.Network().Analyze(sample.Conditions());
            Assert.All(EveryEstimate(sample), run =>
            {
                Assert.Equal(20_000, run.Samples);
                Assert.True(Holds(run.Blocking, exact.Blocking));
                AssertAllHold(run.Sinks.SelectMany(sink => sink.Pmf), exact.Sinks.SelectMany(sink => sink.Pmf));
            });
        });

    [Fact]
    public void SimulatedChannelsAgreeWithTheExactSolverOnOddNetworks() =>
        Samples
            .WithChannels(3)
            .Holds(60, drawn =>
            {
                Network network = drawn.Sample.Network();
                Conditions conditions = drawn.Sample.Conditions();
                string[] channels = [.. drawn.Channels.Select(drawn.Sample.Name)];
                JointLoad estimate = network.Pmf(channels, conditions, AlmostSure with { Method = Method.Simulate });
                AssertAllHold(estimate.Probabilities, network.Pmf(channels, conditions).Probabilities);
            });

    [Theory]
    [InlineData("simulate", 0.23984)]
    [InlineData("hybrid", 0.09705)]
    public void TheThesisVariancesComeOut(string method, double expected)
    {
        string line = $"pmf paired:8 --load 1/2 --channels s3_6:o7,s3_7:o7 --method {method} --cycles 4e6";
        JsonElement idle = Tool.Json(line)[0].Table("pmf")[0].GetProperty("probability");
        double deviation = (idle.GetProperty("high").GetDouble() - idle.GetProperty("low").GetDouble()) / 2 / 1.959964;
        Near.Relative(expected, deviation * deviation * 4e6, 0.003);
    }

    [Fact]
    public void OneSeedGivesTheSameBytesOnAnyThreadsAndInstructions()
    {
        const string Line =
            "analyze random:16 --load 0.3 --hot-spot 0.2 --method simulate,hybrid,stratified "
            + "--error 0.001 --format json";
        Printed expected = Tool.Run($"{Line} --threads 1");
        Assert.Equal(expected, Tool.Run($"{Line} --threads 3"));
        Assert.Equal(expected, Tool.Spawn(Line, ("DOTNET_EnableHWIntrinsic", "0")));
        Assert.NotEqual(expected.Runs[0].Value("success"), Tool.Run($"{Line} --seed 2").Runs[0].Value("success"));
    }

    [Fact]
    public void AStratifiedSweepGivesWhatItsPointsGiveAlone() =>
        Assert.Equal(
            Tool.Json("analyze random:16 --load 0.4 --method stratified --error 0.001")[0].GetRawText(),
            Tool.Json("analyze random:16 --load 0.1..0.4:0.1 --method stratified --error 0.001")[3].GetRawText()
        );

    [Theory]
    [InlineData("simulate")]
    [InlineData("hybrid")]
    [InlineData("stratified")]
    public void AnEventNeverSeenStillHasAnInterval(string method)
    {
        JsonElement[] runs = Tool.Json($"analyze delta:256 --load 1e-9 --cycles 20 --method float,{method}");
        Assert.InRange(
            runs[0].Value("blocking"),
            runs[1].Result("blocking").GetProperty("low").GetDouble(),
            runs[1].Result("blocking").GetProperty("high").GetDouble()
        );
    }

    [Fact]
    public void ChebyshevNeedsAboutFiveTimesTheSamples()
    {
        JsonElement[] runs = Tool.Json("pmf paired:8 --load 1/2 --method simulate --stopping normal,chebyshev");
        Assert.InRange(runs[0].Value("samples"), 25_000, 30_000);
        Assert.InRange(runs[1].Value("samples"), 130_000, 150_000);
    }

    [Fact]
    public void AnUnreachableErrorGivesTheIntervalSoFar()
    {
        Printed printed = Tool.Run("analyze paired:8 --method simulate --error 1e-9 --budget 1e7 --format json");
        Assert.Equal(3, printed.Status);
        Assert.StartsWith("Unfinished", printed.Runs[0].GetProperty("notes")[0].GetString(), StringComparison.Ordinal);
        Near.Relative(6747825.0 / 8388608, printed.Runs[0].Value("success"), 0.01);
    }

    [Theory]
    [InlineData(Method.Simulate)]
    [InlineData(Method.Stratified)]
    public void CancellingGivesTheIntervalSoFar(Method method)
    {
        using var interruption = new CancellationTokenSource();
        var options = new SolveOptions
        {
            Method = method,
            Sampling = new() { Error = 1e-9 },
            Cancellation = interruption.Token,
            Progress = new Canceller(interruption),
        };
        Analysis analysis = Network.Family("paired:8").Analyze(new() { Load = Half }, options);
        Assert.False(analysis.IsComplete);
        Near.Relative(0.91413, analysis.Success.Value, 0.02);
    }

    [Theory]
    [InlineData("--load 1/2", "simulate")]
    [InlineData("--load 0 --source-load i0=0.5 --error-on blocking --budget 1e9", "stratified")]
    [InlineData("--load 1e-3 --error-on blocking --error 0.1", "stratified")]
    public void AutoPicksAnEstimatorWhenNothingExactFits(string options, string expected) =>
        Assert.Equal(expected, Tool.Json($"analyze random:128 {options}")[0].Method());

    [Fact]
    public void TheLargestLoadMeetsTheTarget()
    {
        // Blocking of a 2 by 2 crossbar is p/4.
        JsonElement[] runs = Tool.Json(
            "analyze crossbar:2 --max-blocking 1% --method auto,stratified --confidence 0.999"
        );
        Near.Relative(0.04, runs[0].Value("max_load"));
        Assert.InRange(
            0.04,
            runs[1].Result("max_load").GetProperty("low").GetDouble(),
            runs[1].Result("max_load").GetProperty("high").GetDouble()
        );
        Assert.Equal(1, Tool.Json("analyze crossbar:2 --max-blocking 0.3")[0].Value("max_load"));
        Assert.Equal(2, Tool.Run("analyze delta:8 --fail s1_0 --max-blocking 0.1").Status);
    }

    // An interval of a value that cannot vary may miss it by rounding.
    internal static bool Holds(Quantity estimate, Quantity exact) =>
        estimate.Low - 1e-14 <= exact.Value && exact.Value <= estimate.High + 1e-14;

    private static void AssertAllHold(IEnumerable<Quantity> estimates, IEnumerable<Quantity> exact) =>
        Assert.All(estimates.Zip(exact), pair => Assert.True(Holds(pair.First, pair.Second)));

    /// <summary>By both simulators, the hybrid with each number of exact stages, and by strata.</summary>
    private static IEnumerable<Analysis> EveryEstimate(Sample sample)
    {
        Network network = sample.Network();
        Conditions conditions = sample.Conditions();
        yield return Simulated(addresses: false);
        yield return Simulated(addresses: true);
        for (int stages = 1; stages <= network.Stages; stages++)
        {
            yield return network.Analyze(conditions, AlmostSure with { Method = Method.Hybrid, ExactStages = stages });
        }

        yield return network.Analyze(conditions, AlmostSure with { Method = Method.Stratified });

        Analysis Simulated(bool addresses)
        {
            var scenario = new Scenario(network, conditions.ToWorkload());
            var experiment = new Experiment(scenario, Observation.Direct(scenario, channels: null), addresses);
            var estimator = new Estimator(experiment, AlmostSure.Sampling, new Watch.Total("success"));
            return new Estimation<Analysis>(estimator, AlmostSure, estimator.Analysis).Solve();
        }
    }

    private sealed class Canceller(CancellationTokenSource source) : IProgress<double>
    {
        public void Report(double value) => source.Cancel();
    }
}
