using System.Runtime.CompilerServices;

namespace Multistage.Deflection;

/// <summary>
/// The wiring. Node s * width + r has outputs to rows 2r and 2r + 1, modulo the width, of the next stage round the
/// loop.
/// </summary>
internal readonly record struct ShuffleLoop(int Stages, int Width)
{
    /// <summary>What <see cref="PreferredPort"/> gives where both ports are as good.</summary>
    public const int EitherPort = -1;

    public int Nodes => Stages * Width;

    /// <summary>log2 of the width: the hops that it takes to reach any row.</summary>
    public int Bits => int.Log2(Width);

    public int Next(int node, int port)
    {
        int stage = (StageOf(node) + 1) % Stages;
        return (stage * Width) + RowOf((2 * node) + port);
    }

    /// <summary>The input of the next node that this node's outputs arrive on.</summary>
    public int InputOfNext(int node) => (node >> (Bits - 1)) & 1;

    /// <summary>
    /// The fewest hops: the least h that reaches the target's stage and by then can have shifted in its row.
    /// </summary>
    public int Distance(int from, int to)
    {
        int hops = (StageOf(to) - StageOf(from) + Stages) % Stages;
        while (hops < Bits && !CanShift(from, to, hops))
        {
            hops += Stages;
        }

        return hops;
    }

    /// <summary>The port on the only shortest path to another node, or <see cref="EitherPort"/>.</summary>
    public int PreferredPort(int from, int to)
    {
        int hops = Distance(from, to);
        return hops <= Bits ? (to >> (hops - 1)) & 1 : EitherPort;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int StageOf(int node) => node >> Bits;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int RowOf(int node) => node & (Width - 1);

    /// <summary>
    /// Each hop shifts in one bit, so the low bits of the row that are left must be the high bits of the target's.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool CanShift(int from, int to, int hops)
    {
        int left = from & ((1 << (Bits - hops)) - 1);
        return left == RowOf(to) >> hops;
    }
}
