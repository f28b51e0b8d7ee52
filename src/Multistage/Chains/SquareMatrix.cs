using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Multistage.Chains;

/// <summary>
/// A dense matrix of floats, whose rows are padded to whole blocks. Each entry of a result is summed in the order of
/// the rows, and products are rounded before they are added, so no bit depends on the processor.
/// </summary>
internal sealed class SquareMatrix(int size)
{
    /// <summary>The columns that are worked on together.</summary>
    public const int Block = 4 * Lanes;

    private const int Lanes = 4;

    private readonly double[] entries = new double[size * Padded(size)];

    public int Size => size;

    /// <summary>The length of a row, and of any vector that is added to.</summary>
    public int Width { get; } = Padded(size);

    public Span<double> this[int row] => entries.AsSpan(row * Width, Width);

    public static int Padded(int size) => (size + Block - 1) / Block * Block;

    /// <summary>Adds a multiple of <paramref name="row"/> to the start of <paramref name="target"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> row)
    {
        ReadOnlySpan<Vector256<double>> from = MemoryMarshal.Cast<double, Vector256<double>>(row);
        Span<Vector256<double>> to = MemoryMarshal.Cast<double, Vector256<double>>(target)[..from.Length];
        Vector256<double> factors = Vector256.Create(factor);
        for (int i = 0; i < from.Length; i++)
        {
            to[i] += factors * from[i];
        }

        for (int i = from.Length * Lanes; i < row.Length; i++)
        {
            target[i] += factor * row[i];
        }
    }

    /// <summary>Adds the rows, each times its factor.</summary>
    public void AddRows(Span<double> target, ReadOnlySpan<double> factors)
    {
        for (int column = 0; column < Width; column += Block)
        {
            AddBlocks(target, factors, firstRow: 0, column);
        }
    }

    /// <summary>
    /// The same for one <see cref="Block"/> of columns, and the rows from <paramref name="firstRow"/> on. A caller that
    /// finishes one block before the next keeps it in the cache.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddBlocks(Span<double> target, ReadOnlySpan<double> factors, int firstRow, int column)
    {
        Span<Vector256<double>> sums = MemoryMarshal.Cast<double, Vector256<double>>(
            target[..Width].Slice(column, Block)
        );
        ref double rows = ref MemoryMarshal.GetReference(entries.AsSpan(firstRow * Width, factors.Length * Width));
        nuint place = (nuint)column;
        nuint stride = (nuint)Width;

        // Four sums stay in registers all the way down.
        Vector256<double> first = sums[0];
        Vector256<double> second = sums[1];
        Vector256<double> third = sums[2];
        Vector256<double> fourth = sums[3];
        foreach (double factor in factors)
        {
            Vector256<double> times = Vector256.Create(factor);
            first += times * Vector256.LoadUnsafe(ref rows, place);
            second += times * Vector256.LoadUnsafe(ref rows, place + Lanes);
            third += times * Vector256.LoadUnsafe(ref rows, place + (2 * Lanes));
            fourth += times * Vector256.LoadUnsafe(ref rows, place + (3 * Lanes));
            place += stride;
        }

        sums[0] = first;
        sums[1] = second;
        sums[2] = third;
        sums[3] = fourth;
    }
}
