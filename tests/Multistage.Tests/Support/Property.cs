using CsCheck;

namespace Multistage.Tests;

internal static class Property
{
    private const int ShrinkingTries = 10_000;

    /// <summary>
    /// Asserts on the same cases in every run, since CsCheck's own seed fixes only the first. A case that fails is
    /// handed to CsCheck, which shrinks it and prints the smallest.
    /// </summary>
    public static void Holds<T>(this Gen<T> cases, int count, Action<T> assert)
    {
        var random = new PCG(1, 1);
        for (int i = 0; i < count; i++)
        {
            string seed = random.ToString();
            T drawn = cases.Generate(random, null, out _);
            try
            {
                assert(drawn);
            }
            catch (Exception)
            {
                cases.Sample(assert, seed: seed, iter: Math.Min(ShrinkingTries, 20L * count), threads: 1);
                throw;
            }
        }
    }
}
