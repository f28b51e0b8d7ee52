using Multistage.Circuit;
using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Tests.Circuit;

/// <summary>Folded and rerouted networks.</summary>
public class FoldedCircuitTests
{
    private static readonly SolveOptions ByChain = new() { Method = Method.Chain };

    private static readonly SolveOptions BySimulation = new()
    {
        Method = Method.Simulate,
        Threads = 1,
        Sampling = new() { Cycles = 40_000, Confidence = 0.99999 },
    };

    [Theory]
    [InlineData(2, 0, WhenBlocked.Hold, 0)]
    [InlineData(2, 1, WhenBlocked.Retry, 100)]
    [InlineData(null, 0, WhenBlocked.Hold, 200)]
    public void TheChainAgreesWithASlowAlgorithmAndTheSimulator(
        int? population,
        int thinkTime,
        WhenBlocked blocked,
        int firstSeed
    )
    {
        var tasks = new CircuitTasks
        {
            Population = population is { } count ? (Expr)count : null,
            ThinkTime = thinkTime,
            WhenBlocked = blocked,
        };
        IEnumerable<RoutedCase> small = Enumerable
            .Range(firstSeed, 10000)
            .Select(seed => RoutedCase.Folded(seed, mostHosts: 3))
            .Where(one =>
                one.Channels.Length <= 16 && Enumerable.Range(0, one.Weights.Length).All(source => IsSafe(one, source))
            );
        foreach (RoutedCase one in small.Take(3).Concat(small.Where(one => one.HasChoices).Take(1)))
        {
            AssertAllAgree(one, tasks);
        }
    }

    [Fact]
    public void SoItDoesOnAReroutedFeedForwardNetwork()
    {
        IEnumerable<RoutedCase> drawn = Enumerable.Range(0, 100).Select(seed => RoutedCase.Rerouted("benes:4", seed));
        AssertAllAgree(drawn.First(one => one.HasChoices), new() { Population = 2, ThinkTime = 1 });
    }

    [Fact]
    public void AFreedLinkGoesToTheFirstWhoCanUseIt() => AssertAllAgree(RoutedCase.Fork, new());

    [Fact]
    public void ALoneTaskHoldsTheLinksOfItsListedRoutes()
    {
        foreach (int seed in Enumerable.Range(0, 24))
        {
            RoutedCase one = seed % 12 == 0 ? RoutedCase.Rerouted("paired:8", seed) : RoutedCase.Folded(seed);

            // It thinks for a unit of time, and then with this chance transmits for another.
            var ways = Enumerable
                .Range(0, one.Weights.Length)
                .SelectMany(one.LoneWays)
                .Where(way => way.Arrives)
                .ToArray();
            Fraction arrives = ways.Select(way => way.Chance).Total() / one.Weights.Length;
            CircuitAnalysis chain = one.Network.AnalyzeCircuit(
                new() { Population = 1, ThinkTime = 1 },
                one.Workload,
                ByChain
            );
            Assert.Equal(1 - arrives, chain.Loss?.Exact.AsFraction ?? 0);
            Assert.All(chain.Links, link =>
            {
                int channel = Array.IndexOf(one.Names, link.Name);
                Fraction chance = ways.Where(way => way.Path.Contains(channel)).Select(way => way.Chance).Total();
                Assert.Equal(chance / one.Weights.Length / (1 + arrives), link.Utilization.Exact.AsFraction);
            });
        }
    }

    [Theory]
    [InlineData(Method.Exact)]
    [InlineData(Method.Chain)]
    [InlineData(Method.Simulate)]
    public void OneSwitchWithItsHostsIsACrossbar(Method method)
    {
        Assert.Equal(Results("crossbar:3"), Results("fattree:3,radix=3"));

        Quantity[] Results(string family)
        {
            SolveOptions options = method == Method.Simulate ? BySimulation : new() { Method = method };
            CircuitAnalysis run = Network.Family(family).AnalyzeCircuit(new() { Population = 4 }, options: options);
            return [run.Throughput, run.ResponseTime, .. run.Links.Select(link => link.Utilization)];
        }
    }

    [Theory]
    [InlineData("fattree:4")]
    [InlineData("fattree:8")]
    [InlineData("leaf-spine:8,leaves=4,spines=1")]
    public void NoOtherFoldedNetworkIsTakenForADelta(string family) =>
        Assert.Contains(
            "a crossbar or a delta network",
            Assert
                .Throws<InputException>(() =>
                    Network.Family(family).AnalyzeCircuit(options: new() { Method = Method.Float })
                )
                .Message
        );

    [Fact]
    public void ReroutingRemovesTheDeadEndsThatCouldTakeEveryTask()
    {
        var workload = new Workload
        {
            Failed = ["s2_0:s1_1"],
            Destinations = Destinations.From(pattern: TrafficPattern.Complement),
        };
        Network network = Network.Family("fattree:4");
        Assert.Contains(
            "every task of 'h0'",
            Assert.Throws<InputException>(() => network.AnalyzeCircuit(workload: workload)).Message
        );

        // The hosts of the first leaf share one spine, and those of the second have two.
        CircuitAnalysis chain = network.AnalyzeCircuit(new(), workload with { Reroute = true }, ByChain);
        Assert.Equal(3, chain.Throughput.Exact);
        Assert.Null(chain.Loss);
    }

    /// <summary>Whether it has a sink that no turn cuts it off from.</summary>
    private static bool IsSafe(RoutedCase one, int source)
    {
        return one.Weights[source].Index().Any(sink => sink.Item > 0 && Arrives($"i{source}", sink.Index));

        bool Arrives(string node, int sink) =>
            node == $"o{sink}"
            || (one.Toward(node, sink) is [_, ..] next && next.All(channel => Arrives(one.Channels[channel].To, sink)));
    }

    private static void AssertAllAgree(RoutedCase one, CircuitTasks tasks)
    {
        CircuitAnalysis chain = one.Network.AnalyzeCircuit(tasks, one.Workload, ByChain);
        CircuitAnalysis simulated = one.Network.AnalyzeCircuit(tasks, one.Workload, BySimulation);
        if (chain.Notes.Any(note => note.Contains("for good")))
        {
            Assert.Contains(LockIn.Note, simulated.Notes);
            return;
        }

        var slow = new SlowCircuits(new(one.Channels, Failed: null, one.Weights, tasks) { Toward = one.Toward });
        AssertAgree(slow.Throughput, chain.Throughput, simulated.Throughput);
        AssertAgree(slow.ResponseTime, chain.ResponseTime, simulated.ResponseTime);
        AssertAgree(slow.Loss, chain.Loss ?? Quantity.Exactly(0), simulated.Loss ?? Quantity.Estimate(0, 0, 0));
        Assert.Equal(
            one.Working.Select(channel => one.Names[channel]).Order(),
            chain.Links.Select(link => link.Name).Order()
        );
        foreach ((LinkUse exact, LinkUse estimated) in chain.Links.Zip(simulated.Links))
        {
            AssertAgree(
                slow.Utilizations[Array.IndexOf(one.Names, exact.Name)],
                exact.Utilization,
                estimated.Utilization
            );
        }

        // A link into a sink is held only by a task that transmits.
        IEnumerable<LinkUse> last = chain.Links.Where(link =>
            one.Channels[Array.IndexOf(one.Names, link.Name)].To[0] == 'o'
        );
        Assert.Equal(chain.Throughput.Exact, Sum.Of(last.Select(link => link.Utilization.Exact)));

        void AssertAgree(double expected, Quantity exact, Quantity estimate)
        {
            Assert.True(Math.Abs(expected - exact.Value.Value) < 1e-7, $"{expected} against {exact} on {one}");
            Assert.InRange(expected, estimate.Low.Value - 1e-7, estimate.High.Value + 1e-7);
        }
    }
}
