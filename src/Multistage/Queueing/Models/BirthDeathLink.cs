using Multistage.Chains;

namespace Multistage.Queueing;

/// <summary>A link as a birth-death chain on the length of the queue that feeds it. Each array is by state.</summary>
/// <param name="Rises">The rate of going to the next state.</param>
/// <param name="Falls">The rate of carrying a packet and going to the state before.</param>
/// <param name="Stays">The rate of carrying a packet and staying, in a state that stands for several lengths.</param>
internal sealed record BirthDeathLink<T>(T[] Rises, T[] Falls, T[] Stays)
    where T : IScalar<T>
{
    public int States => Rises.Length;
}

/// <summary>Makes links.</summary>
internal static class BirthDeathLink
{
    public static BirthDeathLink<T> Poisson<T>(T rate)
        where T : IScalar<T> => new([0], [0], [rate]);

    /// <summary>
    /// The chain with the stationary flows of a queue with one server and this law. What rises past a length falls
    /// back, so the flow each way between k and k + 1 is p_(k+1). The last of the <paramref name="lengths"/> stands for
    /// all from there on. Floats leave out the lengths that are too rare for them, at either end.
    /// </summary>
    public static BirthDeathLink<T> Behind<T>(T[] pmf, int lengths)
        where T : IScalar<T>
    {
        int first = Array.FindIndex(pmf, chance => !LevelWeights.IsNegligible(chance));
        int last = Math.Min(lengths - 1, Array.FindLastIndex(pmf, chance => !LevelWeights.IsNegligible(chance)));
        if (last <= first)
        {
            return Poisson(Rows.Sum(pmf[1..]));
        }

        int states = last - first + 1;
        var link = new BirthDeathLink<T>(Rows.Zeros<T>(states), Rows.Zeros<T>(states), Rows.Zeros<T>(states));
        for (int state = 1; state < states; state++)
        {
            link.Rises[state - 1] = pmf[first + state] / pmf[first + state - 1];
            link.Falls[state] = 1;
        }

        T longer = Rows.Sum(pmf[(last + 1)..]);
        link.Falls[^1] = pmf[last] / (pmf[last] + longer);
        link.Stays[^1] = longer / (pmf[last] + longer);
        link.Stays[0] = first > 0 ? 1 : 0;
        return link;
    }
}
