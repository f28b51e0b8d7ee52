using System.Numerics;
using System.Runtime.InteropServices;

namespace Multistage.Algebra;

/// <summary>
/// A whole number times a power of each variable of a polynomial. The exponents are shared and must not be changed.
/// </summary>
internal readonly record struct Term(int[] Exponents, BigInteger Coefficient);

/// <summary>Lexicographic order on exponents, highest first.</summary>
internal sealed class ExponentOrder : IComparer<int[]>, IEqualityComparer<int[]>
{
    public static ExponentOrder Instance { get; } = new();

    public int Compare(int[]? x, int[]? y) => y.AsSpan().SequenceCompareTo(x);

    public bool Equals(int[]? x, int[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(int[] obj)
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(obj.AsSpan()));
        return hash.ToHashCode();
    }
}
