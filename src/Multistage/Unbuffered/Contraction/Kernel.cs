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
    // A join is cut into pieces of about this many operations, and of at least a tile.
    private const double PieceOperations = 2e5;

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
            if (computation.Steps[i] is not JoinStep(int left, int right, Join join))
            {
                tables[i] = gateTable(i);
                continue;
            }

            T[] joined = Multiply(join, tables[left], tables[right]);
            tables[i] = rewrite is null ? joined : rewrite(i, joined);
            if (lastUses[left] == i)
            {
                tables[left] = [];
            }

            if (lastUses[right] == i)
            {
                tables[right] = [];
            }
        }

        return tables;
    }

    private T[] Multiply(Join join, T[] left, T[] right)
    {
        // Each matrix has a row for each of the left table's own entries, and a column for each of the right's.
        (int[] rows, int[] columns, PairTable[] shared) = join.Tables;
        T[] result = GC.AllocateUninitializedArray<T>((int)join.Size);
        int matrices = result.Length / rows.Length / columns.Length;
        var tiling = new Tiling(rows.Length, columns.Length, keepWhole: join.Operations < PieceOperations);
        long tiles = (long)matrices * tiling.PerMatrix;
        int pieces = (int)Math.Clamp(join.Operations / PieceOperations, 1, tiles);
        options.ForEach(pieces, ComputePiece);
        return result;

        void ComputePiece(int piece)
        {
            Span<Pair> buffer = stackalloc Pair[PrimeLanes.ProductsPerReduction];
            long end = tiles * (piece + 1) / pieces;
            for (long tile = tiles * piece / pieces; tile < end; tile++)
            {
                (int matrix, int row, int column) = tiling.Corner(tile);
                int corner = (((matrix * rows.Length) + row) * columns.Length) + column;
                var block = new Block(arithmetic, left, right, buffer, shared)
                {
                    Rows = rows.AsSpan(row, Math.Min(tiling.Height, rows.Length - row)),
                    Columns = columns.AsSpan(column, Math.Min(tiling.Width, columns.Length - column)),
                    Result = result.AsSpan(corner),
                    RowStride = columns.Length,
                };
                block.Compute(matrix);
            }

            advance?.Invoke(join.Operations / pieces);
        }
    }

    /// <summary>
    /// A tile of the result for one value of the shared counts. Its pairs are listed a buffer at a time.
    /// </summary>
    private ref struct Block(TArithmetic arithmetic, T[] left, T[] right, Span<Pair> buffer, PairTable[] shared)
    {
        // Offsets into the left and the right table.
        public ReadOnlySpan<int> Rows;
        public ReadOnlySpan<int> Columns;

        // From the tile's first entry on.
        public Span<T> Result;
        public int RowStride;

        private readonly Span<Pair> buffer = buffer;
        private int filled;

        // Whether the tile holds partial sums yet, or whatever the memory held before.
        private bool started;

        public void Compute(int value)
        {
            List(level: 0, value, origin: default);
            Flush();
        }

        /// <summary>
        /// Lists every sum of one pair from each table of pairs, from this level on. The value has a digit for each.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void List(int level, int value, Pair origin)
        {
            int valuesBelow = 1;
            for (int i = level + 1; i < shared.Length; i++)
            {
                valuesBelow *= shared[i].ByValue.Length;
            }

            (int digit, int rest) = Math.DivRem(value, valuesBelow);
            foreach (Pair step in shared[level].ByValue[digit])
            {
                Pair pair = origin + step;
                if (level < shared.Length - 1)
                {
                    List(level + 1, rest, pair);
                    continue;
                }

                if (filled == buffer.Length)
                {
                    Flush();
                }

                buffer[filled] = pair;
                filled++;
            }
        }

        /// <summary>
        /// Adds the listed pairs' products to the tile, two rows by two columns at a time: four independent sums, and
        /// half a load for each operand. An odd last row or column is done twice.
        /// </summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void Flush()
        {
            // Locals can stay in registers, where fields would be read again.
            ReadOnlySpan<Pair> pairs = buffer[..filled];
            TArithmetic math = arithmetic;
            T[] a = left;
            T[] b = right;
            for (int r0 = 0; r0 < Rows.Length; r0 += 2)
            {
                int r1 = Math.Min(r0 + 1, Rows.Length - 1);
                int row0 = Rows[r0];
                int row1 = Rows[r1];
                Span<T> upper = Result[(r0 * RowStride)..];
                Span<T> lower = Result[(r1 * RowStride)..];
                for (int c0 = 0; c0 < Columns.Length; c0 += 2)
                {
                    int c1 = Math.Min(c0 + 1, Columns.Length - 1);
                    int column0 = Columns[c0];
                    int column1 = Columns[c1];
                    T s00 = math.Zero;
                    T s01 = s00;
                    T s10 = s00;
                    T s11 = s00;
                    if (started)
                    {
                        s00 = upper[c0];
                        s01 = upper[c1];
                        s10 = lower[c0];
                        s11 = lower[c1];
                    }

                    foreach (Pair pair in pairs)
                    {
                        T a0 = a[pair.Left + row0];
                        T a1 = a[pair.Left + row1];
                        T b0 = b[pair.Right + column0];
                        T b1 = b[pair.Right + column1];
                        s00 = math.MultiplyAdd(a0, b0, s00);
                        s01 = math.MultiplyAdd(a0, b1, s01);
                        s10 = math.MultiplyAdd(a1, b0, s10);
                        s11 = math.MultiplyAdd(a1, b1, s11);
                    }

                    upper[c0] = math.Reduce(s00);
                    upper[c1] = math.Reduce(s01);
                    lower[c0] = math.Reduce(s10);
                    lower[c1] = math.Reduce(s11);
                }
            }

            filled = 0;
            started = true;
        }
    }
}
