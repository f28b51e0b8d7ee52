using System.Runtime.CompilerServices;
using Multistage.Sampling;

namespace Multistage.Unbuffered;

/// <summary>
/// Improves a contraction order by simulated annealing on rotations, (a b) c to (a c) b. A rotation changes one
/// intermediate table, so it is priced in time linear in the axes. The stream is fixed, so the order depends on the
/// network alone.
/// </summary>
internal sealed class Annealer(Boundary boundary)
{
    // A rotation that multiplies the cost of its two joins by r is accepted with probability r^-coldness.
    private const double StartColdness = 2;
    private const double EndColdness = 24;

    // Working space: the axes of the two joins after a rotation.
    private readonly Axis[] inner = new Axis[boundary.Counts];
    private readonly Axis[] outer = new Axis[boundary.Counts];
    private RandomStream random = new(1, 0);

    /// <summary>
    /// Cools the tree once, in place, trying each of <paramref name="joins"/> <paramref name="sweeps"/> times.
    /// </summary>
    public void Cool(List<JoinTree> joins, int sweeps, CancellationToken cancellation)
    {
        for (int sweep = 0; sweep < sweeps; sweep++)
        {
            cancellation.ThrowIfCancellationRequested();
            int coldness = (int)(StartColdness + ((EndColdness - StartColdness) * sweep * sweep / sweeps / sweeps));
            foreach (JoinTree join in joins)
            {
                TryRotation(join, coldness);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TryRotation(JoinTree top, int coldness)
    {
        ulong bits = random.NextUInt64();
        bool opensLeft = (bits & 1) == 0;
        bool keepsLeft = (bits & 2) == 0;

        // The top is the join of the pair (a b) and c.
        JoinTree left = top.Left!;
        JoinTree right = top.Right!;
        bool pairIsLeft = !right.IsJoin || (left.IsJoin && opensLeft);
        (JoinTree pair, JoinTree c) = pairIsLeft ? (left, right) : (right, left);
        if (!pair.IsJoin)
        {
            return;
        }

        (JoinTree a, JoinTree b) = keepsLeft ? (pair.Left, pair.Right) : (pair.Right, pair.Left);
        double innerCost = boundary.Join(a.Axes, c.Axes, inner, out int length);
        ReadOnlySpan<Axis> innerAxes = inner.AsSpan(0, length);
        double outerCost = boundary.Join(innerAxes, b.Axes, outer, out _);
        double gain = (pair.Cost + top.Cost) / (innerCost + outerCost);
        if (gain >= 1 || random.NextDouble() < Chance(gain, coldness))
        {
            pair.Rejoin(a, c, innerCost);
            pair.SetAxes(innerAxes);
            top.Rejoin(pair, b, outerCost);
        }
    }

    /// <summary>
    /// gain^coldness by repeated products, since Math.Pow may round differently from one machine to the next.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Chance(double gain, int coldness)
    {
        double chance = 1;
        for (int i = 0; i < coldness && gain < 1; i++)
        {
            chance *= gain;
        }

        return chance;
    }
}
