namespace Multistage.Chains;

/// <summary>What the weights of levels share.</summary>
internal static class LevelWeights
{
    /// <summary>In floats, a chance below this is taken as 0. Its inverse leaves room for sums.</summary>
    public const double Negligible = 1e-290;

    public static bool IsNegligible<T>(T chance)
        where T : IScalar<T> => chance.IsZero || T.IsRoundedBelow(chance, Negligible);
}

/// <summary>
/// Weights by level and phase, in proportion to the law, as they are found from level 0 up. Floats are kept in range:
/// in an overloaded queue each level outweighs the one below.
/// </summary>
internal sealed class LevelWeights<T>(T[] lowest)
    where T : IScalar<T>
{
    private const double Heaviest = 1e6;

    private readonly List<T[]> levels = [lowest];

    // The levels below this have underflowed.
    private int firstWeighty;

    public T[] this[int level] => levels[level];

    public void Add(T[] level)
    {
        levels.Add(level);
        if (T.Kind != NumberKind.Floats)
        {
            return;
        }

        T total = Rows.Sum(level);
        if (T.IsRoundedBelow(total, Real.Smallest))
        {
            Array.Fill<T>(level, 0);
        }
        else if (!T.IsRoundedBelow(total, Heaviest))
        {
            DivideAll(total);
        }
    }

    public T[][] Law()
    {
        DivideAll(levels.Select(Rows.Sum).Total());
        return [.. levels];
    }

    private void DivideAll(T divisor)
    {
        for (int level = firstWeighty; level < levels.Count; level++)
        {
            Rows.Divide(levels[level], divisor);
        }

        while (Rows.Sum(levels[firstWeighty]).IsZero)
        {
            firstWeighty++;
        }
    }
}
