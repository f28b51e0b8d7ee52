using System.Runtime.CompilerServices;

namespace Multistage.Deflection;

/// <summary>
/// The wiring, of radix k. Node s * width + r has outputs to rows kr to kr + k - 1, modulo the width, of the next stage
/// round the loop. So a hop shifts one digit, in base k, into the row.
/// </summary>
internal readonly record struct ShuffleLoop(int Stages, int Width, int Radix = 2)
{
    /// <summary>What <see cref="PreferredPort"/> gives where all ports are as good.</summary>
    public const int EitherPort = -1;

    public int Nodes => Stages * Width;

    /// <summary>The logarithm of the width to the radix: the hops that it takes to reach any row.</summary>
    public int Digits { get; } = (int)Math.Round(Math.Log(Width, Radix));

    /// <summary>
    /// The tries that a packet needs for its last <see cref="Digits"/> hops under full load, when it wins a port with
    /// chance 1 - (1 - 1/k)^k: three times in four at radix 2.
    /// </summary>
    public double SaturatedAttempts => Math.Pow(1 / (1 - Math.Pow(1 - (1.0 / Radix), Radix)), Digits);

    public int Next(int node, int port)
    {
        int stage = (StageOf(node) + 1) % Stages;
        return (stage * Width) + (Radix * LowDigits(node, Digits - 1)) + port;
    }

    /// <summary>The input of the next node that this node's outputs arrive on.</summary>
    public int InputOfNext(int node) => Digit(node, Digits - 1);

    /// <summary>
    /// The fewest hops: the least h that reaches the target's stage and by then can have shifted in its row.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Distance(int from, int to)
    {
        int ahead = StageOf(to) - StageOf(from);
        int hops = ahead < 0 ? ahead + Stages : ahead;
        while (hops < Digits && !CanShift(from, to, hops))
        {
            hops += Stages;
        }

        return hops;
    }

    /// <summary>The port on the only shortest path to another node, or <see cref="EitherPort"/>.</summary>
    public int PreferredPort(int from, int to) => PortAt(Distance(from, to), to);

    /// <summary>The same, for a packet whose distance is known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PortAt(int distance, int to) => distance <= Digits ? Digit(to, distance - 1) : EitherPort;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int StageOf(int node) => WithoutDigits(node, Digits);

    /// <summary>
    /// The low digits of the row that are left after the hops must be the high digits of the target's.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool CanShift(int from, int to, int hops) =>
        LowDigits(from, Digits - hops) == WithoutDigits(LowDigits(to, Digits), hops);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Digit(int number, int place) => LowDigits(WithoutDigits(number, place), 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int WithoutDigits(int number, int count) => Radix == 2 ? number >> count : number / Power(count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int LowDigits(int number, int count) => Radix == 2 ? number & ((1 << count) - 1) : number % Power(count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Power(int exponent)
    {
        int power = 1;
        for (int i = 0; i < exponent; i++)
        {
            power *= Radix;
        }

        return power;
    }
}
