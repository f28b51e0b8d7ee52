using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Multistage.Unbuffered;

/// <summary>
/// All that joining tables needs of their entries. Implemented by structs, so that the kernel is compiled afresh for
/// each.
/// </summary>
internal interface IArithmetic<T>
{
    T Zero { get; }

    T MultiplyAdd(T a, T b, T sum);

    /// <summary>Called after at most <see cref="PrimeLanes.ProductsPerReduction"/> products.</summary>
    T Reduce(T sum);
}

/// <summary>
/// Any scalar type, by its own operators. Floats are never fused, so they round alike on every processor.
/// </summary>
internal readonly struct ScalarArithmetic<T> : IArithmetic<T>
    where T : IScalar<T>
{
    public T Zero => 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T MultiplyAdd(T a, T b, T sum) => sum + (a * b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Reduce(T sum) => sum;
}

/// <summary>Residues modulo eight primes.</summary>
internal readonly struct ResidueArithmetic(PrimeLanes lanes) : IArithmetic<Vector512<double>>
{
    public Vector512<double> Zero => default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> MultiplyAdd(Vector512<double> a, Vector512<double> b, Vector512<double> sum) =>
        Vector512.MultiplyAddEstimate(a, b, sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector512<double> Reduce(Vector512<double> sum) => lanes.Reduce(sum);
}
