namespace Multistage.Tests.Bounds;

/// <summary>Seeded settings for the tests of conservation and bounds.</summary>
internal static class Draws
{
    public static readonly SolveOptions Floats = new() { Method = Method.Float, Threads = 1 };

    public static T Pick<T>(this Random random, params T[] values) => values[random.Next(values.Length)];

    /// <summary>A probability that is often at or next to an end of its range.</summary>
    public static Fraction Chance(this Random random)
    {
        Fraction tiny = Fraction.Of(1, 1_000_000_000_000);
        return random.Next(3) == 0 ? random.Pick(0, tiny, 1 - tiny, 1) : Fraction.Of(random.Next(1, 100), 100);
    }

    /// <summary>Checks this many settings. A failure names the setting.</summary>
    public static void Check<T>(int count, Func<Random, T> draw, Action<T> check) =>
        Assert.All(Enumerable.Range(0, count).Select(seed => draw(new Random(seed))), check);

    public static double Number(this Quantity quantity) => quantity.Value.Value;

    /// <summary>The chances are a distribution, whose mean is returned.</summary>
    public static double MeanOf(IReadOnlyList<Quantity> pmf)
    {
        Assert.All(pmf, chance => Assert.InRange(chance.Number(), 0, 1));
        Near.Relative(1, pmf.Sum(Number), 1e-10);
        return pmf.Select((chance, count) => count * chance.Number()).Sum();
    }
}
