using System.Text.Json;
using CsCheck;
using Multistage.Deflection;
using Multistage.Deflection.Classes;
using static Multistage.Tests.Bounds.Draws;
using static Multistage.Tests.Deflection.AccessMatrixTests;

namespace Multistage.Tests.Deflection;

public class NodeTests
{
    private static readonly DeflectionNetwork Paper = new()
    {
        Stages = 3,
        Width = 8,
        Outstanding = 4,
    };

    [Fact]
    public void ANodeThatIsLinkedToItselfIsInDoubt()
    {
        // Its ports are simulated as always busy, and modelled as 53% busy.
        var network = new DeflectionNetwork
        {
            Stages = 1,
            Width = 32,
            Outstanding = 6,
        };
        Assert.Equal("may be off by over 25%", network.Analyze().Nodes[0].Note);
    }

    [Fact]
    public void AStarvedProcessorIsInDoubt()
    {
        // Its response time is simulated as 43, and modelled as 81.
        var network = new DeflectionNetwork
        {
            Stages = 3,
            Width = 8,
            Outstanding = 6,
        };
        DeflectionNetwork uneven = AccessMatrixTests.With(network, (_, memory) => memory is 3 or 9 ? 10 : 1);
        Assert.Equal("may be off by over 25%", uneven.Analyze().Nodes[0].Note);
    }

    [Theory]
    [InlineData(Method.Float, 120, 1e-8)]
    [InlineData(Method.Simulate, 15, 0.05)]
    public void NodesAccountForRequestsHopsAndTime(Method method, int draws, double tolerance)
    {
        Gen<(DeflectionNetwork, int[])> loops =
            from shape in OneOf<ShuffleLoop>(new(1, 2), new(3, 2), new(2, 4), new(1, 8), new(2, 3, 3), new(1, 9, 3))
            from outstanding in OneOf(1, 2, 4)
            from processor in OneOf(1, 2.5)
            from memory in OneOf(1, 3)
            from variant in OneOf(DeflectionVariant.Refined, DeflectionVariant.NoDeflection)
            from weights in OneOf(0, 0, 0, 1, 5).Array[shape.Nodes * shape.Nodes]
            where weights.Any(weight => weight > 0)
            select (
                new DeflectionNetwork
                {
                    Stages = shape.Stages,
                    Width = shape.Width,
                    Radix = shape.Radix,
                    Outstanding = outstanding,
                    ProcessorTime = processor,
                    MemoryTime = memory,
                    Variant = variant,
                },
                weights
            );
        loops.Holds(draws, drawn =>
        {
            (DeflectionNetwork network, int[] weights) = drawn;
            int[][] rows = [.. weights.Chunk(network.Loop.Nodes)];
            DeflectionAnalysis analysis = With(network, (p, m) => rows[p][m]).Analyze(By(method));
            AssertConserved(network, rows, analysis, tolerance);
        });
    }

    [Theory]
    [InlineData(Method.Float, 1e-9)]
    [InlineData(Method.Simulate, 2e-3)]
    public void EachDeflectionCostsALap(Method method, double tolerance)
    {
        // With 2 rows only the last hop has a right port, and a miss goes round again. The 5 other nodes are 1, 1, 2, 2
        // and 3 hops away.
        var network = new DeflectionNetwork
        {
            Stages = 3,
            Width = 2,
            Outstanding = 3,
        };
        IReadOnlyList<NodeLoad> nodes = network.Analyze(By(method, cycles: 200_000)).Nodes;
        double missed = nodes.Average(node => node.Deflection.Number());
        double misses = missed / (1 - missed);
        Assert.InRange(missed, 0.1, 0.3);
        Near.Relative(2 * (9 + (5 * 3 * misses)) / 6, nodes.Sum(node => node.Visits.Number()), tolerance);
    }

    [Fact]
    public void TheModelFollowsTheSimulatorAtEveryNode()
    {
        DeflectionNetwork network = Paper with { HotSpot = 0.2 };
        IReadOnlyList<NodeLoad> model = network.Analyze().Nodes;
        IReadOnlyList<NodeLoad> simulated = network.Analyze(By(Method.Simulate, cycles: 100_000)).Nodes;
        Assert.All(model.Zip(simulated), pair =>
        {
            Near.Relative(pair.Second.Throughput.Number(), pair.First.Throughput.Number(), 0.16);
            Near.Relative(pair.Second.Visits.Number(), pair.First.Visits.Number(), 0.05);
            Near.Relative(pair.Second.Deflection.Number(), pair.First.Deflection.Number(), 0.1);
            Near.Relative(pair.Second.MemoryQueue.Number(), pair.First.MemoryQueue.Number(), 0.1);
            Near.Relative(pair.Second.InjectionQueue.Number(), pair.First.InjectionQueue.Number(), 0.25);
        });
    }

    [Fact]
    public void ThePublishedHotQueueStaysShortAndSaysSo()
    {
        // Simulation gives 4.0.
        NodeLoad hot = (Paper with { HotSpot = 0.2, Variant = DeflectionVariant.Published }).Analyze().Nodes[0];
        Assert.InRange(hot.InjectionQueue.Number(), 0, 1);
        Assert.Contains("injection_queue", hot.Note);
        Assert.All(Paper.Analyze().Nodes, node => Assert.Null(node.Note));
    }

    [Theory]
    [InlineData(2, 0.2, 0.7, 0.1)]
    [InlineData(2, 0, 0.4, 0.8)]
    [InlineData(2, 1, 0.3, 0.3)]
    [InlineData(4, 0.5, 0.5, 0.4)]
    public void AnInjectionQueueHasTheMeanOfItsChain(int radix, double requests, double replies, double idlePorts)
    {
        const int Longest = 150;
        double passing = (radix - idlePorts - requests - replies) / radix;
        double[] law = new double[Longest];
        law[0] = 1;
        for (int cycle = 0; cycle < 4000; cycle++)
        {
            foreach (double chance in Enumerable.Repeat(passing, radix).Append(requests).Append(replies))
            {
                for (int length = Longest - 1; length >= 0; length--)
                {
                    law[length] = (law[length] * (1 - chance)) + (length > 0 ? law[length - 1] * chance : 0);
                }
            }

            law = [law[..(radix + 1)].Sum(), .. law[(radix + 1)..], .. new double[radix]];
        }

        double mean = law.Index().Sum(entry => entry.Index * entry.Item);
        Near.Relative(mean, new InjectionQueue(radix, requests, replies, Waiting: 0).IndependentMean(idlePorts), 1e-6);
    }

    [Fact]
    public void OneRowStandsForAllNodesByDistance()
    {
        NodeLoad all = Assert.Single((Paper with { Variant = DeflectionVariant.ByDistance }).Analyze().Nodes);
        NodeLoad one = Paper.Analyze().Nodes[5];
        Assert.Equal("n0 .. n23", all.Name);
        Near.Relative(one.InjectionQueue.Number(), all.InjectionQueue.Number(), 0.03);
        Near.Relative(one.Visits.Number(), all.Visits.Number(), 0.03);
    }

    [Fact]
    public void ALongTableIsShortened() =>
        Assert.Contains(
            "32 more rows",
            Tool.Run("deflection --stages 4 --width 16 --method simulate --cycles 500").Output,
            StringComparison.Ordinal
        );

    [Fact]
    public void AMissingTableIsExplained()
    {
        string shards = Repository.File("tests/data/formats/release-1/shards/deflection");
        JsonElement old = Tool.Json($"merge '{shards}/shard-0.json' '{shards}/shard-1.json'")[0];
        Assert.Contains("counted nothing by node", old.GetProperty("notes").ToString());
        JsonElement large = Tool.Json("deflection --stages 1 --width 4096 --method simulate --cycles 40 --warmup 20")[
            0
        ];
        Assert.Contains("only up to 2048", large.GetProperty("notes").ToString());
        Assert.All([old, large], run => Assert.False(run.GetProperty("tables").TryGetProperty("nodes", out _)));
    }

    private static void AssertConserved(
        DeflectionNetwork network,
        int[][] rows,
        DeflectionAnalysis analysis,
        double tolerance
    )
    {
        double throughput = analysis.Throughput.Number();
        double held = analysis.Nodes.Sum(node =>
            node.ProcessorQueue.Number()
            + node.InjectionQueue.Number()
            + node.MemoryQueue.Number()
            + (node.PortQueues?.Value ?? 0)
            + (network.Radix * node.PortUtilization.Number())
        );
        Near.Relative(network.Outstanding * rows.Count(row => row.Sum() > 0), held, tolerance);
        Near.Relative(throughput, analysis.Nodes.Sum(node => node.Throughput.Number()), 1e-9);
        Assert.All(analysis.Nodes.Index(), entry =>
        {
            (int number, NodeLoad node) = entry;
            double away = node.Throughput.Number() * (node.ResponseTime?.Value ?? 0);
            double own = rows[number].Sum() > 0 ? network.Outstanding : 0;
            double asked = rows.Zip(analysis.Nodes, (row, from) =>
                    from.Throughput.Number() * row[number] / Math.Max(1, row.Sum())
                )
                .Sum();
            Assert.Equal(own, away + node.ProcessorQueue.Number(), tolerance);
            Assert.Equal(asked * network.MemoryTime, node.MemoryUtilization.Number(), tolerance);
            Assert.Equal(throughput * node.Visits.Number(), network.Radix * node.PortUtilization.Number(), 1e-9);
            Assert.InRange(node.Deflection?.Value ?? 0, 0, 1);
            Assert.InRange(node.InjectionQueue.Number(), 0, held);
            if (network.Variant == DeflectionVariant.Refined)
            {
                Assert.InRange(node.MemoryUtilization.Number(), 0, 1);
            }
        });
    }
}
