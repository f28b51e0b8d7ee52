using System.Numerics;
using Multistage.Unbuffered;

namespace Multistage.Tests.Unbuffered;

public class OracleTests
{
    private const int Seeds = 150;
    private static readonly SolveOptions Floats = new() { Method = Method.Float };

    [Fact]
    public void SinksAgreeWithEnumeration()
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            Sample sample = Samples.Random(seed);
            if (seed % 3 == 0)
            {
                // So light that 1 - success would lose the blocking's digits.
                sample = sample with
                {
                    Loads = sample.Loads.ToDictionary(load => load.Key, load => load.Value / 1_000_000_000),
                };
            }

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
    }

    [Fact]
    public void AnyChannelsAgreeWithEnumeration()
    {
        for (int seed = Seeds; seed < 2 * Seeds; seed++)
        {
            Sample sample = Samples.Random(seed);
            int[] watched =
            [
                .. new Random(seed).GetItems([.. Enumerable.Range(0, sample.Channels.Count)], 4).Distinct(),
            ];
            Dictionary<ulong, Fraction> joint = new Enumeration(sample).Joint(Bits(watched));
            JointLoad exact = sample.Network().Pmf([.. watched.Select(sample.Name)], sample.Conditions());
            Assert.Equal(
                exact.Probabilities.Select(
                    (_, pattern) =>
                        (Expr)joint.GetValueOrDefault(Bits(watched.Where((_, i) => ((pattern >> i) & 1) == 1)))
                ),
                exact.Probabilities.Select(p => p.Exact)
            );
        }

        static ulong Bits(IEnumerable<int> channels) =>
            channels.Aggregate(0UL, (mask, channel) => mask | (1UL << channel));
    }
}
