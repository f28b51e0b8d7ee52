using System.Runtime.CompilerServices;

namespace Multistage.Unbuffered;

/// <summary>
/// Runs a <see cref="Computation"/> in one arithmetic. A join is a batch of matrix products, one for each value of the
/// shared counts. Every entry is summed in a fixed order by one thread, so floats do not depend on the number of
/// threads.
/// </summary>
internal sealed class Kernel<T, TArithmetic>(
    TArithmetic arithmetic,
    SolveOptions options,
    Action<double>? advance = null
)
    where TArithmetic : struct, IArithmetic<T>
{
    // A join is cut into pieces of about this many operations, and of at least a tile of rows or columns.
    private const double PieceOperations = 2e5;
    private const int Tile = 32;

    /// <summary>
    /// The tables of the steps that <paramref name="lastUses"/> keeps. <paramref name="rewrite"/> may restate each
    /// join's result.
    /// </summary>
    public T[][] Run(
        Computation computation,
        int[] lastUses,
        Func<int, T[]> gateTable,
        Func<int, T[], T[]>? rewrite = null
    )
    {
        var tables = new T[computation.Steps.Count][];
        for (int i = 0; i < tables.Length; i++)
        {
            (_, int left, int right, Join? join) = computation.Steps[i];
            if (join is null)
            {
                tables[i] = gateTable(i);
                continue;
            }

            tables[i] = Multiply(join, tables[left], tables[right]);
            tables[i] = rewrite?.Invoke(i, tables[i]) ?? tables[i];
            tables[left] = lastUses[left] == i ? [] : tables[left];
            tables[right] = lastUses[right] == i ? [] : tables[right];
        }

        return tables;
    }

    private T[] Multiply(Join join, T[] left, T[] right)
    {
        (int[] rows, int[] columns, PairTable[] shared) = join.Tables;
        T[] result = GC.AllocateUninitializedArray<T>((int)join.Size);
        bool small = join.Operations < PieceOperations;
        int height = small ? rows.Length : Math.Min(rows.Length, Math.Max(Tile, Tile * Tile / columns.Length));
        int width = small ? columns.Length : Math.Min(columns.Length, Math.Max(Tile, Tile * Tile / rows.Length));
        int down = ((rows.Length - 1) / height) + 1,
            across = ((columns.Length - 1) / width) + 1;
        long tiles = (long)result.Length / rows.Length / columns.Length * down * across;
        int pieces = (int)Math.Clamp(join.Operations / PieceOperations, 1, tiles);
        options.ForEach(pieces, piece =>
        {
            Span<Pair> buffer = stackalloc Pair[PrimeLanes.ProductsPerReduction];
            for (long tile = tiles * piece / pieces; tile < tiles * (piece + 1) / pieces; tile++)
            {
                int value = (int)(tile / across / down),
                    row = (int)(tile / across % down) * height,
                    column = (int)(tile % across) * width;
                var block = new Block(arithmetic, left, right, buffer, shared)
                {
                    Rows = rows.AsSpan(row, Math.Min(height, rows.Length - row)),
                    Columns = columns.AsSpan(column, Math.Min(width, columns.Length - column)),
                    Result = result.AsSpan((((value * rows.Length) + row) * columns.Length) + column),
                    RowStride = columns.Length,
                };
                block.Compute(value);
            }

            advance?.Invoke(join.Operations / pieces);
        });
        return result;
    }

    /// <summary>
    /// A tile of the result for one value of the shared counts. Its pairs are listed a buffer at a time.
    /// </summary>
    private ref struct Block(TArithmetic arithmetic, T[] left, T[] right, Span<Pair> buffer, PairTable[] shared)
    {
        public ReadOnlySpan<int> Rows,
            Columns;
        public Span<T> Result;
        public int RowStride;

        private readonly Span<Pair> buffer = buffer;
        private int filled;
        private bool started;

        public void Compute(int value)
        {
            List(0, value, default);
            Flush();
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void List(int level, int value, Pair origin)
        {
            int below = 1;
            for (int i = level + 1; i < shared.Length; i++)
            {
                below *= shared[i].ByValue.Length;
            }

            foreach (Pair step in shared[level].ByValue[value / below])
            {
                var pair = new Pair(origin.Left + step.Left, origin.Right + step.Right);
                if (level < shared.Length - 1)
                {
                    List(level + 1, value % below, pair);
                    continue;
                }

                if (filled == buffer.Length)
                {
                    Flush();
                }

                buffer[filled++] = pair;
            }
        }

        // Two rows by two columns at a time: four independent sums, and half a load for each operand. An odd last row
        // or column is done twice.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Flush()
        {
            ReadOnlySpan<Pair> pairs = buffer[..filled];
            (TArithmetic math, T[] a, T[] b) = (arithmetic, left, right);
            for (int r = 0; r < Rows.Length; r += 2)
            {
                int r1 = Math.Min(r + 1, Rows.Length - 1),
                    row0 = Rows[r],
                    row1 = Rows[r1];
                Span<T> upper = Result[(r * RowStride)..],
                    lower = Result[(r1 * RowStride)..];
                for (int c = 0; c < Columns.Length; c += 2)
                {
                    int c1 = Math.Min(c + 1, Columns.Length - 1),
                        column0 = Columns[c],
                        column1 = Columns[c1];
                    T s00 = math.Zero,
                        s01 = s00,
                        s10 = s00,
                        s11 = s00;
                    if (started)
                    {
                        (s00, s01, s10, s11) = (upper[c], upper[c1], lower[c], lower[c1]);
                    }

                    foreach (Pair pair in pairs)
                    {
                        T a0 = a[pair.Left + row0],
                            a1 = a[pair.Left + row1],
                            b0 = b[pair.Right + column0],
                            b1 = b[pair.Right + column1];
                        s00 = math.MultiplyAdd(a0, b0, s00);
                        s01 = math.MultiplyAdd(a0, b1, s01);
                        s10 = math.MultiplyAdd(a1, b0, s10);
                        s11 = math.MultiplyAdd(a1, b1, s11);
                    }

                    upper[c] = math.Reduce(s00);
                    upper[c1] = math.Reduce(s01);
                    lower[c] = math.Reduce(s10);
                    lower[c1] = math.Reduce(s11);
                }
            }

            (filled, started) = (0, true);
        }
    }
}
