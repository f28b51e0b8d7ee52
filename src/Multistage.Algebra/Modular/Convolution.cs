using System.Numerics;
using System.Runtime.CompilerServices;

namespace Multistage.Algebra;

/// <summary>
/// Exact cyclic convolution by a number-theoretic transform modulo 29 * 2^57 + 1. Products are Montgomery's, and residues run up to
/// four times the prime between reductions (Harvey, 2014). Nothing is reordered: block k of any level turns by root k.
/// </summary>
internal static class Convolution
{
    /// <summary>A result is exact if its absolute value is at most 2 to this power.</summary>
    public const int ResultBits = 60;

    private const int Twos = 57;
    private const ulong Prime = (29UL << Twos) + 1;
    private const ulong PrimeInverse = unchecked(2 - Prime);
    private const int Generator = 3;
    private const int CachedLength = 1 << 11;
    private const int ParallelLength = 1 << 17;
    private const int TableBits = 13;

    // Root k is a product over the bits of k, so two short tables give any.
    private static readonly ulong[] Roots = Tables(1), InverseRoots = Tables(-1);

    /// <summary>Replaces <paramref name="left"/> by the convolution and spoils the other, which may be the same array. The length is 2^k.</summary>
    public static void Multiply(long[] left, long[] right)
    {
        ulong scale = (ulong)((BigInteger.ModPow(left.Length, Prime - 2, Prime) << 128) % Prime);
        Lift(left);
        if (left != right)
        {
            Lift(right);
        }

        Multiply((ulong[])(object)left, (ulong[])(object)right, 0, left.Length, scale);
        Center(left);
    }

    // Depth first, so that a block goes forward, is multiplied and comes back while it is in the cache.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply(ulong[] left, ulong[] right, int start, int length, ulong scale)
    {
        Span<ulong> a = left.AsSpan(start, length), b = right.AsSpan(start, length);
        int last = length > CachedLength ? length : 2, half = length / 2;
        for (int size = length; size >= last; size /= 2)
        {
            Forward(a, size, start / size);
            Forward(left == right ? [] : b, size, start / size);
        }

        if (length >= ParallelLength)
        {
            Parallel.For(0, 2, side => Multiply(left, right, start + (side * half), half, scale));
        }
        else if (length > CachedLength)
        {
            Multiply(left, right, start, half, scale);
            Multiply(left, right, start + half, half, scale);
        }
        else
        {
            for (int i = 0; i < a.Length; i++)
            {
                a[i] = Times(Times(Below(a[i], 2 * Prime), Below(b[i], 2 * Prime)), scale);
            }
        }

        for (int size = last; size <= length; size *= 2)
        {
            Backward(a, size, start / size);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Forward(Span<ulong> values, int size, int block)
    {
        for (int start = 0, half = size / 2; start < values.Length; start += size)
        {
            ulong root = Root(Roots, block++);
            for (int i = start; i < start + half; i++)
            {
                ulong x = Below(values[i], 2 * Prime), y = Times(values[i + half], root);
                values[i] = x + y;
                values[i + half] = x - y + (2 * Prime);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Backward(Span<ulong> values, int size, int block)
    {
        for (int start = 0, half = size / 2; start < values.Length; start += size)
        {
            ulong root = Root(InverseRoots, block++);
            for (int i = start; i < start + half; i++)
            {
                ulong x = values[i], y = values[i + half];
                values[i] = Below(x + y, 2 * Prime);
                values[i + half] = Times(x - y + (2 * Prime), root);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Lift(Span<long> values)
    {
        foreach (ref long value in values)
        {
            value += (long)Prime;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Center(Span<long> values)
    {
        foreach (ref long value in values)
        {
            value = (long)(Below(Below((ulong)value, Prime) + (Prime / 2), Prime) - (Prime / 2));
        }
    }

    // a b / 2^64, between 0 and twice the prime, where a b is below the prime times 2^64.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Times(ulong a, ulong b) => High(a, b) + Prime - High(a * b * PrimeInverse, Prime);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong High(ulong a, ulong b) => System.Runtime.Intrinsics.X86.Bmi2.X64.IsSupported
        ? System.Runtime.Intrinsics.X86.Bmi2.X64.MultiplyNoFlags(a, b)
        : Math.BigMul(a, b, out _);

    // Takes the bound off once if it can, without a branch.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Below(ulong value, ulong bound) => value - bound + ((ulong)((long)(value - bound) >> 63) & bound);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Root(ulong[] tables, int block) =>
        Below(Times(tables[block & ((1 << TableBits) - 1)], tables[(1 << TableBits) + (block >> TableBits)]), Prime);

    private static ulong[] Tables(int sign)
    {
        ulong[] tables = new ulong[2 << TableBits];
        for (int bit = 0; bit < 2 * TableBits; bit++)
        {
            Span<ulong> table = tables.AsSpan((bit / TableBits) << TableBits);
            ulong turn = (Prime - 1) >> (bit + 2), root = (ulong)((BigInteger.ModPow(Generator, sign > 0 ? turn : Prime - 1 - turn, Prime) << 64) % Prime);
            table[0] = (ulong.MaxValue % Prime) + 1;
            for (int filled = 1 << (bit % TableBits), i = 0; i < filled; i++)
            {
                table[filled + i] = Below(Times(table[i], root), Prime);
            }
        }

        return tables;
    }
}
