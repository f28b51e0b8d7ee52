using System.Runtime.CompilerServices;

namespace Multistage.Sampling;

/// <summary>
/// SplitMix64 (Steele, Lea and Flood, 2014): the same numbers from the same seed on every machine and runtime.
/// A mutable struct, so pass it by <c>ref</c>; a copy repeats the numbers of its original.
/// </summary>
internal struct RandomStream
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;
    private const int DoubleBits = 53;

    private ulong state;

    /// <summary>Starts at a point of the generator's cycle of 2^64 that is a hash of both numbers.</summary>
    public RandomStream(long seed, long stream = 0) => state = Mix(Mix((ulong)seed) + ((ulong)stream * GoldenGamma));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextUInt64()
    {
        state += GoldenGamma;
        return Mix(state);
    }

    /// <summary>Uniform in [0, 1).</summary>
    public double NextDouble() => (NextUInt64() >> (64 - DoubleBits)) * (1.0 / (1L << DoubleBits));

    /// <summary>
    /// Uniform in 0 .. <paramref name="count"/> - 1, without bias (Lemire, 2019). The count must be positive.
    /// </summary>
    public int Below(int count)
    {
        ulong range = (ulong)count;
        while (true)
        {
            ulong high = Math.BigMul(NextUInt64(), range, out ulong low);

            // The lowest 2^64 mod range values would favour some results. The first test mostly saves the division.
            if (low >= range || low >= (0 - range) % range)
            {
                return (int)high;
            }
        }
    }

    /// <summary>Fisher-Yates: every order is equally likely.</summary>
    public void Shuffle<T>(Span<T> items)
    {
        for (int last = items.Length - 1; last > 0; last--)
        {
            int chosen = Below(last + 1);
            (items[last], items[chosen]) = (items[chosen], items[last]);
        }
    }

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
