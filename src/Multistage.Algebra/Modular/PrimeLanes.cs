using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Multistage.Algebra;

/// <summary>
/// Arithmetic modulo eight primes at once, one to each lane of a vector of doubles. Primes are below 2^24 and residues
/// are kept within p/2 + 1 of zero, so every intermediate is a whole number below 2^53: exact, with or without fused or
/// wide instructions.
/// </summary>
internal readonly struct PrimeLanes
{
    public const int Width = 8;

    /// <summary>
    /// How many products of residues (each at most 2^46) may be added to a residue before it must be reduced.
    /// </summary>
    public const int ProductsPerReduction = 120;

    /// <summary>Adding and subtracting 1.5 * 2^52 rounds to a whole number on any processor.</summary>
    public const double Rounder = 6755399441055744;

    private readonly Vector512<double> primes;
    private readonly Vector512<double> reciprocals;

    public PrimeLanes(ReadOnlySpan<double> primes)
    {
        this.primes = Vector512.Create(primes);
        reciprocals = Vector512<double>.One / this.primes;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> Reduce(Vector512<double> value)
    {
        Vector512<double> quotient = (value * reciprocals) + Vector512.Create(Rounder) - Vector512.Create(Rounder);
        return value - (quotient * primes);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> Multiply(Vector512<double> a, Vector512<double> b) => Reduce(a * b);

    /// <summary>The residues of a whole number; of a long one, by Horner's rule on its bytes.</summary>
    public Vector512<double> Of(BigInteger value)
    {
        const int ExactBits = 52;
        if (value.GetBitLength() <= ExactBits)
        {
            return Reduce(Vector512.Create((double)(long)value));
        }

        Vector512<double> residue = Vector512<double>.Zero;
        foreach (byte digit in BigInteger.Abs(value).ToByteArray(isUnsigned: true, isBigEndian: true))
        {
            residue = Reduce((residue * (byte.MaxValue + 1)) + Vector512.Create((double)digit));
        }

        return residue * value.Sign;
    }
}
