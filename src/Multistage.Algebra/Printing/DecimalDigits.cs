using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Multistage.Algebra;

/// <summary>
/// Prints long whole numbers without dividing them: each 16-bit digit scales a table row that holds its power of two in base 10^8.
/// The rows are added in vectors of doubles, exactly, since 2^10 products below 2^16 * 10^8 stay under 2^53.
/// </summary>
internal static class DecimalDigits
{
    private const int DigitBits = 16;
    private const int MostDigits = 1 << 10;
    private const int LeastBits = 512;
    private const int GroupDigits = 8;
    private const long Group = 100_000_000;
    private const int Lanes = 8;

    private static readonly double[][] Rows = new double[MostDigits][];
    private static readonly Lock Growing = new();
    private static volatile int rowCount;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static string Of(BigInteger value)
    {
        long bits = value.GetBitLength();
        if (value.Sign < 0 || bits is < LeastBits or > DigitBits * MostDigits)
        {
            return value.ToString(CultureInfo.InvariantCulture);
        }

        int count = (int)((bits + DigitBits - 1) / DigitBits);
        Span<byte> bytes = stackalloc byte[2 * count];
        value.TryWriteBytes(bytes, out _, isUnsigned: true);
        Grow(count);

        // One more vector than the longest row takes the last carry.
        Span<double> groups = stackalloc double[Rows[count - 1].Length + Lanes];
        Span<Vector512<double>> sums = MemoryMarshal.Cast<double, Vector512<double>>(groups);
        for (int i = 0; i < count; i++)
        {
            double digit = bytes[2 * i] | (bytes[(2 * i) + 1] << 8);
            ReadOnlySpan<Vector512<double>> row = digit == 0 ? [] : MemoryMarshal.Cast<double, Vector512<double>>(Rows[i].AsSpan());
            for (int j = 0; j < row.Length; j++)
            {
                sums[j] += row[j] * digit;
            }
        }

        Span<char> text = stackalloc char[groups.Length * GroupDigits];
        long carry = 0;
        for (int i = 0, end = text.Length; i < groups.Length; i++)
        {
            (carry, long group) = Math.DivRem(carry + (long)groups[i], Group);
            for (uint rest = (uint)group, place = 0; place < GroupDigits; place++, rest /= 10)
            {
                text[--end] = (char)('0' + (rest % 10));
            }
        }

        return new string(text.TrimStart('0'));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Grow(int count)
    {
        if (rowCount >= count)
        {
            return;
        }

        lock (Growing)
        {
            for (int i = rowCount; i < count; rowCount = ++i)
            {
                int groups = (int)(i * DigitBits * Math.Log10(2) / GroupDigits) + 1;
                double[] row = Rows[i] = new double[(groups + Lanes - 1) / Lanes * Lanes], previous = i == 0 ? [] : Rows[i - 1];
                long carry = i == 0 ? 1 : 0;
                for (int j = 0; j < row.Length; j++)
                {
                    (carry, row[j]) = Math.DivRem(carry + (j < previous.Length ? (long)previous[j] << DigitBits : 0), Group);
                }
            }
        }
    }
}
