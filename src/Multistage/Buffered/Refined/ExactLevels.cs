using Multistage.Chains;

namespace Multistage.Buffered;

/// <summary>The joint law of a queue's level and its inputs' phase, by level and phase, without rounding.</summary>
internal static class ExactLevels
{
    public static Fraction[][] InFractions(Phases<Fraction> phases, int places, SolveOptions options) =>
        [.. new MarkovChain<Fraction>(Rates(phases, places)).Law(options).Chunk(phases.Count)];

    public static RationalFunction[][] InSymbols(Phases<RationalFunction> phases, int places, SolveOptions options) =>
        [.. SymbolicChain.Law(Rates(phases, places), options).Chunk(phases.Count)];

    /// <summary>For each state, the chance of a move to each other one.</summary>
    private static IEnumerable<Dictionary<int, T>> Rates<T>(Phases<T> phases, int places)
        where T : IScalar<T>
    {
        for (int state = 0; state < places * phases.Count; state++)
        {
            (int level, int phase) = Math.DivRem(state, phases.Count);
            Dictionary<int, T> leaving = [];
            for (int to = Math.Max(0, level - 1); to < Math.Min(places, level + phases.MostArrivals + 1); to++)
            {
                T step = phases.Step(phase, level, to, places);
                for (int next = 0; next < phases.Count && !step.IsZero; next++)
                {
                    if (!phases.Moves[phase][next].IsZero)
                    {
                        leaving[(to * phases.Count) + next] = step * phases.Moves[phase][next];
                    }
                }
            }

            leaving.Remove(state);
            yield return leaving;
        }
    }
}
