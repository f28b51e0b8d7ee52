using System.Text.Json;
using Multistage.Deflection;
using Multistage.Deflection.Classes;
using static Multistage.Tests.Bounds.Draws;
using static Multistage.Tests.Deflection.AccessMatrixTests;

namespace Multistage.Tests.Deflection;

public class RadixTests
{
    private static readonly DeflectionNetwork Ternary = new()
    {
        Stages = 2,
        Width = 9,
        Radix = 3,
        Outstanding = 4,
    };

    [Theory]
    [InlineData(1, 3, 3)]
    [InlineData(2, 27, 3)]
    [InlineData(3, 16, 4)]
    [InlineData(2, 25, 5)]
    public void DistancesAreThoseOfTheWiring(int stages, int width, int radix)
    {
        var loop = new ShuffleLoop(stages, width, radix);
        var slow = new NaiveLoop(stages, width, radix);
        foreach (
            (int from, int to) in Enumerable.Range(0, loop.Nodes * loop.Nodes).Select(i => Math.DivRem(i, loop.Nodes))
        )
        {
            Assert.Equal(slow.Distance(from, to), loop.Distance(from, to));
            Assert.True(from == to || slow.RightPort(from, to) == loop.PreferredPort(from, to));
        }
    }

    [Theory]
    [InlineData(1, 3, 3, false)]
    [InlineData(3, 3, 3, false)]
    [InlineData(3, 3, 3, true)]
    [InlineData(1, 9, 3, false)]
    [InlineData(2, 4, 2, false)]
    public void TheSimulatorAgreesWithANaiveOne(int stages, int width, int radix, bool giveWay)
    {
        DeflectionNetwork network = Ternary with { Stages = stages, Width = width, Radix = radix, GiveWay = giveWay };
        DeflectionAnalysis analysis = network.Analyze(By(Method.Simulate, cycles: 50_000));
        (double throughput, double utilization, double deflection) = new NaiveLoop(stages, width, radix).Run(
            network.Outstanding,
            giveWay,
            cycles: 120_000 / network.Loop.Nodes
        );
        Near.Relative(throughput, analysis.Throughput.Number(), 0.012);
        Near.Relative(utilization, analysis.PortUtilization.Number(), 0.012);
        Near.Relative(deflection, analysis.Nodes.Average(node => node.Deflection.Number()), 0.04);
    }

    [Fact]
    public void TheFlowsOfAnyRadixAreThePapersAtRadix2()
    {
        var layout = ClassLayout.Of(Ternary with { Stages = 3, Width = 4, Radix = 2, HotSpot = 0.3 });
        var random = new Random(1);
        double[] contention =
        [
            .. Enumerable.Range(0, layout.Rows * Contention.Columns).Select(_ => random.NextDouble() / 2),
        ];
        var pair = new PairFlows(layout, new());
        var wide = new WideFlows(layout, new());
        pair.Settle(contention, 1e-14);
        wide.Settle(contention, 1e-14);
        Assert.All(Enumerable.Range(0, layout.Rows), row =>
            Assert.All(Of(pair, row).Zip(Of(wide, row)), both => Assert.Equal(both.First, both.Second, 1e-11))
        );

        static double[] Of(Flows flows, int row) =>
            [
                flows.Passing(row, 0, 1),
                flows.Passing(row, 1, 1),
                flows.Injected(row, 0),
                flows.DeliveredBy(row, 1),
                flows.Hops(row),
                flows.Directed(row),
                flows.Deflected(row),
            ];
    }

    [Theory]
    [InlineData(DeflectionVariant.Refined)]
    [InlineData(DeflectionVariant.NoDeflection)]
    public void OneClassEqualsAllClasses(DeflectionVariant variant)
    {
        var layout = ClassLayout.Of(Ternary);
        Assert.Equal(1, layout.Classes);
        OperatingPoint one = ClassModel.Solve(layout, variant, new())[0];
        OperatingPoint all = ClassModel.Solve(layout with { IsSymmetric = false }, variant, new())[0];
        Assert.All(all.Nodes.Zip(one.Nodes), pair =>
        {
            Near.Relative(pair.First.Throughput, pair.Second.Throughput, 1e-8);
            Assert.Equal(pair.First.InjectionQueue, pair.Second.InjectionQueue, 1e-7);
            Assert.Equal(pair.First.Deflection.Value, pair.Second.Deflection.Value, 1e-8);
        });
    }

    [Theory]
    [InlineData("--width 9 --radix 3 --outstanding 8")]
    [InlineData("--width 9 --radix 3 --outstanding 4 --hot-spot 0.1")]
    [InlineData("--width 16 --radix 4 --outstanding 4")]
    [InlineData("--width 16 --radix 4 --outstanding 4 --variant no-deflection")]
    public void TheModelFollowsTheSimulator(string options)
    {
        JsonElement[] runs = Tool.Json($"deflection --stages 2 {options} --method float,simulate --cycles 20000");
        Assert.All(["response_time", "throughput", "port_utilization"], name =>
            Near.Relative(runs[1].Value(name), runs[0].Value(name), 0.03)
        );
    }

    [Theory]
    [InlineData("--width 6 --radix 3", "--width must be a power of the radix, from 3, not 6")]
    [InlineData("--width 2 --radix 4", "--width must be a power of the radix, from 4, not 2")]
    [InlineData("--width 4 --radix 1", "--radix must be a whole number from 2 up")]
    [InlineData("--width 9 --radix 3 --variant by-distance", "by-distance needs radix 2")]
    public void BadOptionsAreNamed(string options, string message)
    {
        Printed printed = Tool.Run($"deflection --stages 2 {options}");
        Assert.Contains(message, printed.Errors, StringComparison.Ordinal);
        Assert.Equal(2, printed.Status);
    }
}
