using System.Runtime.CompilerServices;

namespace Multistage.Sampling;

/// <summary>
/// A probability as its binary digits: <paramref name="Zeros"/> zeros after the point, then <paramref name="Digits"/>
/// from the top bit down.
/// </summary>
internal readonly record struct Coin(int Zeros, ulong Digits)
{
    private const int TopBit = 63;

    /// <summary>The probability 1, which has no digits after the point.</summary>
    public static Coin Always => new(-1, 0);

    public bool IsAlways
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Zeros < 0;
    }

    public bool IsHalf
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Digits == 1UL << TopBit && Zeros == 0;
    }

    public static Coin Of(double probability)
    {
        if (probability >= 1)
        {
            return Always;
        }

        if (probability <= 0)
        {
            return default;
        }

        int exponent = Math.ILogB(probability);
        return new(Zeros: -exponent - 1, Digits: (ulong)Math.ScaleB(probability, TopBit - exponent));
    }
}
