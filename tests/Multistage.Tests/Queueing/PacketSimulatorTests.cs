using Multistage.Networks;
using Multistage.Queueing;
using Multistage.Tests.Unbuffered;
using Multistage.Unbuffered;
using Multistage.Workloads;

namespace Multistage.Tests.Queueing;

public class PacketSimulatorTests
{
    private static readonly Network Tandem = Wiring("a>s s>t t>u u>x");

    [Fact]
    public void FixedServiceMeetsPollaczekAndKhinchine()
    {
        // rho / (2 mu (1 - rho)) at rho = 3/4. Later queues get packets a whole service apart, and add no wait.
        QueueingAnalysis run = Simulate(Tandem, Fixed(null) with { ServiceRate = 4 }, new() { Load = 3 }, 400_000);
        AssertHolds(0.375, run.Waiting);
        AssertHolds(0.375 + 0.75, run.Delay);
        AssertHolds(0.25, run.Stages[0].Pmf[0]);
        Assert.Equal(0, run.Stages[2].Waiting.Value);
    }

    [Theory]
    [InlineData(WhenFull.Drop)]
    [InlineData(WhenFull.Block)]
    public void FixedServiceMeetsTheFiniteQueueAndLosesNothingBehindIt(WhenFull whenFull)
    {
        // M/D/1/3 at rho = 3/2. The lengths that departures leave have weights w, and 1 / (pi_0 + rho) get in.
        double none = Math.Exp(-1.5);
        double one = 1.5 * none;
        double w1 = (1 - none) / none;
        double w2 = ((w1 * (1 - one)) - one) / none;
        double accepted = 1 / ((1 / (1 + w1 + w2)) + 1.5);
        var workload = new Workload { Load = Fraction.Of(3, 2) };
        QueueingAnalysis run = Simulate(Tandem, Fixed(3) with { WhenFull = whenFull }, workload, 400_000);
        AssertHolds(1 - accepted, run.Loss);
        AssertHolds(accepted / (1 + w1 + w2), run.Stages[0].Pmf[0]);
        Assert.Equal(0, run.Stages[1].Pmf[2].Value);
    }

    [Fact]
    public void AQueueSendsBeforeItTakesAtOneInstant()
    {
        // The first queue always has packets waiting, so each service ends just as the one before it does further on.
        QueueingAnalysis run = Simulate(Tandem, Fixed(20), new() { Load = 3 }, 100_000);
        Assert.All(run.Stages.Skip(1), stage => Assert.Equal((0, 0), (stage.Waiting.Value, stage.Pmf[2].Value)));
        Near.Relative(1, run.Throughput.Value, 0.001);
    }

    [Fact]
    public void ATandemOfOnePlaceLosesOnlyAtItsEntrance()
    {
        QueueingAnalysis run = Simulate(Tandem, Fixed(1), new() { Load = 9 }, 100_000);
        AssertHolds(0.9, run.Loss);
        Assert.All(run.Queues.Skip(1), queue => Assert.Equal(0, queue.Lost.Value));
        Assert.Equal((3, 3), (run.Delay.Low, run.Delay.High));
        Assert.Equal(3, run.LatencyPercentiles[99].Value);
    }

    [Theory]
    [InlineData(1, WhenFull.Block)]
    [InlineData(2, WhenFull.Block)]
    [InlineData(1, WhenFull.Drop)]
    public void QueuesMeetTheirMarkovChain(int buffer, WhenFull whenFull)
    {
        // The queues are r, s (with a server for t and one for u), t, u and v. Two of them feed t, and two v.
        Network network = Wiring("a>r b>s r>t s>t s>u t>v u>v v>x");
        int[][][] next =
        [
            [
                [2],
            ],
            [
                [2],
                [3],
            ],
            [
                [4],
            ],
            [
                [4],
            ],
            [
                [],
            ],
        ];
        (double[] lengths, double[] holding) = new ServerChain(
            [0.25, 1, 0, 0, 0],
            next,
            buffer,
            whenFull == WhenFull.Block
        ).Solve();
        var workload = new Workload
        {
            Load = 1,
            SourceLoads = new Dictionary<string, Expr> { ["a"] = Fraction.Of(1, 4) },
        };
        QueueingAnalysis run = Simulate(network, new() { Buffer = buffer, WhenFull = whenFull }, workload, 600_000);
        AssertHolds(holding[4], run.Throughput);
        AssertHolds(1 - (holding[4] / 1.25), run.Loss);
        Assert.All(run.Queues, (queue, i) =>
        {
            AssertHolds(lengths[i], queue.MeanQueue);
            AssertHolds(holding[i] / next[i].Length, queue.Utilization);
        });
    }

    // At rho = 1/2 a packet waits 1 in an M/M/1 queue, and 1/3 in an M/M/2 queue.
    [Theory]
    [InlineData("a>s a>t s>u t>u u>x u>x", 1, 1 + (1 / 3.0))]
    [InlineData("a>s s>t s>t t>x t>y", 1, (1 / 3.0) + 1)]
    [InlineData("a>s b>s s>t s>t t>u t>u u>x u>y", 0.5, (2 / 3.0) + 1)]
    public void UnlimitedQueuesAreAJacksonNetwork(string wiring, double rate, double waiting)
    {
        var workload = new Workload { Load = Rounding.ToFraction(rate) };
        AssertHolds(waiting, Simulate(Wiring(wiring), new() { Buffer = null }, workload, 400_000).Waiting);
    }

    [Fact]
    public void TheFlowsOfAnyWiringAreThoseOfItsModel() => Samples.Any.Holds(25, sample =>
        {
            Workload workload = (sample.Conditions() with { SinkCapacity = null }).ToWorkload();
            var switches = new QueueingSwitches { Buffer = null, ServiceRate = 40 };
            Network network = sample.Network();
            if (network.Analyze(sample.Conditions()).Blocking.Value == 1)
            {
                Assert.Contains(
                    "no path",
                    Assert.Throws<InputException>(() => Simulate(network, switches, workload, 100)).Message
                );
                return;
            }

            QueueingAnalysis model = network.AnalyzeQueueing(switches, workload);
            QueueingAnalysis run = Simulate(network, switches, workload, 20_000);
            AssertHolds(model.Loss.Value.Value, run.Loss);
            Assert.All(run.Queues, (queue, i) =>
                AssertHolds(model.Queues[i].ArrivalRate.Value.Value, queue.ArrivalRate)
            );
        });

    [Fact]
    public void DirectionsMayCutAcrossEachOther()
    {
        // Each of p, q and r parts the sinks in another way, so no numbering keeps all directions in one piece.
        Network network = Wiring(
            "a>p b>q c>r p>wx p>yz q>wy q>xz r>wz r>xy wx>w wx>x yz>y yz>z wy>w wy>y xz>x xz>z wz>w wz>z xy>x xy>y"
        );
        Dictionary<string, Expr> weights = new()
        {
            ["x"] = 2,
            ["y"] = 3,
            ["z"] = 4,
        };
        Workload workload = new Conditions { Load = 1, Traffic = weights }.ToWorkload();
        QueueingAnalysis run = Simulate(network, new() { Buffer = null, ServiceRate = 4 }, workload, 100_000);
        Assert.All(run.Queues.Where(queue => queue.Stage == 2), queue =>
            AssertHolds(("wxyz".IndexOf(queue.Name[^1]) + 1) / 10.0, queue.ArrivalRate)
        );
    }

    [Theory]
    [InlineData(ServiceTime.Exponential, WhenFull.Drop)]
    [InlineData(ServiceTime.Exponential, WhenFull.Block)]
    [InlineData(ServiceTime.Fixed, WhenFull.Drop)]
    [InlineData(ServiceTime.Fixed, WhenFull.Block)]
    public void PacketsAreConservedAndLittlesLawHolds(ServiceTime service, WhenFull whenFull)
    {
        const double Rounded = 0.005;
        var switches = new QueueingSwitches
        {
            Buffer = 2,
            ServiceRate = 2,
            Service = service,
            WhenFull = whenFull,
        };
        var workload = new Workload { Load = 3, Failed = ["s1_0:s2_0"] };
        QueueingAnalysis run = Simulate(Network.Family("paired:8"), switches, workload, 200_000);
        double sent = run.Queues.Where(queue => queue.Stage == 1).Sum(queue => queue.ArrivalRate.Value.Value);
        double lost = run.Queues.Sum(queue => queue.Lost.Value.Value);
        Near.Relative(sent - lost, run.Throughput.Value, Rounded);
        Near.Relative(lost / sent, run.Loss.Value);
        Assert.All(run.Stages, stage =>
            Near.Relative(
                stage.DepartureRate.Value.Value * (stage.Waiting.Value.Value + 0.5),
                stage.MeanQueue.Value,
                Rounded
            )
        );
    }

    [Theory]
    [InlineData(2, 3)]
    [InlineData(3, 2)]
    public void ThePapersNetworkIsTheOmegaNetwork(int radix, int stages)
    {
        var paper = new QueueingNetwork
        {
            Radix = radix,
            Stages = stages,
            Buffer = 2,
            ArrivalRate = 1,
        };
        Network omega = Network.Family($"omega:{Math.Pow(radix, stages)},radix={radix}");
        QueueingAnalysis wired = Simulate(omega, new() { Buffer = 2 }, new() { Load = 1 }, 20_000);
        Assert.Equal(paper.Analyze(Sampling(20_000)).Stages, wired.Stages);
    }

    [Theory]
    [InlineData(ServiceTime.Exponential)]
    [InlineData(ServiceTime.Fixed)]
    public void RatesMayBeZeroTinyOrHuge(ServiceTime service)
    {
        var switches = new QueueingSwitches
        {
            Buffer = 1,
            Service = service,
            WhenFull = WhenFull.Block,
        };
        Assert.Equal(3, Simulate(Tandem, switches, new() { Load = 0 }, 100).Delay.Exact);

        QueueingAnalysis tiny = Simulate(Tandem, switches, new() { Load = Rounding.ToFraction(1e-40) }, 20_000);
        AssertHolds(3, tiny.Delay);
        AssertHolds(1e-40, tiny.Throughput);

        QueueingAnalysis huge = Simulate(Wiring("a>s s>x"), switches, new() { Load = 2000 }, 1_000_000);
        AssertHolds(2000 / 2001.0, huge.Throughput);
    }

    [Fact]
    public void AStageThatIsHardlyEverReachedHasBounds()
    {
        Dictionary<string, Expr> weights = new() { ["y"] = Rounding.ToFraction(1e-30) };
        Workload workload = new Conditions { Traffic = weights }.ToWorkload();
        Quantity waiting = Simulate(Wiring("a>s s>x s>t t>y"), Fixed(3), workload, 5_000).Stages[1].Waiting;
        Assert.Equal((0, 2), (waiting.Low, waiting.High));
    }

    private static QueueingSwitches Fixed(int? buffer) => new() { Buffer = buffer, Service = ServiceTime.Fixed };

    private static Network Wiring(string channels) =>
        Network.FromChannels(
            channels.Split(' ').Select(channel => channel.Split('>')).Select(ends => (ends[0], ends[1]))
        );

    private static SolveOptions Sampling(long packets) =>
        new()
        {
            Method = Method.Simulate,
            Sampling = new() { Cycles = packets, Confidence = 0.99999 },
        };

    private static QueueingAnalysis Simulate(
        Network network,
        QueueingSwitches switches,
        Workload workload,
        long packets
    ) => network.AnalyzeQueueing(switches, workload, Sampling(packets));

    private static void AssertHolds(double expected, Quantity estimate) =>
        Assert.InRange(expected, estimate.Low ?? estimate.Value.Value, estimate.High ?? estimate.Value.Value);
}
