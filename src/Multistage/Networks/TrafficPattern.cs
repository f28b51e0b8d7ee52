using System.Numerics;
using Multistage.Sampling;

namespace Multistage.Networks;

/// <summary>The synthetic permutations of network simulators. Each sends source s, of N, to one sink.</summary>
public enum TrafficPattern
{
    /// <summary>The bits of s in reverse order.</summary>
    BitReversal,

    /// <summary>The upper and lower halves of the bits swapped; N must be a power of 4.</summary>
    Transpose,

    /// <summary>The bits rotated left by one.</summary>
    Shuffle,

    /// <summary>N - 1 - s, which inverts every bit.</summary>
    Complement,

    /// <summary>s + 1 modulo N.</summary>
    Neighbor,

    /// <summary>s + ceiling(N / 2) - 1 modulo N.</summary>
    Tornado,

    /// <summary>One permutation, drawn from the seed and kept for the whole run.</summary>
    RandomPermutation,
}

/// <summary>Works out a pattern's destinations.</summary>
internal static class TrafficPatterns
{
    // No simulation uses this stream.
    private const long PermutationStream = -1;

    /// <summary>By source.</summary>
    public static int[] Destinations(this TrafficPattern pattern, int sources, int sinks, long seed)
    {
        int bits = BitOperations.Log2((uint)sources);
        string? need =
            sources != sinks ? "as many sinks as sources"
            : pattern == TrafficPattern.Transpose && sources != 1 << (bits / 2 * 2)
                ? "a number of ports that is a power of 4"
            : pattern <= TrafficPattern.Shuffle && sources != 1 << bits ? "a number of ports that is a power of 2"
            : null;
        if (need is not null)
        {
            throw new InputException(
                "pattern",
                $"needs {need}, and this network has {sources} sources and {sinks} sinks"
            );
        }

        int[] destinations =
        [
            .. Enumerable
                .Range(0, sources)
                .Select(s =>
                    pattern switch
                    {
                        TrafficPattern.BitReversal => Enumerable
                            .Range(0, bits)
                            .Aggregate(0, (reversed, bit) => (reversed << 1) | ((s >> bit) & 1)),
                        TrafficPattern.Transpose => Rotate(s, bits / 2),
                        TrafficPattern.Shuffle => Rotate(s, Math.Min(1, bits)),
                        TrafficPattern.Complement => sources - 1 - s,
                        TrafficPattern.Neighbor => (s + 1) % sources,
                        TrafficPattern.Tornado => (s + ((sources + 1) / 2) - 1) % sources,
                        _ => s,
                    }
                ),
        ];
        if (pattern == TrafficPattern.RandomPermutation)
        {
            new RandomStream(seed, PermutationStream).Shuffle(destinations.AsSpan());
        }

        return destinations;

        int Rotate(int s, int by) => ((s << by) | (s >> (bits - by))) & (sources - 1);
    }
}
