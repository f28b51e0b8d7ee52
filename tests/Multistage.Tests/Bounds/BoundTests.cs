using CsCheck;
using Multistage.Buffered;
using Multistage.Circuit;
using Multistage.Networks;
using Multistage.Queueing;
using Multistage.Tests.Unbuffered;
using Multistage.Unbuffered;
using static Multistage.Tests.Bounds.Draws;

namespace Multistage.Tests.Bounds;

/// <summary>
/// What goes in comes out or is lost, and no server does more than it can, on seeded random settings.
/// </summary>
public class BoundTests
{
    private const double Accuracy = 1e-10;

    [Fact]
    public void UnbufferedFamilies()
    {
        Gen<string> families = OneOf(
            "crossbar:1",
            "crossbar:5,outputs=2,dilation=3",
            "delta:2",
            "delta:64",
            "delta:9,radix=3",
            "paired:8"
        );
        Gen.Select(families, Chance, Chance, Gen.Bool)
            .Holds(60, setting =>
            {
                (string family, Fraction load, Fraction hotSpot, bool isHot) = setting;
                Network network = Network.Family(family);
                var conditions = new Conditions { Load = load };
                if (isHot && network.SourceCount > 1)
                {
                    conditions = conditions with { HotSpot = hotSpot };
                }

                AssertConserved(network.Analyze(conditions, Floats), network.SourceCount * load.ToDouble());
            });
    }

    [Fact]
    public void UnbufferedNetworksWithFaults()
    {
        Gen<int> seeds = Gen.Int[0, 999_999];
        seeds.Holds(40, seed =>
        {
            Sample sample = Samples.Random(seed);
            Analysis analysis = sample.Network().Analyze(sample.Conditions(), Floats);
            AssertConserved(analysis, sample.Loads.Values.Sum(load => load.ToDouble()));
        });
    }

    [Fact]
    public void BufferedStages()
    {
        Gen<BufferedNetwork> networks =
            from radix in OneOf(2, 2, 3, 8, 64, 1000)
            from stages in OneOf(1, 2, 5, 20)
            from buffer in OneOf(1, 2, 3, 8, 30, 500)
            from load in Chance
            select new BufferedNetwork
            {
                Radix = radix,
                Stages = stages,
                Buffer = buffer,
                Load = load,
            };
        networks.Holds(150, network =>
        {
            BufferedAnalysis analysis = network.Analyze(Floats);
            double load = network.Load.ToDouble();
            double arriving = load;
            double stay = 0;
            foreach (BufferedStage stage in analysis.Stages)
            {
                Assert.InRange(stage.Utilization.Number(), 0, 1);
                Near.Relative(arriving, stage.Utilization.Number() + stage.Lost.Number(), Accuracy);
                Near.Relative(MeanOf(stage.Pmf), stage.MeanQueue.Value, Accuracy);
                Assert.InRange(stage.MeanQueue.Number(), stage.Utilization.Number(), network.Buffer.Value);
                arriving = stage.Utilization.Number();
                stay += load == 0 ? 1 : stage.MeanQueue.Number() / arriving;
            }

            Assert.InRange(analysis.Loss.Number(), 0, 1);
            Near.Relative(load * (1 - analysis.Loss.Number()), analysis.Throughput.Value, Accuracy);
            Near.Relative(stay, analysis.TransitTime.Value, Accuracy);
        });
    }

    [Fact]
    public void QueueingStages()
    {
        Gen<QueueingNetwork> networks =
            from radix in OneOf(2, 3, 16)
            from stages in OneOf(1, 2, 5, 20)
            from buffer in OneOf(1, 2, 3, 8, 30, 500)
            from load in Chance
            from scale in OneOf(1, 1, 2, 10, 1_000_000_000)
            from service in OneOf<Fraction>(1, 1, 3, Fraction.Of(1, 200))
            from flow in OneOf(FlowRule.Conserving, FlowRule.Published)
            select new QueueingNetwork
            {
                Radix = radix,
                Stages = stages,
                Buffer = buffer,
                ArrivalRate = load * scale,
                ServiceRate = service,
                Flow = flow,
            };
        networks.Holds(150, network =>
        {
            QueueingAnalysis analysis = network.Analyze(Floats);
            double service = network.ServiceRate.ToDouble();
            double arriving = network.ArrivalRate.ToDouble();
            double places = network.Buffer.ToDouble();
            bool ownsUp = analysis.Notes.Any(note =>
                note.Contains("more packets than a stage accepts", StringComparison.Ordinal)
            );
            Assert.Equal(network.Flow == FlowRule.Published, ownsUp);
            foreach (QueueingStage stage in analysis.Stages)
            {
                double served = service * stage.Pmf.Skip(1).Sum(Draws.Number);
                Near.Relative(arriving, stage.ArrivalRate.Value, Accuracy);
                Near.Relative(served, arriving * stage.Pmf.SkipLast(1).Sum(Draws.Number), Accuracy);
                Near.Relative(MeanOf(stage.Pmf), stage.MeanQueue.Value, Accuracy);
                Near.Relative(served * (stage.Waiting.Number() + (1 / service)), stage.MeanQueue.Value, Accuracy);
                Assert.InRange(stage.MeanQueue.Number(), 0, places);
                Assert.InRange(
                    stage.DepartureRate.Number(),
                    served * (1 - Accuracy),
                    Math.Min(arriving, service) * (1 + 1e-15)
                );
                Assert.True(ownsUp || stage.DepartureRate.Number() <= served * (1 + Accuracy));
                arriving = stage.DepartureRate.Number();
            }

            double ports = Math.Pow(network.Radix.ToDouble(), network.Stages);
            double offered = ports * network.ArrivalRate.ToDouble();
            Assert.InRange(analysis.Loss.Number(), 0, 1);
            Near.Relative(offered, analysis.Throughput.Number() + (offered * analysis.Loss.Number()), Accuracy);
            Near.Relative(analysis.Waiting.Number() + (network.Stages / service), analysis.Delay.Value, Accuracy);
        });
    }

    [Fact]
    public void Circuits() =>
        CircuitNetworks()
            .Holds(120, network =>
            {
                CircuitAnalysis analysis = network.Analyze(Floats);
                double service = network.ServiceRate.ToDouble();
                double outputs = network.Outputs?.ToDouble()
                    ?? Math.Pow(network.Radix.ToDouble(), network.Stages.ToDouble());
                double hot = network.HotSpot?.ToDouble() ?? 1 / outputs;
                double busiestShare = Math.Max(hot, (1 - hot) / Math.Max(1, outputs - 1));
                foreach (ActiveInputs row in analysis.ActiveInputs)
                {
                    // Some task always transmits, and neither an input nor an output carries two.
                    double active = row.Count.ToDouble();
                    double transmitting = row.Rate.Number() / service;
                    Assert.InRange(active, 1, network.Population?.ToDouble() ?? double.MaxValue);
                    Assert.InRange(transmitting, 1 - Accuracy, Math.Min(active, 1 / busiestShare) * (1 + Accuracy));
                    Assert.InRange(row.Probability.Number(), 0, 1);
                }

                Near.Relative(1, analysis.ActiveInputs.Sum(row => row.Probability.Number()), Accuracy);
                Near.Relative(
                    analysis.ActiveInputs.Sum(row => row.Probability.Number() * row.Rate.Number()),
                    analysis.Throughput.Value,
                    Accuracy
                );
            });

    private static Gen<CircuitNetwork> CircuitNetworks()
    {
        Gen<CircuitNetwork> crossbars =
            from inputs in OneOf(1, 2, 7, 2000)
            from outputs in OneOf(1, 2, 5, 2000)
            select new CircuitNetwork { Inputs = inputs, Outputs = outputs };
        Gen<CircuitNetwork> deltas =
            from stages in Gen.Int[1, 3]
            from radix in OneOf(2, 3, 5)
            select new CircuitNetwork { Stages = stages, Radix = radix };
        Gen<CircuitNetwork> hotSpots =
            from stages in Gen.Int[1, 4]
            from hotSpot in Chance
            select new CircuitNetwork
            {
                Stages = stages,
                Radix = 2,
                HotSpot = hotSpot,
            };
        var networks =
            from shape in Gen.OneOf(crossbars, deltas, hotSpots)
            from service in OneOf<Fraction>(1, 3, Fraction.Of(1, 200))
            from population in OneOf<Expr>(null, null, 1, 2, 3, 8, 100, 1_000_000_000)
            select shape with
            {
                ServiceRate = service,
                Population = population,
            };
        return networks;
    }

    private static void AssertConserved(Analysis analysis, double offered)
    {
        Assert.InRange(analysis.Success.Number(), 0, 1);
        Assert.InRange(analysis.Blocking.Number(), 0, 1);
        Near.Relative(1, analysis.Success.Number() + analysis.Blocking.Number(), Accuracy);
        Near.Relative(offered * analysis.Success.Number(), analysis.Bandwidth.Value, Accuracy);
        Near.Relative(analysis.Sinks.Sum(sink => sink.Mean.Number()), analysis.Bandwidth.Value, Accuracy);
        Assert.All(analysis.Sinks, sink => Near.Relative(MeanOf(sink.Pmf), sink.Mean.Value, Accuracy));
    }
}
