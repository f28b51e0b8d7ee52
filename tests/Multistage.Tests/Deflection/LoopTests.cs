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
        JsonElement expected = Cases[number].GetProperty("simulation"),
            run = Tool.Json($"{Command(Cases[number])} --method simulate --confidence 0.999")[0];
        Assert.All(Results, name =>
        {
            double value = expected.GetProperty(name).GetDouble(),
                reach = value * expected.GetProperty("half_width_rel").GetDouble();
            Assert.InRange(
                value,
                run.Result(name).GetProperty("low").GetDouble() - reach,
                run.Result(name).GetProperty("high").GetDouble() + reach
            );
        });
        JsonElement given = Cases[number].GetProperty("params");
        Near.Relative(
            ((string[])["stages", "width", "outstanding"]).Aggregate(1, (product, name) =>
                product * given.GetProperty(name).GetInt32()
            ),
            run.Table("centers").Sum(center => center.GetProperty("requests").GetProperty("value").GetDouble()),
            1e-3
        );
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

    [Fact]
    public void DistancesAreThoseOfABreadthFirstSearch()
    {
        foreach (ShuffleLoop loop in (ShuffleLoop[])[new(1, 2), new(2, 8), new(3, 8), new(5, 4)])
        {
            HashSet<int> reached = [3 % loop.Nodes],
                frontier = [.. reached];
            for (int hops = 1; frontier.Count > 0; hops++)
            {
                frontier =
                [
                    .. frontier.SelectMany(node => (int[])[loop.Next(node, 0), loop.Next(node, 1)]).Where(reached.Add),
                ];
                Assert.All(frontier, node => Assert.Equal(hops, loop.Distance(3 % loop.Nodes, node)));
            }
        }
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
