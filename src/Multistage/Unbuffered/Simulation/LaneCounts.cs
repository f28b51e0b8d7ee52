using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Multistage.Sampling;

namespace Multistage.Unbuffered;

/// <summary>A counter for each of the 512 lanes, kept as one vector for each binary digit.</summary>
internal sealed class LaneCounts(int most)
{
    private readonly Vector512<ulong>[] digits = new Vector512<ulong>[BitOperations.Log2((uint)most) + 1];

    /// <summary>How many bits are set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Total(Vector512<ulong> bits)
    {
        // Bits are summed in pairs, nibbles and bytes in all eight words at once.
        var lowOfPairs = Vector512.Create(0x5555555555555555UL);
        var lowOfNibbles = Vector512.Create(0x3333333333333333UL);
        var lowOfBytes = Vector512.Create(0x0F0F0F0F0F0F0F0FUL);
        Vector512<ulong> pairs = bits - ((bits >>> 1) & lowOfPairs);
        Vector512<ulong> nibbles = (pairs & lowOfNibbles) + ((pairs >>> 2) & lowOfNibbles);
        ulong bytes = Vector512.Sum((nibbles + (nibbles >>> 4)) & lowOfBytes);

        // The total can pass a byte, so the bytes are summed in 16 bits; the product gathers those four sums at its
        // top.
        ulong quarters = (bytes + (bytes >> 8)) & 0x00FF00FF00FF00FF;
        return (int)((quarters * 0x0001000100010001) >> 48);
    }

    /// <summary>Adds <paramref name="weight"/> to the number of each lane whose bit is set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Spread(in Vector512<ulong> bits, int weight, int[] numbers)
    {
        // Sixteen lanes at a time: each tests its own place of one 16-bit piece.
        ReadOnlySpan<ushort> pieces = MemoryMarshal.Cast<Vector512<ulong>, ushort>(
            new ReadOnlySpan<Vector512<ulong>>(in bits)
        );
        Span<Vector512<int>> sums = MemoryMarshal.Cast<int, Vector512<int>>(numbers.AsSpan(0, RandomLanes.Count));
        var places = Vector512.Create(1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768);
        for (int i = 0; i < sums.Length; i++)
        {
            Vector512<int> isSet = Vector512.Equals(Vector512.Create((int)pieces[i]) & places, places);
            sums[i] += isSet & Vector512.Create(weight);
        }
    }

    /// <summary>Adds 1 in each lane whose bit is set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Vector512<ulong> carry)
    {
        foreach (ref Vector512<ulong> digit in digits.AsSpan())
        {
            Vector512<ulong> next = digit & carry;
            digit ^= carry;
            carry = next;
        }
    }

    /// <summary>Writes the counts out and starts again from zero.</summary>
    public void MoveTo(int[] numbers)
    {
        Array.Clear(numbers);
        for (int place = 0; place < digits.Length; place++)
        {
            Spread(digits[place], 1 << place, numbers);
        }

        Array.Clear(digits);
    }
}
