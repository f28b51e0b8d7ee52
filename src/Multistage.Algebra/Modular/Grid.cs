using System.Runtime.CompilerServices;

namespace Multistage.Algebra;

/// <summary>
/// The whole-number points from 0 to each variable's degree, the last variable running fastest. A polynomial's values
/// there fix its coefficients, and a point's coordinates are then its term's exponents. With no variables there is one
/// point.
/// </summary>
internal sealed class Grid(int[] degrees)
{
    public double Points { get; } = degrees.Aggregate(1.0, (points, degree) => points * (degree + 1));

    /// <summary>Modular multiplications for one <see cref="Interpolate"/>.</summary>
    public double Products => Points * degrees.Sum();

    public int[] Coordinates(int point)
    {
        int[] coordinates = new int[degrees.Length];
        for (int i = degrees.Length - 1; i >= 0; i--)
        {
            (point, coordinates[i]) = Math.DivRem(point, degrees[i] + 1);
        }

        return coordinates;
    }

    /// <summary>
    /// Turns values into coefficients, in place, by Newton's divided differences along one variable at a time.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Interpolate(Span<int> values, long prime)
    {
        int stride = values.Length;
        foreach (int degree in degrees)
        {
            stride /= degree + 1;
            long[] inverses = new long[degree + 1];
            for (int k = 1; k <= degree; k++)
            {
                inverses[k] = SmallPrimes.Inverse(k, prime);
            }

            for (int line = 0; line < values.Length / (degree + 1); line++)
            {
                // The variables before this one choose a block of the values, and those after it a place in the block.
                int block = line / stride;
                int first = (block * stride * (degree + 1)) + (line % stride);
                InterpolateLine(values[first..], stride, degree, inverses, prime);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void InterpolateLine(Span<int> line, int stride, int degree, long[] inverses, long prime)
    {
        // Differences of order k are divided by k, since the points are 1 apart.
        for (int k = 1; k <= degree; k++)
        {
            for (int i = degree; i >= k; i--)
            {
                int here = i * stride;
                line[here] = (int)((line[here] - line[here - stride]) * inverses[k] % prime);
            }
        }

        // Newton's form, c_0 + x (c_1 + (x - 1) (c_2 + ...)), is multiplied out from the inside.
        for (long k = degree - 1; k > 0; k--)
        {
            for (int i = (int)k; i < degree; i++)
            {
                int here = i * stride;
                line[here] = (int)((line[here] - (k * line[here + stride])) % prime);
            }
        }
    }
}
