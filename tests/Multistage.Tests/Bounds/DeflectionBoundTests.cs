using System.Text.Json;
using CsCheck;
using Multistage.Deflection;
using static Multistage.Tests.Bounds.Draws;

namespace Multistage.Tests.Bounds;

public class DeflectionBoundTests
{
    private const string Broken = "break a bound";

    [Fact]
    public void RefinedKeepsEveryServerAtOrBelowOne() =>
        Loops()
            .Holds(80, network =>
            {
                OperatingPoint point = Assert.Single(ClassModel.Solve(network, DeflectionVariant.Refined, Floats));
                Assert.All([point.Peaks.Processor, point.Peaks.Port, point.Peaks.Memory], peak =>
                    Assert.InRange(peak, 0, 1 + 1e-10)
                );
                DeflectionAnalysis analysis = DeflectionAnalysis.Of(network, DeflectionVariant.Refined, [point], []);
                AssertConserved(network, analysis);
                Assert.InRange(Busiest(analysis), 0, 1);
                Assert.DoesNotContain(analysis.Notes, note => note.Contains(Broken, StringComparison.Ordinal));
            });

    [Theory]
    [InlineData(DeflectionVariant.Published)]
    [InlineData(DeflectionVariant.NoDeflection)]
    [InlineData(DeflectionVariant.ByDistance)]
    public void OtherVariantsConserveCustomersAndOwnUpToBrokenBounds(DeflectionVariant variant)
    {
        Gen<DeflectionNetwork> networks = variant == DeflectionVariant.ByDistance ? UniformLoops() : Loops();
        networks.Holds(40, network =>
        {
            DeflectionAnalysis analysis = (network with { Variant = variant }).Analyze(Floats);
            AssertConserved(network, analysis);
            bool warned = analysis.Notes.Any(note => note.Contains(Broken, StringComparison.Ordinal));
            Assert.True(warned || Busiest(analysis) <= 1);
        });
    }

    [Theory]
    [InlineData("--stages 1 --width 2 --outstanding 8 --processor-time 2 --variant by-distance", "processor")]
    [InlineData("--stages 1 --width 2 --outstanding 2 --memory-time 2 --hot-spot 0 --variant published", "memory")]
    [InlineData("--stages 3 --width 8 --outstanding 4 --hot-spot 0.8 --variant no-deflection", "memory")]
    [InlineData("--stages 12 --width 4096 --outstanding 1000 --processor-time 1000", "processor")]
    public void ABrokenBoundIsNamed(string options, string server) =>
        Assert.Contains(
            $"{Broken}: a {server} is 10",
            Tool.Run($"deflection {options}").Output,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("--stages 3 --width 8 --outstanding 4 --processor-time 10", 0.02)]
    [InlineData("--stages 2 --width 4 --outstanding 8 --processor-time 5 --memory-time 2", 0.04)]
    [InlineData("--stages 2 --width 4 --outstanding 2 --memory-time 4 --hot-spot 0.6", 0.01)]
    public void AtABoundRefinedFollowsTheSimulator(string options, double responseError)
    {
        JsonElement[] runs = Tool.Json($"deflection {options} --method float,simulate --cycles 100000");
        Near.Relative(runs[1].Value("throughput"), runs[0].Value("throughput"), 0.015);
        Near.Relative(runs[1].Value("response_time"), runs[0].Value("response_time"), responseError);
    }

    [Fact]
    public void ASlightlyOverloadedProcessorLeavesTheBacklogInASaturatedNetwork()
    {
        // A million simulated cycles give 134 [125, 142].
        JsonElement run = Tool.Json("deflection --stages 2 --width 4 --outstanding 64 --processor-time 3")[0];
        Near.Relative(134, run.Value("response_time"), 0.2);
        Assert.Contains("both nearly full", run.GetProperty("notes").ToString());
    }

    [Fact]
    public void SimulationsConserveCustomers()
    {
        Gen<DeflectionNetwork> networks =
            from loop in Loops()
            from outstanding in OneOf(1, 3)
            from processor in OneOf(1, 2.5)
            from memory in OneOf(1, 2)
            from variant in OneOf(DeflectionVariant.Refined, DeflectionVariant.NoDeflection)
            select loop with
            {
                Outstanding = outstanding,
                ProcessorTime = processor,
                MemoryTime = memory,
                Variant = variant,
            };
        var options = new SolveOptions
        {
            Method = Method.Simulate,
            Sampling = new() { Cycles = 20_000 },
        };
        networks.Holds(20, network =>
        {
            DeflectionAnalysis analysis = network.Analyze(options);
            double requests = analysis.Centers.Sum(center => center.Requests.Number());
            Near.Relative(network.Loop.Nodes * network.Outstanding, requests, 0.01);
            Assert.InRange(Busiest(analysis), 0, 1);
        });
    }

    [Fact]
    public void ByDistanceSolvesTwoNodes()
    {
        // Nothing is deflected, and a round takes 3 + 5x/(16 (2 - x)) cycles at a node's throughput x.
        // So 43 x^2 - 112 x + 32 = 0.
        double each = (112 - Math.Sqrt(7040)) / 86;
        Near.Relative(
            2 * each,
            Tool.Json("deflection --stages 1 --width 2 --variant by-distance")[0].Value("throughput")
        );
    }

    [Fact]
    public void UnlikeClassesInASaturatedNetworkConverge()
    {
        JsonElement[] runs = Tool.Json(
            "deflection --stages 2 --width 4 --outstanding 32 --processor-time 1.5 --hot-spot 0 --method float,simulate"
        );
        Near.Relative(runs[1].Value("throughput"), runs[0].Value("throughput"), 0.02);
    }

    private static Gen<DeflectionNetwork> Loops() =>
        from shape in OneOf<ShuffleLoop>(
            new(1, 2),
            new(2, 2),
            new(5, 2),
            new(1, 4),
            new(2, 4),
            new(3, 4),
            new(1, 8),
            new(2, 8)
        )
        from outstanding in OneOf(1, 2, 3, 4, 8, 64, 1000)
        from processor in OneOf(1, 1.001, 2, 2.5, 10, 1e3, 1e15, 1e300)
        from memory in OneOf(1, 1, 2, 4, 30, int.MaxValue)
        from isHot in Gen.Bool
        from hotSpot in Chance
        select new DeflectionNetwork
        {
            Stages = shape.Stages,
            Width = shape.Width,
            Outstanding = outstanding,
            ProcessorTime = processor,
            MemoryTime = memory,
            HotSpot = isHot ? hotSpot.ToDouble() : null,
        };

    private static Gen<DeflectionNetwork> UniformLoops() =>
        from loop in Loops()
        from bits in OneOf(1, 1, 2, 3, 6, 12, 18)
        from extraStages in OneOf(0, 0, 1, 20)
        select loop with
        {
            Width = 1 << bits,
            Stages = bits + extraStages,
            HotSpot = null,
        };

    private static double Busiest(DeflectionAnalysis analysis) =>
        analysis.Centers.Max(center => center.Utilization?.Value ?? 0);

    /// <summary>
    /// Little's law, and the utilization law, which a figure that was merely cut off at 1 would break.
    /// </summary>
    private static void AssertConserved(DeflectionNetwork network, DeflectionAnalysis analysis)
    {
        Dictionary<string, CenterLoad> centers = analysis.Centers.ToDictionary(center => center.Name);
        double throughput = analysis.Throughput.Number();
        Near.Relative(
            (double)network.Loop.Nodes * network.Outstanding,
            analysis.Centers.Sum(center => center.Requests.Number()),
            1e-9
        );
        Near.Relative(
            analysis.ResponseTime.Number(),
            analysis.Centers.Skip(1).Sum(center => center.Time.Number()),
            1e-9
        );
        Assert.All(analysis.Centers, center => Assert.True(center.Time.Number() >= 0));
        Assert.True(centers["processors"].Time.Number() >= network.ProcessorTime * (1 - 1e-9));
        Assert.True(analysis.ResponseTime.Number() >= network.MemoryTime * (1 - 1e-9));
        Near.Relative(
            throughput / network.Loop.Nodes * network.ProcessorTime,
            centers["processors"].Utilization.Value,
            1e-9
        );
        Near.Relative(
            throughput * network.Chance(0, 1) * network.MemoryTime,
            centers["memories"].Utilization.Value,
            1e-9
        );
        if (centers.TryGetValue("hot memory", out CenterLoad hot))
        {
            Near.Relative(throughput * network.Chance(0, 0) * network.MemoryTime, hot.Utilization.Value, 1e-9);
        }
    }
}
