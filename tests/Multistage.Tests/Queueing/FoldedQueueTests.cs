using Multistage.Networks;
using Multistage.Queueing;
using Multistage.Workloads;

namespace Multistage.Tests.Queueing;

/// <summary>Folded and rerouted networks.</summary>
public class FoldedQueueTests
{
    private static readonly SolveOptions InFloats = new() { Method = Method.Float };
    private static readonly QueueingSwitches Unlimited = new() { Buffer = null };

    [Fact]
    public void FlowsAndPathLengthsAreThoseOfTheListedRoutes()
    {
        IEnumerable<RoutedCase> cases = Enumerable
            .Range(0, 120)
            .Select(seed => RoutedCase.Folded(seed))
            .Concat(
                Enumerable
                    .Range(0, 12)
                    .Select(seed => RoutedCase.Rerouted(seed % 2 == 0 ? "paired:8" : "benes:8", seed))
            );
        int withChoices = 0;
        foreach (RoutedCase one in cases)
        {
            var scenario = new Scenario(one.Network, one.Workload);
            var plan = new FlowPlan(scenario, scenario.Loads, scenario.OwnDestinations);
            MeanFlows<Fraction> flows = MeanFlows.Of<Fraction>(plan, scenario.Loads);
            var ways = Enumerable.Range(0, one.Weights.Length).SelectMany(one.LoneWays).ToArray();
            foreach (int channel in one.Working)
            {
                (int node, _, int direction) = scenario.Network.Channels[channel];
                Assert.Equal(
                    ways.Where(way => way.Path.Contains(channel)).Select(way => way.Chance).Total(),
                    flows.ByDirection[node][direction] / scenario.WorkingChannels(node, direction).Length
                );
            }

            var arriving = ways.Where(way => way.Arrives)
                .Select(way => (Switches: way.Path.Length - 1, way.Chance))
                .ToArray();
            Assert.Equal(arriving.Select(way => way.Chance).Total(), flows.Delivered);
            Assert.Equal(arriving.Select(way => way.Chance * way.Switches).Total(), flows.Passed);
            Assert.Equal(
                arriving is []
                    ? null
                    : new PathLengths(arriving.Min(way => way.Switches), arriving.Max(way => way.Switches)),
                PathLengths.Of(plan)
            );
            withChoices += scenario.Network.HasChoices ? 1 : 0;
        }

        Assert.True(withChoices >= 10);
    }

    [Theory]
    [InlineData(1, ServiceTime.Exponential, WhenFull.Drop, 0)]
    [InlineData(2, ServiceTime.Exponential, WhenFull.Block, 100)]
    [InlineData(2, ServiceTime.Fixed, WhenFull.Drop, 200)]
    [InlineData(1, ServiceTime.Fixed, WhenFull.Block, 300)]
    [InlineData(null, ServiceTime.Exponential, WhenFull.Drop, 400)]
    public void TheSimulatorAgreesWithASlowOne(int? buffer, ServiceTime service, WhenFull whenFull, int firstSeed)
    {
        const int Batches = 20;
        var switches = new QueueingSwitches
        {
            Buffer = buffer,
            Service = service,
            WhenFull = whenFull,
        };
        Fraction load = buffer is null ? Fraction.Of(1, 6) : 1;
        IEnumerable<RoutedCase> folded = Enumerable
            .Range(firstSeed, 1000)
            .Select(seed => RoutedCase.Folded(seed))
            .Where(Delivers);
        RoutedCase[] cases =
        [
            .. folded.Take(2),
            .. folded.Where(one => one.HasChoices).Take(1),
            RoutedCase.Rerouted("paired:8", firstSeed),
            RoutedCase.Fork,
        ];
        foreach (RoutedCase one in cases)
        {
            var slow = new SlowQueues(one, switches, load.ToDouble());
            var batches = Enumerable.Range(0, Batches + 1).Select(_ => slow.Run(300)).ToArray()[1..];
            Workload workload = one.Workload with { Load = load };
            QueueingAnalysis run = Simulate(one.Network, switches, workload, 30_000);
            AssertAgree(batches.Select(batch => batch.Delay), run.Delay);
            AssertAgree(batches.Select(batch => batch.Loss), run.Loss);
            var system = new PacketSystem(one.Network, switches, workload, seed: 1);
            foreach ((QueueSite site, StationUse queue) in system.Queues.Zip(run.Queues))
            {
                AssertAgree(batches.Select(batch => batch.Lengths[site.Channels[0]]), queue.MeanQueue);

                // What enters a queue leaves it, and one that no packet blocks serves at its utilization.
                double accepted = queue.ArrivalRate.Value.Value - queue.Lost.Value.Value;
                double busy = queue.Utilization.Value.Value * site.Channels.Length;
                Assert.InRange(accepted, whenFull == WhenFull.Drop ? (0.95 * busy) - 0.02 : 0, (1.05 * busy) + 0.02);
                Assert.InRange(queue.Lost.Value.Value, queue.Lost.Low.Value, queue.Lost.High.Value);
            }

            // Little's law holds if no packet is lost on its way.
            if (workload.Reroute && (buffer is null || whenFull == WhenFull.Block))
            {
                Near.Relative(
                    run.Queues.Sum(queue => queue.MeanQueue.Value.Value),
                    run.Throughput.Value * run.Delay.Value,
                    0.01
                );
            }

            Assert.True(
                LossBound.Of(system.Scenario, MeanFlows.Of<Real>(system.Scenario)) <= run.Loss.High + 1e-12
                    || whenFull == WhenFull.Block
            );

            void AssertAgree(IEnumerable<double> means, Quantity found)
            {
                double mean = means.Average();
                double error = Math.Sqrt(means.Sum(value => Math.Pow(value - mean, 2)) / Batches / (Batches - 1));
                Assert.True(
                    Math.Abs(found.Value.Value - mean) <= (6 * error) + 0.002,
                    $"{mean} against {found} on {one}"
                );
            }
        }
    }

    [Fact]
    public void TheModelsHaveTheResultsOfTheSimulatorWhereTheySaySo()
    {
        int jackson = 0;
        foreach (RoutedCase one in Enumerable.Range(0, 20).Select(seed => RoutedCase.Folded(seed)).Where(Delivers))
        {
            Workload workload = one.Workload with { Load = Fraction.Of(1, 6) };
            QueueingAnalysis model = one.Network.AnalyzeQueueing(Unlimited, workload);
            if (one.HasChoices)
            {
                Assert.Equal(Method.Simulate, model.Method);
                Assert.Contains(model.Notes, note => note.Contains("directions toward one sink"));
                continue;
            }

            QueueingAnalysis run = Simulate(one.Network, Unlimited, workload, 40_000);
            AssertHolds(model.Throughput, run.Throughput);
            AssertHolds(model.Loss, run.Loss);
            if (
                model.Notes.Any(note =>
                    note.StartsWith("The results are those of the system", StringComparison.Ordinal)
                )
            )
            {
                AssertHolds(model.Delay, run.Delay);
                AssertHolds(model.Waiting, run.Waiting);
                jackson++;
            }
        }

        Assert.True(jackson >= 5);
    }

    [Fact]
    public void ALeafSpineHasTheSumOfItsQueuesAsItsDelay()
    {
        // A host's queue is M/M/1 at x. Half the packets also pass an M/M/2 queue at x, and an M/M/1 queue at x/2.
        Expr x = Expr.Symbol("x");
        QueueingAnalysis model = Network
            .Family("leaf-spine:4,leaves=2,spines=2")
            .AnalyzeQueueing(Unlimited, new() { Load = x });
        Expr expected = (1 / (1 - x)) + (((1 / (1 - (x * x / 4))) + (1 / (1 - (x / 2)))) / 2);
        Assert.True((model.Delay.Exact - expected).Simplify().IsZero);
        Assert.Contains(model.Notes, note => note.Contains("overrates"));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(2)]
    public void OneSwitchWithItsHostsIsACrossbar(int? buffer)
    {
        var switches = new QueueingSwitches { Buffer = buffer };
        var workload = new Workload
        {
            Load = Fraction.Of(1, 3),
            Destinations = Destinations.From(hotSpot: Fraction.Of(1, 2)),
        };
        Assert.Equal(Results("crossbar:4"), Results("fattree:4,radix=4"));

        Quantity[] Results(string family)
        {
            QueueingAnalysis model = Network.Family(family).AnalyzeQueueing(switches, workload);
            QueueingAnalysis run = Simulate(Network.Family(family), switches, workload, 5000);
            return [model.Delay, model.Loss, run.Delay, run.Loss, .. run.Queues.Select(queue => queue.MeanQueue)];
        }
    }

    [Fact]
    public void TheRefinedModelIsExactOnATreeWithTwoQueuesInSeries()
    {
        // Only t:z is behind other queues, which are x:t and y:t.
        Network tree = Network.FromCables([
            ("a", "x"),
            ("b", "x"),
            ("c", "y"),
            ("d", "z"),
            ("x", "t"),
            ("y", "t"),
            ("z", "t"),
        ]);
        var workload = new Workload { Load = 1, Failed = ["t:x", "t:y", "z:d", "z:t"] };
        QueueingAnalysis model = tree.AnalyzeQueueing(new() { Buffer = 1 }, workload, InFloats);
        var chain = new WholeChain(tree, buffer: 1, workload);
        Assert.Contains(model.Notes, note =>
            note.StartsWith("Throughput, loss and queues are those", StringComparison.Ordinal)
        );
        Near.Relative(chain.Throughput, model.Throughput.Value, 1e-9);
        Assert.All(model.Queues, queue =>
            Near.Relative(chain.MeanQueue(PartNames.Channel(tree, queue.Name, "")), queue.MeanQueue.Value, 1e-9)
        );
    }

    [Fact]
    public void TheRefinedModelIsNearTheChainOfATree()
    {
        Network tree = Network.FromCables([("a", "x"), ("b", "x"), ("c", "y"), ("x", "t"), ("y", "t")]);
        var workload = new Workload { Load = 1 };
        double exact = new WholeChain(tree, buffer: 1, workload).Throughput;
        Near.Relative(exact, tree.AnalyzeQueueing(new() { Buffer = 1 }, workload, InFloats).Throughput.Value, 0.005);
    }

    [Fact]
    public void AQueueBesideTheHostsLosesTheirPacketsEvenIfQueuesBlock()
    {
        var switches = new QueueingSwitches { Buffer = 1, WhenFull = WhenFull.Block };
        QueueingAnalysis run = Simulate(Network.Family("fattree:4"), switches, new() { Load = 1 }, 20_000);
        Assert.All(run.Queues, queue => Assert.Equal(queue.Stage != 2, queue.Lost.High > 0));
        Near.Relative(4 * run.Loss.Value.Value, run.Queues.Sum(queue => queue.Lost.Value), 0.03);
    }

    [Fact]
    public void WithFixedServiceAndOnePlaceADelayIsAPathsLength()
    {
        var switches = new QueueingSwitches { Buffer = 1, Service = ServiceTime.Fixed };
        var far = new Workload { Load = 1, Destinations = Destinations.From(pattern: TrafficPattern.Complement) };
        QueueingAnalysis run = Simulate(Network.Family("fattree:8"), switches, far, 5000);
        Assert.Equal((5, 5), (run.Delay.Low, run.Delay.High));
        run = Simulate(Network.Family("fattree:8"), switches, new() { Load = 1 }, 5000);
        Assert.InRange(run.Delay.Low.Value, 1, run.Delay.High.Value - 0.01);
    }

    [Fact]
    public void TheLeastBufferRespectsWhatTheSpinesCannotCarry()
    {
        // Each leaf sends 4 * 3/4 * 1/2 toward its one spine.
        var workload = new Workload { Load = Fraction.Of(3, 4) };
        Network network = Network.Family("leaf-spine:8,leaves=2,spines=1");
        string refusal = Assert
            .Throws<InputException>(() => network.LeastBuffer(Fraction.Of(1, 10), Unlimited, workload))
            .Message;
        Assert.Contains("0.166667", refusal);
    }

    private static bool Delivers(RoutedCase one) =>
        Enumerable.Range(0, one.Weights.Length).SelectMany(one.LoneWays).Any(way => way.Arrives);

    private static QueueingAnalysis Simulate(
        Network network,
        QueueingSwitches switches,
        Workload workload,
        long packets
    ) =>
        network.AnalyzeQueueing(
            switches,
            workload,
            new()
            {
                Method = Method.Simulate,
                Threads = 1,
                Sampling = new() { Cycles = packets, Confidence = 0.9999 },
            }
        );

    private static void AssertHolds(Quantity exact, Quantity estimate) =>
        Assert.InRange(exact.Value.Value, estimate.Low.Value - 1e-12, estimate.High.Value + 1e-12);
}
