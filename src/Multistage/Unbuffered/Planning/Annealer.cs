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
    private const double StartColdness = 2,
        EndColdness = 24;

    private readonly Axis[] inner = new Axis[boundary.Counts],
        outer = new Axis[boundary.Counts];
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
        bool fromLeft = top.Right!.Left is null || (top.Left!.Left is not null && (bits & 1) == 0);
        (JoinTree pair, JoinTree c) = fromLeft ? (top.Left!, top.Right) : (top.Right, top.Left!);
        if (pair.Left is null)
        {
            return;
        }

        (JoinTree a, JoinTree b) = (bits & 2) == 0 ? (pair.Left, pair.Right!) : (pair.Right!, pair.Left);
        double innerCost = boundary.Join(a.Sorted, c.Sorted, inner, out int axes);
        double outerCost = boundary.Join(inner.AsSpan(0, axes), b.Sorted, outer, out _);

        // Repeated products, since Math.Pow may round differently from one machine to the next.
        double ratio = (pair.Cost + top.Cost) / (innerCost + outerCost),
            chance = 1;
        for (int i = 0; i < coldness && ratio < 1; i++)
        {
            chance *= ratio;
        }

        if (ratio >= 1 || random.NextDouble() < chance)
        {
            (pair.Left, pair.Right, pair.Cost) = (a, c, innerCost);
            pair.SetAxes(inner.AsSpan(0, axes));
            (top.Left, top.Right, top.Cost) = (pair, b, outerCost);
        }
    }
}
