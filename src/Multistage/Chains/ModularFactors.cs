using System.Numerics;
using System.Runtime.CompilerServices;

namespace Multistage.Chains;

/// <summary>One entry of a vector whose zeros need not be listed.</summary>
internal sealed record SparseEntry(int Index, BigInteger Value);

/// <summary>
/// The triangular factors of a square matrix modulo a prime below 2^24, by Gaussian elimination. Sums are reduced only
/// when they are read: 2^15 products of residues fit in a long, which is more than a chain has states.
/// </summary>
internal sealed class ModularFactors
{
    // Below the diagonal, the multiples of earlier rows that were added; on it, the inverses of the pivots; above it,
    // what the elimination left.
    private readonly long[][] rows;

    // For each row, where it stood before rows were swapped.
    private readonly int[] origins;

    private ModularFactors(SparseEntry[][] columns, int prime)
    {
        Prime = prime;
        origins = [.. Enumerable.Range(0, columns.Length)];
        rows = Array.ConvertAll(columns, _ => new long[columns.Length]);
        for (int column = 0; column < columns.Length; column++)
        {
            foreach ((int row, BigInteger value) in columns[column])
            {
                rows[row][column] = Residue(value);
            }
        }
    }

    public int Prime { get; }

    /// <summary>The factors, or null if the prime divides the determinant.</summary>
    public static ModularFactors? Of(SparseEntry[][] columns, int prime, CancellationToken cancellation)
    {
        Limits.Require(columns.Length, Limits.ChainStates, "states in the Markov chain");
        var factors = new ModularFactors(columns, prime);
        for (int column = 0; column < columns.Length; column++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!factors.FindPivot(column))
            {
                return null;
            }

            factors.ClearBelow(column);
        }

        return factors;
    }

    /// <summary>The x with A x = <paramref name="rightSide"/>, by substitution forwards and then backwards.</summary>
    public long[] Solve(BigInteger[] rightSide)
    {
        long[] x = new long[rows.Length];
        for (int i = 0; i < x.Length; i++)
        {
            long added = Dot(rows[i].AsSpan(0, i), x);
            x[i] = (Residue(rightSide[origins[i]]) + added) % Prime;
        }

        for (int i = x.Length - 1; i >= 0; i--)
        {
            long known = Dot(rows[i].AsSpan(i + 1), x.AsSpan(i + 1)) % Prime;
            long pivotInverse = rows[i][i];
            x[i] = (x[i] + Prime - known) * pivotInverse % Prime;
        }

        return x;
    }

    /// <summary>Swaps a row with a nonzero entry in this column onto the diagonal, if there is one.</summary>
    private bool FindPivot(int column)
    {
        int found = Array.FindIndex(rows, column, row => row[column] % Prime != 0);
        if (found < 0)
        {
            return false;
        }

        (rows[column], rows[found]) = (rows[found], rows[column]);
        (origins[column], origins[found]) = (origins[found], origins[column]);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ClearBelow(int column)
    {
        long[] pivotRow = rows[column];
        for (int j = 0; j < pivotRow.Length; j++)
        {
            pivotRow[j] %= Prime;
        }

        long pivotInverse = SmallPrimes.Inverse(pivotRow[column], Prime);
        pivotRow[column] = pivotInverse;
        foreach (long[] row in rows.AsSpan(column + 1))
        {
            long multiple = (Prime - (row[column] % Prime)) * pivotInverse % Prime;
            row[column] = multiple;
            if (multiple == 0)
            {
                continue;
            }

            for (int j = column + 1; j < row.Length; j++)
            {
                row[j] += multiple * pivotRow[j];
            }
        }
    }

    private long Residue(BigInteger value) => ((long)(value % Prime) + Prime) % Prime;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long Dot(ReadOnlySpan<long> row, ReadOnlySpan<long> x)
    {
        long sum = 0;
        for (int j = 0; j < row.Length; j++)
        {
            sum += row[j] * x[j];
        }

        return sum;
    }
}
