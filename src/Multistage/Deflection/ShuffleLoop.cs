namespace Multistage.Deflection;

/// <summary>
/// The wiring. Node s * width + r has outputs to rows 2r and 2r + 1, modulo the width, of the next stage round the
/// loop.
/// </summary>
internal readonly record struct ShuffleLoop(int Stages, int Width)
{
    public int Nodes => Stages * Width;

    /// <summary>log2 of the width: the hops that it takes to reach any row.</summary>
    public int Bits => int.Log2(Width);

    public int Next(int node, int port) =>
        (((node >> Bits) + 1) % Stages * Width) + (((2 * node) + port) & (Width - 1));

    /// <summary>The input of the next node that this node's outputs arrive on.</summary>
    public int InputOfNext(int node) => (node >> (Bits - 1)) & 1;

    /// <summary>
    /// The fewest hops: the least h that reaches the target's stage and by then can have shifted in its row.
    /// </summary>
    public int Distance(int from, int to)
    {
        int hops = ((to >> Bits) - (from >> Bits) + Stages) % Stages;
        while (hops < Bits && (from & ((1 << (Bits - hops)) - 1)) != (to & (Width - 1)) >> hops)
        {
            hops += Stages;
        }

        return hops;
    }

    /// <summary>The port on the only shortest path to another node, or -1 where either will do.</summary>
    public int PreferredPort(int from, int to) =>
        Distance(from, to) is var hops && hops <= Bits ? (to >> (hops - 1)) & 1 : -1;
}
