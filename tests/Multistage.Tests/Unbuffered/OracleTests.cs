using System.Numerics;
using Multistage.Unbuffered;

namespace Multistage.Tests.Unbuffered;

public class OracleTests
{
    private static readonly SolveOptions Floats = new() { Method = Method.Float };

    [Fact]
    public void SinksAgreeWithEnumeration() => Samples.Any.Holds(100, AssertSinksAgree);

    // So light that 1 - success would lose the blocking's digits.
    [Fact]
    public void SinksAgreeWithEnumerationAtLightLoads() => Samples.Any.Holds(50, sample =>
        {
            var light = sample.Loads.ToDictionary(load => load.Key, load => load.Value / 1_000_000_000);
            AssertSinksAgree(sample with { Loads = light });
        });

    [Fact]
    public void AnyChannelsAgreeWithEnumeration() =>
        Samples.WithChannels(4).Holds(150, drawn => AssertChannelsAgree(drawn.Sample, drawn.Channels));

    private static void AssertSinksAgree(Sample sample)
    {
        var oracle = new Enumeration(sample);
        Analysis exact = sample.Network().Analyze(sample.Conditions());
        Dictionary<ulong, Fraction> joint = oracle.Joint(oracle.Mask(channel => channel.To.StartsWith('o')));
        Fraction delivered = 0;
        foreach (SinkLoad sink in exact.Sinks)
        {
            ulong inputs = oracle.Mask(channel => channel.To == sink.Name);
            ILookup<int, Fraction> taken = joint.ToLookup(
                state => Math.Min(BitOperations.PopCount(state.Key & inputs), sample.Capacity ?? 64),
                state => state.Value
            );
            Assert.Equal(sink.Pmf.Select((_, n) => (Expr)taken[n].Total()), sink.Pmf.Select(p => p.Exact));
            delivered += taken.Select(count => count.Key * count.Total()).Total();
        }

        Fraction success = delivered / sample.Loads.Values.Total();
        Assert.Equal(success, exact.Success.Exact);
        Analysis floats = sample.Network().Analyze(sample.Conditions(), Floats);
        Near.Relative(success.ToDouble(), floats.Success.Value);
        Near.Relative((1 - success).ToDouble(), floats.Blocking.Value);
    }

    private static void AssertChannelsAgree(Sample sample, int[] watched)
    {
        Dictionary<ulong, Fraction> joint = new Enumeration(sample).Joint(Bits(watched));
        JointLoad exact = sample.Network().Pmf([.. watched.Select(sample.Name)], sample.Conditions());
        Assert.Equal(
            Enumerable.Range(0, 1 << watched.Length).Select(Expected),
            exact.Probabilities.Select(p => p.Exact)
        );

        Expr Expected(int pattern) => joint.GetValueOrDefault(Bits(watched.Where((_, i) => ((pattern >> i) & 1) == 1)));

        static ulong Bits(IEnumerable<int> channels) =>
            channels.Aggregate(0UL, (mask, channel) => mask | (1UL << channel));
    }
}
