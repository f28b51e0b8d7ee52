using CsCheck;

namespace Multistage.Tests.Bounds;

/// <summary>Settings and readings for the tests of conservation and bounds.</summary>
internal static class Draws
{
    public static readonly SolveOptions Floats = new() { Method = Method.Float, Threads = 1 };

    private static readonly Fraction Tiny = Fraction.Of(1, 1_000_000_000_000);

    /// <summary>A probability that is often at or next to an end of its range.</summary>
    public static Gen<Fraction> Chance { get; } =
        Gen.Frequency(
            (1, OneOf<Fraction>(0, Tiny, 1 - Tiny, 1)),
            (2, Gen.Int[1, 99].Select(percent => Fraction.Of(percent, 100)))
        );

    /// <summary>Shrinks towards the first value.</summary>
    public static Gen<T> OneOf<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(i => values[i]);

    public static double Number(this Quantity quantity) => quantity.Value.Value;

    /// <summary>The chances are a distribution, whose mean is returned.</summary>
    public static double MeanOf(IReadOnlyList<Quantity> pmf)
    {
        Assert.All(pmf, chance => Assert.InRange(chance.Number(), 0, 1));
        Near.Relative(1, pmf.Sum(Number), 1e-10);
        return pmf.Select((chance, count) => count * chance.Number()).Sum();
    }
}
