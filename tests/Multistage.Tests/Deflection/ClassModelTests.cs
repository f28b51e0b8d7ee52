using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using CsCheck;
using Multistage.Algebra;
using Multistage.Deflection;
using Multistage.Deflection.Classes;
using static Multistage.Tests.Bounds.Draws;

namespace Multistage.Tests.Deflection;

public class ClassModelTests
{
    private static readonly SolveOptions OneThread = new() { Threads = 1 };

    [Theory]
    [InlineData("model", DeflectionVariant.Published)]
    [InlineData("refined", DeflectionVariant.Refined)]
    public void TheReferenceValuesComeOut(string key, DeflectionVariant variant)
    {
        string reference = File.ReadAllText(Repository.File("tests/data/reference/deflection.json"));
        foreach (JsonNode entry in JsonNode.Parse(reference).AsArray())
        {
            JsonNode given = entry["params"];
            DeflectionNetwork network = Network(
                (int)given["stages"],
                (int)given["width"],
                (int)given["outstanding"],
                (double)given["processor_time"],
                (int)given["memory_time"],
                (double?)given["hot_spot"]
            );
            OperatingPoint point = Assert.Single(ClassModel.Solve(network, variant, OneThread));
            double hotDemand = ((double?)given["hot_spot"] ?? 0) * (int)given["memory_time"];
            if (variant == DeflectionVariant.Refined && hotDemand * (double)entry[key]["throughput"] > 1)
            {
                // The reference has the hot memory more than fully used.
                Near.Relative(1 / hotDemand, point.Throughput, 1e-9);
                JsonNode simulated = entry["simulation"];
                Near.Relative(
                    (double)simulated["response_time"],
                    point.ResponseTime,
                    (double)simulated["half_width_rel"]
                );
                continue;
            }

            Near.Relative((double)entry[key]["response_time"], point.ResponseTime, 1e-6);
            Near.Relative((double)entry[key]["throughput"], point.Throughput, 1e-6);
            Near.Relative((double)entry[key]["port_utilization"], point.PortUtilization, 1e-6);
        }
    }

    [Theory]
    [InlineData(1, 2, DeflectionVariant.Refined)]
    [InlineData(5, 2, DeflectionVariant.Published)]
    [InlineData(4, 4, DeflectionVariant.Refined)]
    [InlineData(3, 8, DeflectionVariant.Published)]
    [InlineData(3, 8, DeflectionVariant.NoDeflection)]
    public void OneClassEqualsAllClasses(int stages, int width, DeflectionVariant variant)
    {
        var layout = ClassLayout.Of(Network(stages, width, 4, 1.5, 2));
        Assert.Equal(1, layout.Classes);
        OperatingPoint one = ClassModel.Solve(layout, variant, OneThread)[0];
        OperatingPoint all = ClassModel.Solve(layout with { IsSymmetric = false }, variant, OneThread)[0];
        Near.Relative(all.Throughput, one.Throughput, 1e-9);
        Assert.All(all.Centers.Zip(one.Centers), pair => Assert.Equal(pair.First.Time, pair.Second.Time, 1e-8));
    }

    [Fact]
    public void EverySettingOfAGridConvergesAndAccountsForItsCustomers()
    {
        // The paper's own iteration oscillates on this one.
        AssertAccounted(Network(3, 8, 4, 1, 1) with { Variant = DeflectionVariant.Published });
        Settings(OneOf((1, 2), (2, 2), (5, 2), (1, 4), (2, 4), (3, 4), (1, 8), (2, 8), (3, 8)))
            .Holds(232, AssertAccounted);
        Settings(OneOf((4, 8), (2, 16), (4, 16), (2, 32))).Holds(8, AssertAccounted);

        static Gen<DeflectionNetwork> Settings(Gen<(int Stages, int Width)> shapes) =>
            from shape in shapes
            from outstanding in OneOf(1, 2, 4, 8, 16, 64)
            from processor in OneOf(1, 1, 2.5, 10)
            from memory in OneOf(1, 1, 2, 4, 30)
            from hotSpot in OneOf<double?>(null, null, 0, 0.1, 0.3, 0.8, 1)
            from variant in OneOf(
                DeflectionVariant.Published,
                DeflectionVariant.Refined,
                DeflectionVariant.NoDeflection
            )
            select Network(shape.Stages, shape.Width, outstanding, processor, memory, hotSpot) with
            {
                Variant = variant,
            };

        static void AssertAccounted(DeflectionNetwork network)
        {
            foreach (OperatingPoint point in ClassModel.Solve(network, network.Variant.Value, OneThread))
            {
                double customers = point.Throughput * point.Centers.Sum(center => center.Time);
                Near.Relative(network.Loop.Nodes * network.Outstanding, customers, 1e-9);
                Near.Relative(point.ResponseTime, point.Centers.Skip(1).Sum(center => center.Time));
                Assert.InRange(point.PortUtilization, 0, 1 + 1e-9);
            }
        }
    }

    [Fact]
    public void ResultsAreValues()
    {
        DeflectionNetwork network = Network(6, 64, 16, 1, 30) with { Variant = DeflectionVariant.ByDistance };
        DeflectionAnalysis analysis = network.Analyze();
        Assert.Equal(network.Analyze(), analysis);
        Assert.Equal(analysis.Throughput, analysis.Bandwidth);
        Assert.Contains("Centers = [CenterLoad { Name = processors", analysis.ToString());
        Assert.Contains("Roots = [DeflectionRoot {", analysis.ToString());

        List<CenterLoad> centers = [.. analysis.Centers];
        DeflectionAnalysis copy = analysis with { Centers = centers };
        centers.Clear();
        Assert.Equal(analysis, copy);
    }

    [Fact]
    public void RowsOfTablesHaveTheirStatedSize()
    {
        Assert.Equal(Contention.Columns * sizeof(double), Unsafe.SizeOf<Contention>());
        Assert.Equal(Visits<double>.Columns * sizeof(double), Unsafe.SizeOf<Visits<double>>());
    }

    [Theory]
    [InlineData(DeflectionVariant.Published)]
    [InlineData(DeflectionVariant.Refined)]
    [InlineData(DeflectionVariant.NoDeflection)]
    public void AnIdleNetworkTakesTheShortestPaths(DeflectionVariant variant) =>
        Near.Relative(
            5 + (2 * 75.0 / 24),
            ClassModel.Solve(Network(3, 8, 2, 1e15, 5), variant, OneThread)[0].ResponseTime
        );

    [Theory]
    [InlineData(null)]
    [InlineData(0.2)]
    public void ResultsDoNotDependOnTheThreads(double? hotSpot)
    {
        DeflectionNetwork network = Network(3, 8, 4, 1, 1, hotSpot);
        Assert.Equal(
            ClassModel.Solve(network, DeflectionVariant.Refined, OneThread)[0].Centers,
            ClassModel.Solve(network, DeflectionVariant.Refined, new() { Threads = 3 })[0].Centers
        );
    }

    [Fact]
    public void BothStableStatesAreFound()
    {
        // Simulation gives 11.38 or 12.41, depending on where the customers start.
        List<OperatingPoint> found = ClassModel.Solve(Network(6, 64, 16, 1, 30), DeflectionVariant.Refined, new());
        OperatingPoint[] roots = [.. found.OrderBy(root => root.Throughput)];
        Assert.Equal([true, false, true], roots.Select(root => root.IsStable));
        Near.Relative(11.38, roots[0].Throughput, 0.04);
        Near.Relative(12.41, roots[2].Throughput, 0.01);
    }

    [Fact]
    public void WorkPastTheBudgetIsRefusedOrDoneByDistance()
    {
        Assert.Equal(DeflectionVariant.ByDistance, Network(12, 4096, 4, 1, 2).Analyze().Variant);
        Assert.ThrowsAny<LimitException>(() =>
            ClassModel.RequireWithinBudget(Network(12, 4096, 4, 1, 2, 0.1), DeflectionVariant.Published, new())
        );
    }

    [Fact]
    public void NoConvergenceGivesTheResidual() =>
        Assert.Contains(
            "its residual is 1e0",
            Assert.ThrowsAny<LimitException>(() => new FixedPoint(new Runaway(), new()).Solve([0], 50)).Message
        );

    private static DeflectionNetwork Network(
        int stages,
        int width,
        int outstanding,
        double processor,
        int memory,
        double? hotSpot = null
    ) =>
        new()
        {
            Stages = stages,
            Width = width,
            Outstanding = outstanding,
            ProcessorTime = processor,
            MemoryTime = memory,
            HotSpot = hotSpot,
        };

    private sealed class Runaway : IFixedPointMap
    {
        public void Apply(double[] state, double[] next, double residual) => next[0] = state[0] + 1;

        public double Scale(int index, double size) => 1;
    }
}
