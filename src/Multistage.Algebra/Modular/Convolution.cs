using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector512<double>;

namespace Multistage.Algebra;

/// <summary>
/// Exact cyclic convolution by a number-theoretic transform modulo p = 63 * 2^44 + 1, on whole numbers held in vectors
/// of doubles. Nothing is reordered: block k of any level turns by root k. The splitting stops at one vector, a
/// polynomial modulo x^8 - r.
/// </summary>
/// <remarks>
/// A block is a polynomial modulo x^2n - r^2. Going forward turns it into its remainders modulo x^n - r and x^n + r,
/// which are multiplied apart; going backward joins the two products, and doubles them.
/// </remarks>
internal static class Convolution
{
    /// <summary>A result is exact if its absolute value is at most 2 to this power.</summary>
    public const int ResultBits = 48;

    public const int Shortest = PrimeLanes.Width;
    public const int Longest = 1 << 24;

    private const long Prime = (63L << 44) + 1;
    private const int Generator = 11;
    private const int CachedVectors = 1 << 8;
    private const int ParallelVectors = 1 << 15;
    private const int TableBits = 10;
    private const int TableLength = 1 << TableBits;

    // Root k is a product over the bits of k, so two short tables give any.
    private static readonly double[] Roots = Tables(1);
    private static readonly double[] InverseRoots = Tables(-1);

    /// <summary>
    /// Replaces <paramref name="left"/> by the convolution and spoils the other, which may be the same array. The
    /// length is 2^k.
    /// </summary>
    public static void Multiply(double[] left, double[] right)
    {
        int vectors = left.Length / Lanes.Count;

        // This is 1/vectors modulo p, which undoes the doubling at every level.
        long scale = -(Prime - 1) / vectors;
        Multiply(left, right, 0, vectors, scale);
    }

    // Depth first, so that a block goes forward, is multiplied and comes back while it is in the cache.
    private static void Multiply(double[] left, double[] right, int start, int length, double scale)
    {
        Span<Lanes> a = MemoryMarshal.Cast<double, Lanes>(left.AsSpan()).Slice(start, length);
        Span<Lanes> b = MemoryMarshal.Cast<double, Lanes>(right.AsSpan()).Slice(start, length);
        int half = length / 2;

        // A block that fits the cache goes through all its levels here, and a longer one through the first alone.
        int smallest = length > CachedVectors ? length : 2;
        for (int size = length; size >= smallest; size /= 2)
        {
            Forward(a, size, start / size, Roots);
            if (left != right)
            {
                Forward(b, size, start / size, Roots);
            }
        }

        if (length >= ParallelVectors)
        {
            MultiplyHalvesAtOnce(left, right, start, half, scale);
        }
        else if (length > CachedVectors)
        {
            Multiply(left, right, start, half, scale);
            Multiply(left, right, start + half, half, scale);
        }
        else
        {
            MultiplyVectors(a, b, start, scale, Roots);
        }

        for (int size = smallest; size <= length; size *= 2)
        {
            Backward(a, size, start / size, InverseRoots);
        }
    }

    private static void MultiplyHalvesAtOnce(double[] left, double[] right, int start, int half, double scale) =>
        Parallelism.For(2, part => Multiply(left, right, start + (part * half), half, scale));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Forward(Span<Lanes> values, int size, int block, double[] roots)
    {
        int half = size / 2;
        for (int start = 0; start < values.Length; start += size, block++)
        {
            Lanes root = Root(roots, block);
            for (int i = start; i < start + half; i++)
            {
                Lanes x = Reduce(values[i]);
                Lanes y = Times(values[i + half], root);
                values[i] = x + y;
                values[i + half] = x - y;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Backward(Span<Lanes> values, int size, int block, double[] roots)
    {
        int half = size / 2;
        for (int start = 0; start < values.Length; start += size, block++)
        {
            Lanes root = Root(roots, block);
            for (int i = start; i < start + half; i++)
            {
                Lanes x = values[i];
                Lanes y = values[i + half];
                values[i] = Reduce(x + y);
                values[i + half] = Reduce(Times(x - y, root));
            }
        }
    }

    // Shifting b up by one power brings its top coefficient round, times r.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyVectors(Span<Lanes> a, Span<Lanes> b, int block, double scale, double[] roots)
    {
        Span<double> wrapped = stackalloc double[2 * Lanes.Count];
        for (int i = 0; i < a.Length; i++, block++)
        {
            // Two neighbouring vectors are remainders modulo x^8 - r and x^8 + r.
            int sign = 1 - (2 * (block & 1));
            Lanes root = Root(roots, block / 2) * sign;
            Lanes factor = Reduce(Times(b[i], Vector512.Create(scale)));
            Reduce(Times(factor, root)).CopyTo(wrapped);
            factor.CopyTo(wrapped[Lanes.Count..]);
            a[i] = Reduce(a[i]);
            Lanes total = Lanes.Zero;
            for (int power = 0; power < Lanes.Count; power++)
            {
                Lanes shifted = Vector512.Create<double>(wrapped[(Lanes.Count - power)..]);
                total += Times(Vector512.Create(a[i][power]), shifted);
            }

            a[i] = Reduce(total);
        }
    }

    // Within p of zero if |a b| is at most 2 p^2, and within 0.6 p if both are reduced. The fused products keep every
    // bit.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Times(Lanes a, Lanes b)
    {
        Lanes high = a * b;
        return Reduce(high) + Vector512.FusedMultiplyAdd(a, b, -high);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Reduce(Lanes value)
    {
        Lanes rounder = Vector512.Create(PrimeLanes.Rounder);
        Lanes quotient = Vector512.FusedMultiplyAdd(value, Vector512.Create(1.0 / Prime), rounder) - rounder;
        return Vector512.FusedMultiplyAdd(quotient, Vector512.Create((double)-Prime), value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Root(double[] tables, int block)
    {
        Lanes ofLowBits = Vector512.Create(tables[block & (TableLength - 1)]);
        Lanes ofHighBits = Vector512.Create(tables[TableLength + (block >> TableBits)]);
        return Reduce(Times(ofLowBits, ofHighBits));
    }

    // Bit b of a block's number stands for a root of unity of order 2^(b + 2), or its inverse. Each bit doubles the
    // filled part of its table.
    private static double[] Tables(int sign)
    {
        double[] tables = new double[2 * TableLength];
        for (int bit = 0; bit < 2 * TableBits; bit++)
        {
            int start = bit < TableBits ? 0 : TableLength;
            BigInteger root = BigInteger.ModPow(Generator, Prime - 1 + (sign * ((Prime - 1) >> (bit + 2))), Prime);
            tables[start] = 1;
            int filled = 1 << (bit % TableBits);
            for (int i = start; i < start + filled; i++)
            {
                long residue = (long)(((long)tables[i] + Prime) * root % Prime);
                tables[filled + i] = residue > Prime / 2 ? residue - Prime : residue;
            }
        }

        return tables;
    }
}
