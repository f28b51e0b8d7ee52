using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Multistage.Unbuffered;

/// <summary>One cycle's bit in each of an array of vectors, which is read as its 64-bit words.</summary>
internal readonly struct Lane(int cycle)
{
    private readonly int word = cycle / 64;
    private readonly ulong bit = 1UL << (cycle % 64);

    public static Span<ulong> Words(Vector512<ulong>[] vectors) =>
        MemoryMarshal.Cast<Vector512<ulong>, ulong>(vectors.AsSpan());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsSet(Span<ulong> words, int vector) => (words[WordOf(vector)] & bit) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(Span<ulong> words, int vector) => words[WordOf(vector)] |= bit;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Flip(Span<ulong> words, int vector) => words[WordOf(vector)] ^= bit;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int WordOf(int vector) => (vector * Vector512<ulong>.Count) + word;
}
