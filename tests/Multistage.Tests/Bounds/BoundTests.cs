using Multistage.Buffered;
using Multistage.Circuit;
using Multistage.Networks;
using Multistage.Queueing;
using Multistage.Tests.Unbuffered;
using Multistage.Unbuffered;

namespace Multistage.Tests.Bounds;

/// <summary>
/// What goes in comes out or is lost, and no server does more than it can, on seeded random settings.
/// </summary>
public class BoundTests
{
    private const double Accuracy = 1e-10;

    [Fact]
    public void UnbufferedFamilies() =>
        Draws.Check(
            60,
            random =>
                (
                    Name: random.Pick(
                        "crossbar:1",
                        "crossbar:5,outputs=2,dilation=3",
                        "delta:2",
                        "delta:64",
                        "delta:9,radix=3",
                        "paired:8"
                    ),
                    Load: random.Chance(),
                    HotSpot: random.Chance(),
                    IsHot: random.Next(2) == 0
                ),
            setting =>
            {
                Network network = Network.Family(setting.Name);
                var conditions = new Conditions { Load = setting.Load };
                conditions =
                    setting.IsHot && network.SourceCount > 1
                        ? conditions with
                        {
                            HotSpot = setting.HotSpot,
                        }
                        : conditions;
                AssertConserved(
                    network.Analyze(conditions, Draws.Floats),
                    network.SourceCount * setting.Load.ToDouble()
                );
            }
        );

    [Fact]
    public void UnbufferedNetworksWithFaults() =>
        Draws.Check(
            40,
            random => random.Next(1_000_000),
            seed =>
            {
                Sample sample = Samples.Random(seed);
                Analysis analysis = sample.Network().Analyze(sample.Conditions(), Draws.Floats);
                AssertConserved(analysis, sample.Loads.Values.Sum(load => load.ToDouble()));
            }
        );

    [Fact]
    public void BufferedStages() =>
        Draws.Check(
            150,
            random => new BufferedNetwork
            {
                Radix = random.Pick(2, 2, 3, 8, 64, 1000),
                Stages = random.Pick(1, 2, 5, 20),
                Buffer = random.Pick(1, 2, 3, 8, 30, 500),
                Load = random.Chance(),
            },
            network =>
            {
                BufferedAnalysis analysis = network.Analyze(Draws.Floats);
                double load = network.Load.ToDouble(),
                    arriving = load,
                    stay = 0;
                foreach (BufferedStage stage in analysis.Stages)
                {
                    Assert.InRange(stage.Utilization.Number(), 0, 1);
                    Near.Relative(arriving, stage.Utilization.Number() + stage.Lost.Number(), Accuracy);
                    Near.Relative(Draws.MeanOf(stage.Pmf), stage.MeanQueue.Value, Accuracy);
                    Assert.InRange(stage.MeanQueue.Number(), stage.Utilization.Number(), network.Buffer.Value);
                    arriving = stage.Utilization.Number();
                    stay += load == 0 ? 1 : stage.MeanQueue.Number() / arriving;
                }

                Assert.InRange(analysis.Loss.Number(), 0, 1);
                Near.Relative(load * (1 - analysis.Loss.Number()), analysis.Throughput.Value, Accuracy);
                Near.Relative(stay, analysis.TransitTime.Value, Accuracy);
            }
        );

    [Fact]
    public void QueueingStages() =>
        Draws.Check(
            150,
            random => new QueueingNetwork
            {
                Radix = random.Pick(2, 3, 16),
                Stages = random.Pick(1, 2, 5, 20),
                Buffer = random.Pick(1, 2, 3, 8, 30, 500),
                ArrivalRate = random.Chance() * random.Pick(1, 1, 2, 10, 1_000_000_000),
                ServiceRate = random.Pick(1, 1, 3, Fraction.Of(1, 200)),
                Flow = random.Pick(FlowRule.Conserving, FlowRule.Published),
            },
            network =>
            {
                QueueingAnalysis analysis = network.Analyze(Draws.Floats);
                double service = network.ServiceRate.ToDouble(),
                    arriving = network.ArrivalRate.ToDouble(),
                    places = network.Buffer.ToDouble();
                bool ownsUp = analysis.Notes.Any(note =>
                    note.Contains("more packets than a stage accepts", StringComparison.Ordinal)
                );
                Assert.Equal(network.Flow == FlowRule.Published, ownsUp);
                foreach (QueueingStage stage in analysis.Stages)
                {
                    double served = service * stage.Pmf.Skip(1).Sum(Draws.Number);
                    Near.Relative(arriving, stage.ArrivalRate.Value, Accuracy);
                    Near.Relative(served, arriving * stage.Pmf.SkipLast(1).Sum(Draws.Number), Accuracy);
                    Near.Relative(Draws.MeanOf(stage.Pmf), stage.MeanQueue.Value, Accuracy);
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

                double ports = Math.Pow(network.Radix.ToDouble(), network.Stages),
                    offered = ports * network.ArrivalRate.ToDouble();
                Assert.InRange(analysis.Loss.Number(), 0, 1);
                Near.Relative(offered, analysis.Throughput.Number() + (offered * analysis.Loss.Number()), Accuracy);
                Near.Relative(analysis.Waiting.Number() + (network.Stages / service), analysis.Delay.Value, Accuracy);
            }
        );

    [Fact]
    public void Circuits() => Draws.Check(120, Circuit, network =>
        {
            CircuitAnalysis analysis = network.Analyze(Draws.Floats);
            double service = network.ServiceRate.ToDouble();
            double outputs = network.Outputs?.ToDouble()
                ?? Math.Pow(network.Radix.ToDouble(), network.Stages.ToDouble());
            double hot = network.HotSpot?.ToDouble() ?? 1 / outputs,
                busiestShare = Math.Max(hot, (1 - hot) / Math.Max(1, outputs - 1));
            foreach (ActiveInputs row in analysis.ActiveInputs)
            {
                // Some task always transmits, and neither an input nor an output carries two.
                double active = row.Count.ToDouble(),
                    transmitting = row.Rate.Number() / service;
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

    private static CircuitNetwork Circuit(Random random)
    {
        CircuitNetwork network = random.Next(3) switch
        {
            0 => new() { Inputs = random.Pick(1, 2, 7, 2000), Outputs = random.Pick(1, 2, 5, 2000) },
            1 => new() { Stages = random.Pick(1, 2, 3), Radix = random.Pick(2, 3, 5) },
            _ => new()
            {
                Stages = random.Pick(1, 2, 3, 4),
                Radix = 2,
                HotSpot = random.Chance(),
            },
        };
        network = network with { ServiceRate = random.Pick(1, 3, Fraction.Of(1, 200)) };
        return random.Next(4) == 0
            ? network
            : network with
            {
                Population = random.Pick(1, 2, 3, 8, 100, 1_000_000_000),
            };
    }

    private static void AssertConserved(Analysis analysis, double offered)
    {
        Assert.InRange(analysis.Success.Number(), 0, 1);
        Assert.InRange(analysis.Blocking.Number(), 0, 1);
        Near.Relative(1, analysis.Success.Number() + analysis.Blocking.Number(), Accuracy);
        Near.Relative(offered * analysis.Success.Number(), analysis.Bandwidth.Value, Accuracy);
        Near.Relative(analysis.Sinks.Sum(sink => sink.Mean.Number()), analysis.Bandwidth.Value, Accuracy);
        Assert.All(analysis.Sinks, sink => Near.Relative(Draws.MeanOf(sink.Pmf), sink.Mean.Value, Accuracy));
    }
}
