using Multistage.Sampling;

namespace Multistage.Tests.Estimates;

/// <summary>Systems whose steady mean is known to be 10, and which claim to forget their state in one step.</summary>
public class SteadyRunTests
{
    private const double Truth = 10;

    [Theory]
    [InlineData(1, Truth)]
    [InlineData(300, Truth)]
    [InlineData(300, 200)]
    public void TheRunFindsItsOwnWarmUpAndBatchLength(double memory, double start)
    {
        Found[] runs =
        [
            .. Enumerable.Range(1, 400).Select(seed => Estimate(memory, start, new() { Seed = seed, Error = 0.05 })),
        ];
        Assert.InRange(runs.Count(run => run.Mean.Low <= Truth && Truth <= run.Mean.High), 368, 398);
        Assert.All(runs, run => Assert.DoesNotContain(run.Notes, note => note.Contains("not settled")));
    }

    [Fact]
    public void AFixedRunDropsItsTransient()
    {
        Found run = Estimate(memory: 30, start: 1e4, new() { Cycles = 6000, Warmup = null }, claimed: 20);
        Assert.InRange(Truth, run.Mean.Low, run.Mean.High);
        Assert.InRange(run.Mean.High - run.Mean.Low, 0, 3);
        Assert.Contains(run.Notes, note => note.Contains("count as warm-up"));
        Assert.Equal(6000, run.Samples);
    }

    [Theory]
    [InlineData(30, 1e4, 20L)]
    [InlineData(3000, Truth, null)]
    public void AGivenWarmUpOrLengthIsKeptAndDoubted(double memory, double start, long? warmup)
    {
        Found run = Estimate(memory, start, new() { Cycles = 6000, Warmup = warmup }, claimed: 20);
        Assert.DoesNotContain(run.Notes, note => note.Contains("count as warm-up"));
        Assert.Contains(run.Notes, note => note.Contains("has not settled") && note.Contains("level"));
    }

    [Theory]
    [InlineData(1, 0.95, 12.706204736)]
    [InlineData(10, 0.95, 2.228138852)]
    [InlineData(30, 0.99, 2.749995654)]
    [InlineData(5000, 0.95, 1.959963985)]
    public void MultipliersAreThoseOfTheTables(int freedom, double confidence, double expected) =>
        Near.Relative(expected, new Multipliers(new() { Confidence = confidence }).For(freedom), 1e-9);

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.9993)]
    [InlineData(0.999999999999)]
    public void FarTailsFollowTheClosedForms(double confidence)
    {
        var multipliers = new Multipliers(new() { Confidence = confidence });
        Near.Relative(1 / Math.Tan(Math.PI * (1 - confidence) / 2), multipliers.For(1), 1e-7);
        Near.Relative(confidence * Math.Sqrt(2 / ((1 - confidence) * (1 + confidence))), multipliers.For(2), 1e-7);
    }

    [Theory]
    [InlineData("analyze paired:16 --load 1/2 --cycles 2")]
    [InlineData("faults paired:8 --cycles 2")]
    [InlineData("buffered --buffer 2 --load 1/2 --cycles 32")]
    public void AnyConfidenceGivesAnInterval(string question) =>
        Assert.All(Tool.Json($"{question} --method simulate --confidence 1e-300,0.9993,0.9999999999999999"), run =>
        {
            var first = run.GetProperty("results").EnumerateObject().First().Value;
            Assert.InRange(
                first.GetProperty("value").GetDouble(),
                first.GetProperty("low").GetDouble(),
                first.GetProperty("high").GetDouble()
            );
        });

    private static Found Estimate(double memory, double start, SamplingOptions sampling, double claimed = 1) =>
        new LevelEstimator(memory, start, claimed).Start(new SolveOptions { Sampling = sampling, Threads = 1 }).Solve();

    private sealed class LevelEstimator(double memory, double start, double claimed) : SteadyEstimator<Found>
    {
        public override SteadySystem Describe() =>
            new(random => new Wanderer(memory, start, random), Counters: 2, StepCost: 1, claimed, Bytes: 0);

        public override Interval Watched(BatchMeans run) =>
            run.Of(new("level", counters => counters[0], counters => counters[1], Burst: 1));

        public override Found Report(BatchMeans run) => new(Watched(run));
    }

    private sealed record Found(Interval Mean) : Result;

    /// <summary>
    /// An autoregression of variance 1 that forgets its state in about <paramref name="memory"/> steps.
    /// </summary>
    private sealed class Wanderer(double memory, double level, RandomStream random) : ISteadySimulator
    {
        private readonly double kept = 1 - (1 / memory);
        private RandomStream stream = random;

        public void Advance(long steps, Span<double> counters)
        {
            double width = Math.Sqrt(12 * (1 - (kept * kept)));
            for (long step = 0; step < steps; step++)
            {
                level = Truth + (kept * (level - Truth)) + (width * (stream.NextDouble() - 0.5));
                counters[0] += level;
            }

            counters[1] += steps;
        }
    }
}
