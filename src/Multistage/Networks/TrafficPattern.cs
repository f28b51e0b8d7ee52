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
        if (UnmetNeed(pattern, sources, sinks) is { } need)
        {
            throw new InputException(
                "pattern",
                $"needs {need}, and this network has {sources} sources and {sinks} sinks"
            );
        }

        int[] destinations = [.. Enumerable.Range(0, sources).Select(source => Destination(pattern, source, sources))];
        if (pattern == TrafficPattern.RandomPermutation)
        {
            new RandomStream(seed, PermutationStream).Shuffle(destinations.AsSpan());
        }

        return destinations;
    }

    private static string? UnmetNeed(TrafficPattern pattern, int sources, int sinks)
    {
        bool isPowerOf2 = BitOperations.IsPow2(sources);
        bool isPowerOf4 = isPowerOf2 && int.Log2(sources) % 2 == 0;
        return pattern switch
        {
            _ when sources != sinks => "as many sinks as sources",
            TrafficPattern.Transpose when !isPowerOf4 => "a number of ports that is a power of 4",
            TrafficPattern.BitReversal or TrafficPattern.Shuffle when !isPowerOf2 =>
                "a number of ports that is a power of 2",
            _ => null,
        };
    }

    /// <summary>A random permutation starts as the identity.</summary>
    private static int Destination(TrafficPattern pattern, int source, int ports)
    {
        int bits = int.Log2(ports);
        return pattern switch
        {
            TrafficPattern.BitReversal => Reversed(source, bits),
            TrafficPattern.Transpose => RotatedLeft(by: bits / 2),
            TrafficPattern.Shuffle => RotatedLeft(by: Math.Min(1, bits)),
            TrafficPattern.Complement => ports - 1 - source,
            TrafficPattern.Neighbor => (source + 1) % ports,
            TrafficPattern.Tornado => (source + ((ports + 1) / 2) - 1) % ports,
            _ => source,
        };

        int RotatedLeft(int by) => ((source << by) | (source >> (bits - by))) & (ports - 1);
    }

    private static int Reversed(int number, int bits)
    {
        int reversed = 0;
        for (int bit = 0; bit < bits; bit++)
        {
            reversed = (reversed << 1) | ((number >> bit) & 1);
        }

        return reversed;
    }
}
