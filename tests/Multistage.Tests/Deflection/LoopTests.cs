using System.Text.Json;
using Multistage.Deflection;

namespace Multistage.Tests.Deflection;

public class LoopTests
{
    private static readonly string[] Results = ["response_time", "throughput", "port_utilization"];

    private static readonly JsonElement[] Cases =
    [
        .. JsonDocument
            .Parse(File.ReadAllText(Repository.File("tests/data/reference/deflection.json")))
            .RootElement.EnumerateArray(),
    ];

    public static TheoryData<int> CaseNumbers => [.. Enumerable.Range(0, Cases.Length)];

    [Fact]
    public void TheModelByDistanceMatchesTheReference() =>
        Assert.All(Cases.Where(entry => entry.TryGetProperty("by_distance", out _)), entry =>
        {
            JsonElement run = Tool.Json($"{Command(entry)} --variant by-distance")[0];
            Assert.All(Results, name =>
                Near.Relative(entry.GetProperty("by_distance").GetProperty(name).GetDouble(), run.Value(name), 1e-6)
            );
        });

    [Theory]
    [MemberData(nameof(CaseNumbers))]
    public void TheSimulatorMatchesTheReference(int number)
    {
        JsonElement expected = Cases[number].GetProperty("simulation");
        JsonElement run = Tool.Json($"{Command(Cases[number])} --method simulate --confidence 0.999")[0];
        Assert.All(Results, name =>
        {
            double value = expected.GetProperty(name).GetDouble();
            double reach = value * expected.GetProperty("half_width_rel").GetDouble();
            Assert.InRange(
                value,
                run.Result(name).GetProperty("low").GetDouble() - reach,
                run.Result(name).GetProperty("high").GetDouble() + reach
            );
        });
        JsonElement given = Cases[number].GetProperty("params");
        int customers = Given("stages") * Given("width") * Given("outstanding");
        double requests = run.Table("centers")
            .Sum(center => center.GetProperty("requests").GetProperty("value").GetDouble());
        Near.Relative(customers, requests, 1e-3);

        int Given(string name) => given.GetProperty(name).GetInt32();
    }

    [Theory]
    [InlineData(3, 8, 4.35)]
    [InlineData(4, 16, 7.19)]
    public void GivingWayRaisesTheSaturatedThroughput(int stages, int width, double expected) =>
        Near.Relative(
            expected,
            Tool.Json($"deflection --stages {stages} --width {width} --outstanding 8 --give-way")[0]
                .Value("throughput"),
            0.005
        );

    [Fact]
    public void TwoStableStatesAreBothReported()
    {
        JsonElement run = Tool.Json(
            "deflection --stages 6 --width 64 --outstanding 16 --memory-time 30 --variant by-distance"
        )[0];
        Assert.Equal(
            [11.52, 12.39],
            run.Table("roots")
                .Where(root => root.GetProperty("state").GetString() == "stable")
                .Select(root => Math.Round(root.GetProperty("throughput").GetProperty("value").GetDouble(), 2))
        );
        Assert.Contains("two stable states", run.GetProperty("notes")[0].GetString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(2, 8)]
    [InlineData(3, 8)]
    [InlineData(5, 4)]
    public void DistancesAreThoseOfABreadthFirstSearch(int stages, int width)
    {
        var loop = new ShuffleLoop(stages, width);
        int start = 3 % loop.Nodes;
        HashSet<int> reached = [start];
        int[] frontier = [start];
        for (int hops = 1; frontier.Length > 0; hops++)
        {
            frontier = [.. frontier.SelectMany(Successors).Where(reached.Add)];
            Assert.All(frontier, node => Assert.Equal(hops, loop.Distance(start, node)));
        }

        int[] Successors(int node) => [loop.Next(node, 0), loop.Next(node, 1)];
    }

    [Theory]
    [InlineData("--width 6", "--width must be a power of two, from 2, not 6")]
    [InlineData("--width 1", "--width must be a power of two, from 2, not 1")]
    [InlineData("--width 8 --processor-time 0.5", "--processor-time must be at least 1, not 0.5")]
    [InlineData("--width 8 --memory-time 0", "--memory-time must be a whole number from 1 up, not 0")]
    [InlineData("--width 8 --hot-spot 0.2 --variant by-distance", "needs uniform traffic")]
    [InlineData("--width 8 --give-way --method float", "--give-way has no model")]
    public void BadOptionsAreNamed(string options, string message)
    {
        Printed printed = Tool.Run($"deflection --stages 3 {options}");
        Assert.Contains(message, printed.Errors, StringComparison.Ordinal);
        Assert.Equal(2, printed.Status);
    }

    private static string Command(JsonElement entry) =>
        "deflection"
        + string.Concat(
            entry
                .GetProperty("params")
                .EnumerateObject()
                .Select(option => $" --{option.Name.Replace('_', '-')} {option.Value.GetRawText()}")
        );
}
