using System.Text.Json;
using Multistage.Algebra;
using Multistage.Deflection;
using Multistage.Networks;
using Multistage.Workloads;
using static Multistage.Tests.Bounds.Draws;

namespace Multistage.Tests.Deflection;

public class AccessMatrixTests
{
    private static readonly DeflectionNetwork Small = new() { Stages = 2, Width = 2 };

    private static readonly DeflectionNetwork Busy = new()
    {
        Stages = 2,
        Width = 4,
        Outstanding = 3,
    };

    [Theory]
    [InlineData(Method.Float, 3, 0.3)]
    [InlineData(Method.Float, 0, 0.0)]
    [InlineData(Method.Float, 1, null)]
    [InlineData(Method.Simulate, 3, 0.3)]
    [InlineData(Method.Simulate, 1, null)]
    public void AMatrixThatSpellsOutAHotSpotGivesItsResults(Method method, int weight, double? hotSpot)
    {
        // Each row has a scale of its own.
        DeflectionNetwork spelt = With(Busy, (processor, memory) => (1 + processor) * (memory == 0 ? weight : 1));
        Assert.Equal((Busy with { HotSpot = hotSpot }).Analyze(By(method)), spelt.Analyze(By(method)));
    }

    [Theory]
    [InlineData(DeflectionVariant.Refined, 1)]
    [InlineData(DeflectionVariant.Refined, 4)]
    [InlineData(DeflectionVariant.Published, 1)]
    [InlineData(DeflectionVariant.NoDeflection, 1)]
    public void AHotSpotInTheNextStageTurnsTheResultsByAStage(DeflectionVariant variant, int memoryTime)
    {
        DeflectionNetwork network = Busy with { Variant = variant, MemoryTime = memoryTime };
        IReadOnlyList<NodeLoad> first = (network with { HotSpot = 0.3 }).Analyze().Nodes;
        IReadOnlyList<NodeLoad> turned = With(network, (_, memory) => memory == 4 ? 3 : 1).Analyze().Nodes;
        Assert.All(first.Index(), node =>
        {
            NodeLoad same = turned[(node.Index + 4) % 8];
            Near.Relative(node.Item.Throughput.Number(), same.Throughput.Number(), 1e-8);
            Near.Relative(node.Item.MemoryQueue.Number(), same.MemoryQueue.Number(), 1e-8);
            Near.Relative(node.Item.Visits.Number(), same.Visits.Number(), 1e-8);
            Assert.Equal(node.Item.InjectionQueue.Number(), same.InjectionQueue.Number(), 1e-8);
        });
    }

    [Theory]
    [InlineData(Method.Float)]
    [InlineData(Method.Simulate)]
    public void ALoneRequestMeetsNothing(Method method)
    {
        // From node 0 to node 1 and back takes two laps of two hops, and the memory 3 cycles.
        DeflectionNetwork network = Small with { MemoryTime = 3 };
        DeflectionAnalysis analysis = With(network, (p, m) => p == 0 && m == 1 ? 1 : 0).Analyze(By(method));
        Near.Relative(7, analysis.ResponseTime.Number(), 1e-9);
        Near.Relative(1.0 / 8, analysis.Nodes[0].Throughput.Number(), 1e-3);
        Near.Relative(3.0 / 8, analysis.Nodes[1].MemoryUtilization.Number(), 1e-3);
        Assert.All(analysis.Nodes.Skip(1), idle =>
            Assert.Equal((0, 0, null), (idle.Throughput.Number(), idle.ProcessorQueue.Number(), idle.ResponseTime))
        );
    }

    [Theory]
    [InlineData(Method.Float)]
    [InlineData(Method.Simulate)]
    public void AFullMemoryDoesNotSlowAProcessorThatKeepsToItsOwn(Method method)
    {
        DeflectionNetwork network = Small with { MemoryTime = 4 };
        DeflectionAnalysis analysis = With(network, (p, m) => m == (p == 3 ? 3 : 0) ? 1 : 0).Analyze(By(method));
        Near.Relative(1.0 / 5, analysis.Nodes[3].Throughput.Number(), 1e-3);
        Near.Relative(1.0 / 4, analysis.Nodes.Take(3).Sum(node => node.Throughput.Number()), 0.02);
    }

    [Fact]
    public void EachFullMemoryBoundsItsOwnUsers()
    {
        DeflectionNetwork network = Small with { MemoryTime = 4, Outstanding = 8 };
        DeflectionAnalysis analysis = With(network, (p, m) => m == (p == 3 ? 3 : 0) ? 1 : 0).Analyze();
        Near.Relative(1.0 / 4, analysis.Nodes[3].Throughput.Number(), 1e-9);
        Near.Relative(2.0 / 4, analysis.Throughput.Number(), 1e-9);
    }

    [Fact]
    public void TheModelConvergesWhereAClassMeetsAPortThatIsAlwaysTaken()
    {
        // The expected value is that of a simulation, 3.000.
        JsonElement run = Tool.Json(
            "deflection --stages 1 --width 4 --outstanding 4 --pattern random-permutation --seed 1 --method float"
        )[0];
        Near.Relative(3, run.Value("throughput"), 1e-6);
    }

    [Fact]
    public void ALabelledFileMayBeInAnyOrder()
    {
        JsonElement labelled = Solve(",m3,m2,m1,m0\np3,1,0,0,0\np2,0,0,0,0\np1,4,3,2,1\np0,0,1,0,0\n");
        JsonElement plain = Solve("0,0,1,0\n1,2,3,4\n0,0,0,0\n0,0,0,1\n");
        Assert.Equal(plain.GetProperty("tables").ToString(), labelled.GetProperty("tables").ToString());

        static JsonElement Solve(string text)
        {
            using var scratch = new Scratch();
            string path = scratch.Write("weights.csv", text);
            return Tool.Json($"deflection --stages 2 --width 2 --traffic-matrix '{path}'")[0];
        }
    }

    [Theory]
    [InlineData("--pattern tornado")]
    [InlineData("--pattern random-permutation")]
    [InlineData("--traffic m5=4,m20=0")]
    public void TheModelFollowsTheSimulator(string traffic)
    {
        JsonElement[] runs = Tool.Json(
            $"deflection --stages 3 --width 8 --outstanding 2 --processor-time 3 {traffic} "
                + "--method float,simulate --cycles 20000"
        );
        Assert.All(["response_time", "throughput", "port_utilization"], name =>
            Near.Relative(runs[1].Value(name), runs[0].Value(name), 0.03)
        );
    }

    [Fact]
    public void TheSeedDrawsARandomPermutation()
    {
        JsonElement[] runs = Tool.Json("deflection --stages 2 --width 4 --pattern random-permutation --seed 1,2");
        Assert.NotEqual(runs[0].Value("throughput"), runs[1].Value("throughput"));
        Assert.DoesNotContain("no effect", runs[0].GetProperty("notes").ToString());
    }

    [Theory]
    [InlineData("--traffic m4=2", "'m4', which is no sink")]
    [InlineData("--traffic m1=x", "--traffic must give numbers here")]
    [InlineData("--traffic m0=0,m1=0,m2=0,m3=0", "every weight of the traffic is 0")]
    [InlineData("--pattern tornado --hot-spot 0.2", "each set the destinations")]
    [InlineData("--pattern tornado --variant by-distance", "needs uniform traffic")]
    public void BadTrafficIsNamed(string options, string message)
    {
        Printed printed = Tool.Run($"deflection --stages 2 --width 2 {options}");
        Assert.Contains(message, printed.Errors, StringComparison.Ordinal);
        Assert.Equal(2, printed.Status);
    }

    [Fact]
    public void TheLibraryTakesNeitherRatesNorTwoKindsOfDestinations()
    {
        Destinations rates = Destinations.From(rates: Matrix(4, (_, _) => 1));
        Assert.Throws<InputException>(() => (Small with { Destinations = rates }).Analyze());
        Assert.Throws<InputException>(() => (With(Small, (_, _) => 1) with { HotSpot = 0.5 }).Analyze());
    }

    internal static DeflectionNetwork With(DeflectionNetwork network, Func<int, int, int> weight) =>
        network with
        {
            Destinations = Destinations.From(matrix: Matrix(network.Loop.Nodes, weight)),
        };

    internal static SolveOptions By(Method method, int cycles = 20_000) =>
        new()
        {
            Method = method,
            Sampling = new() { Cycles = cycles },
        };

    private static TrafficMatrix Matrix(int nodes, Func<int, int, int> weight) =>
        TrafficMatrix.FromRows(
            Enumerable.Range(0, nodes).Select(p => Enumerable.Range(0, nodes).Select(m => (Fraction)weight(p, m)))
        );
}
