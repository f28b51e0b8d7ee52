using System.Text.Json;

namespace Multistage.Tests.Estimates;

/// <summary>Every interval of a report against the value of a method that is exact for the system.</summary>
public class CoverageTests
{
    private const int Seeds = 400;

    [Theory]
    [InlineData("buffered --buffer 4 --load 0.01", "float", "simulate --error-on transit_time")]
    [InlineData("buffered --buffer 30 --load 0.95", "float", "simulate")]
    [InlineData("buffered --buffer 10 --load 1", "float", "simulate")]
    [InlineData("buffered --buffer 8 --load 0.6", "float", "simulate --cycles 4000")]
    [InlineData("queueing --buffer 20 --arrival-rate 0.75", "float", "simulate --error 20%")]
    [InlineData("queueing --buffer 5 --arrival-rate 0.002 --service-rate 3", "float", "simulate --error 5%")]
    [InlineData("analyze crossbar:2 --max-blocking 0.1", "float", "simulate --error 10%")]
    [InlineData("pmf crossbar:2 --max-blocking 0.1", "float", "simulate --error 10%")]
    [InlineData("circuit --stages 2 --population 4", "chain", "simulate")]
    [InlineData("circuit --inputs 2 --outputs 1000", "exact", "simulate")]
    [InlineData("analyze paired:8 --load 1/2", "float", "simulate --cycles 2")]
    [InlineData("analyze crossbar:4 --load 0.01", "float", "simulate --cycles 1100")]
    [InlineData("analyze paired:8 --load 0.002", "float", "hybrid --cycles 600")]
    [InlineData("faults delta:4 --load 1/2 --failure-rate 0.005", "float", "simulate --cycles 30")]
    public void EveryIntervalCoversTheTruth(string question, string exactMethod, string estimate)
    {
        Dictionary<string, JsonElement> truth = Cells(Tool.Json($"{question} --method {exactMethod}")[0])
            .ToDictionary();
        JsonElement[] runs = Tool.Json($"{question} --method {estimate} --seed 1..{Seeds}");
        var estimates = runs.SelectMany(Cells)
            .Where(cell => cell.Value.TryGetProperty("low", out _) && truth.ContainsKey(cell.Key))
            .GroupBy(cell => cell.Key, cell => cell.Value)
            .ToArray();
        Assert.True(estimates.Length >= 3);
        Assert.All(estimates, cell =>
            Assert.InRange(cell.Count(found => !Holds(found, truth[cell.Key])), 0, 0.08 * Seeds)
        );

        // A note on every run would be an easy way out.
        Assert.InRange(runs.Count(run => !IsSettled(run)), 0, 0.05 * Seeds);
    }

    [Fact]
    public void AFarPercentileHoldsInAShortRun()
    {
        // The delay in an unlimited queue is exponential, here with mean 2.
        JsonElement[] runs = Tool.Json(
            "queueing --buffer inf --arrival-rate 0.5 --method simulate --error 10% --seed 1..200"
        );
        Assert.InRange(runs.Count(run => Holds(run.Result("latency_p99"), 2 * Math.Log(100))), 184, 200);
    }

    [Fact]
    public void APercentileWithNoUpperEndSaysSo() =>
        Assert.Contains(
            "to bound latency_p99 from above",
            Tool.Run("buffered --buffer inf --load 0.6 --method simulate --cycles 3500").Output
        );

    [Theory]
    [InlineData("1e-11")]
    [InlineData("1e-50")]
    public void ATinyRateStillShowsTheServiceTime(string rate)
    {
        JsonElement run = Tool.Json(
            $"queueing --buffer 4 --arrival-rate {rate} --method simulate --cycles 1e5 --confidence 0.999"
        )[0];
        Assert.True(Holds(run.Result("delay"), 1) && IsSettled(run));
    }

    [Fact]
    public void AnIntervalBeyondFloatsIsRefused() =>
        Assert.Contains(
            "outside the range of floats",
            Tool.Run("circuit --stages 2 --population 3 --service-rate 1.2e308 --method simulate --cycles 32").Errors
        );

    [Fact]
    public void AnExactResultMeetsAnyError() =>
        Assert.Equal(
            Tool.Json("faults paired:8")[0].Exact("connected"),
            Tool.Json("faults paired:8 --method simulate --error-on connected --error 1e-9")[0].Exact("connected")
        );

    [Fact]
    public void ASearchThatEndsShortOfItsErrorSaysSo() =>
        Assert.Contains(
            "before --error was met",
            Tool.Run("search random:8 --candidates 1 --method simulate --error 1e-6").Output
        );

    [Fact]
    public void TheWinnerOfASearchIsNoLuckierThanItsInterval()
    {
        // With no failures every wiring of 4 ports does equally well, so the winner is chosen by its luck alone.
        const string Search = "search random:4 --candidates 12 --count 0 --load 1/2";
        JsonElement truth = Tool.Json($"{Search} --method float")[0].Result("mean_success");
        JsonElement[] runs = Tool.Json($"{Search} --method simulate --cycles 4 --seed 1..100");
        Assert.InRange(runs.Count(run => Holds(run.Result("mean_success"), truth)), 92, 100);
    }

    [Fact]
    public void AQueueThatKeepsGrowingIsNotSettled()
    {
        const string Line =
            "deflection --stages 3 --width 8 --outstanding 8 --hot-spot 0.2 --method simulate --budget 5e8";
        Assert.All(Tool.Json($"{Line} --seed 1..3"), run => Assert.False(IsSettled(run)));
    }

    [Theory]
    [InlineData("buffered --buffer 30 --load 0.95 --cycles 1000", "needs about")]
    [InlineData("buffered --buffer 30 --load 0.95 --cycles 1e5 --warmup 0", "--warmup")]
    [InlineData("circuit --stages 1 --population 1000", "queues this long")]
    public void ARunThatCannotHaveSettledSaysWhy(string question, string reason)
    {
        JsonElement run = Tool.Json($"{question} --method simulate")[0];
        Assert.False(IsSettled(run));
        Assert.Contains(reason, run.GetProperty("notes").ToString());
    }

    [Theory]
    [InlineData("buffered --stages 3 --buffer 1 --load 0.5", "transit_time", 3)]
    [InlineData("buffered --buffer inf --load 0.5", "loss", 0)]
    [InlineData("queueing --buffer 1 --arrival-rate 0.5", "waiting", 0)]
    [InlineData("queueing --buffer inf --arrival-rate 0.5", "loss", 0)]
    public void WhatTheSystemFixesIsCertain(string question, string name, double value)
    {
        JsonElement result = Tool.Json($"{question} --method simulate --error-on {name}")[0].Result(name);
        Assert.Equal((value, value), (result.GetProperty("low").GetDouble(), result.GetProperty("high").GetDouble()));
    }

    [Fact]
    public void ARunGoesOnUntilThereIsSomethingToAverage()
    {
        JsonElement run = Tool.Json(
            "buffered --buffer 2 --load 1e-5 --method simulate --error-on transit_time --error 50%"
        )[0];
        Assert.True(
            Holds(run.Result("transit_time"), Tool.Json("buffered --buffer 2 --load 1e-5")[0].Result("transit_time"))
        );
        Assert.Contains(
            "saw nothing",
            Tool.Run("buffered --buffer 2 --load 1e-12 --method simulate --cycles 4000").Errors
        );
    }

    private static bool IsSettled(JsonElement run) => !run.GetProperty("notes").ToString().Contains("has not settled");

    private static bool Holds(JsonElement estimate, JsonElement truth) =>
        Holds(estimate, truth.GetProperty("value").GetDouble());

    // An interval of a value that cannot vary may miss it by rounding.
    private static bool Holds(JsonElement estimate, double value)
    {
        double rounding = 1e-13 * value;
        return estimate.GetProperty("low").GetDouble() - rounding <= value
            && value <= estimate.GetProperty("high").GetDouble() + rounding;
    }

    /// <summary>Every quantity of a run, by its place. A table's row is known by its first cell.</summary>
    private static IEnumerable<KeyValuePair<string, JsonElement>> Cells(JsonElement run)
    {
        var inRows = run.GetProperty("tables")
            .EnumerateObject()
            .SelectMany(table =>
                table
                    .Value.EnumerateArray()
                    .SelectMany(row => Within($"{table.Name} {row.EnumerateObject().First().Value}", row))
            );
        return Within("results", run.GetProperty("results")).Concat(inRows);
    }

    private static IEnumerable<KeyValuePair<string, JsonElement>> Within(string place, JsonElement part) =>
        part.ValueKind switch
        {
            JsonValueKind.Object when part.TryGetProperty("value", out _) => [new(place, part)],
            JsonValueKind.Object => part.EnumerateObject()
                .SelectMany(member => Within($"{place} {member.Name}", member.Value)),
            JsonValueKind.Array => part.EnumerateArray().SelectMany((item, i) => Within($"{place} {i}", item)),
            _ => [],
        };
}
