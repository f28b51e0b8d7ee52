using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Multistage.Algebra;

/// <summary>
/// Prints long whole numbers without dividing them: each 16-bit digit scales a table row that holds its power of two in
/// base 10^8. The rows are added in vectors of doubles, exactly, since 2^10 products below 2^16 * 10^8 stay under 2^53.
/// </summary>
internal static class DecimalDigits
{
    private const int DigitBits = 16;
    private const int WordBits = 64;
    private const int RowsInWord = WordBits / DigitBits;
    private const int MostWords = (1 << 10) / RowsInWord;
    private const int LeastBits = 1_024;
    private const int GroupDigits = 8;
    private const long Group = 100_000_000;

    // For each word of a number, the rows of its four digits end to end.
    private static readonly double[][] Rows = new double[MostWords][];
    private static readonly Lock Growing = new();
    private static volatile int wordCount;

    public static string Of(BigInteger value)
    {
        if (value.Sign < 0 || value.GetBitLength() is < LeastBits or > WordBits * MostWords)
        {
            return value.ToString(CultureInfo.InvariantCulture);
        }

        int words = (int)((value.GetBitLength() + WordBits - 1) / WordBits);
        return FromTable(value, words);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static string FromTable(BigInteger value, int words)
    {
        Span<byte> bytes = stackalloc byte[words * sizeof(ulong)];
        value.TryWriteBytes(bytes, out _, isUnsigned: true);
        if (wordCount < words)
        {
            Grow(words);
        }

        Span<Vector512<double>> sums = stackalloc Vector512<double>[Vectors(words)];
        for (int i = 0; i < words; i++)
        {
            ulong word = BinaryPrimitives.ReadUInt64LittleEndian(bytes[(i * sizeof(ulong))..]);
            if (word == 0)
            {
                continue;
            }

            // The word's four digits, from the lowest.
            double a = (ushort)word;
            double b = (ushort)(word >> DigitBits);
            double c = (ushort)(word >> (2 * DigitBits));
            double d = (ushort)(word >> (3 * DigitBits));
            ReadOnlySpan<Vector512<double>> rows = MemoryMarshal.Cast<double, Vector512<double>>(Rows[i].AsSpan());
            int length = rows.Length / RowsInWord;
            for (int j = 0; j < length; j++)
            {
                sums[j] +=
                    (rows[j] * a)
                    + (rows[j + length] * b)
                    + (rows[j + (2 * length)] * c)
                    + (rows[j + (3 * length)] * d);
            }
        }

        // Each sum is a place in base 10^8, from the lowest, that has yet to pass on its carry.
        Span<double> groups = MemoryMarshal.Cast<Vector512<double>, double>(sums);
        Span<Vector128<ushort>> text = stackalloc Vector128<ushort>[groups.Length];
        long carry = 0;
        for (int i = 0; i < groups.Length; i++)
        {
            (carry, long group) = Math.DivRem(carry + double.ConvertToIntegerNative<long>(groups[i]), Group);
            text[^(i + 1)] = Characters(group);
        }

        Span<char> characters = MemoryMarshal.Cast<Vector128<ushort>, char>(text);
        return new string(characters.TrimStart('0'));
    }

    // Each half of the group is divided by 1000, 100, 10 and 1 at once. The added half keeps rounding from crossing a
    // whole number.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<ushort> Characters(long group)
    {
        (long high, long low) = Math.DivRem(group, 10_000);
        return Vector128.Narrow(Digits(high), Digits(low)) + Vector128.Create((ushort)'0');

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static Vector128<uint> Digits(long half)
        {
            Vector128<float> scaled = Vector128.Create(half + 0.5f) * Vector128.Create(0.001f, 0.01f, 0.1f, 1);
            Vector128<int> leading = Vector128.ConvertToInt32Native(scaled);
            Vector128<int> tens = Vector128.ConvertToInt32Native(scaled * 0.1f);
            return (leading - (tens * 10)).AsUInt32();
        }
    }

    // Enough for any number of so many words.
    private static int Vectors(int words) =>
        (int)(words * WordBits * Math.Log10(2) / (GroupDigits * PrimeLanes.Width)) + 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Grow(int words)
    {
        lock (Growing)
        {
            for (int i = wordCount; i < words; i++)
            {
                int length = Vectors(i + 1) * PrimeLanes.Width;
                Rows[i] = new double[RowsInWord * length];
                Span<double> previous = i == 0 ? [] : LastRow(Rows[i - 1]);
                for (int digit = 0; digit < RowsInWord; digit++)
                {
                    Span<double> row = Rows[i].AsSpan(digit * length, length);
                    FillRow(row, previous);
                    previous = row;
                }

                // Readers take no lock, so a word is counted only when its rows are whole.
                wordCount = i + 1;
            }
        }
    }

    private static Span<double> LastRow(double[] rows) => rows.AsSpan(rows.Length / RowsInWord * (RowsInWord - 1));

    /// <summary>2^16 times the previous row, or 1 if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FillRow(Span<double> row, Span<double> previous)
    {
        long carry = previous.IsEmpty ? 1 : 0;
        for (int j = 0; j < row.Length; j++)
        {
            long shifted = j < previous.Length ? (long)previous[j] << DigitBits : 0;
            (carry, row[j]) = Math.DivRem(carry + shifted, Group);
        }
    }
}
