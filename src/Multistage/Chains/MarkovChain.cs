namespace Multistage.Chains;

/// <summary>What chains of every number type share.</summary>
internal static class MarkovChain
{
    /// <summary>What a refusal calls the work.</summary>
    public const string Work = "the Markov chain of this system";

    /// <summary>The least work of solving for this many states.</summary>
    public static double LeastOperations<T>(double states)
        where T : IScalar<T> => T.Kind == NumberKind.Fractions ? Lifting.LeastOperations(states) : states;
}

/// <summary>
/// A finite Markov chain, with states numbered from 0. Its rates may as well be the chances of a step in discrete time:
/// a move from a state to itself changes no balance, so both have the same stationary law. Fractions are solved by
/// <see cref="Lifting"/>, and other numbers by <see cref="StateReduction{T}"/>.
/// </summary>
internal sealed class MarkovChain<T>
    where T : IScalar<T>
{
    /// <summary>
    /// <paramref name="rates"/> has, for each state, the rate to each state that can follow it. None is negative, and
    /// one with symbols is taken to be positive unless it is zero as written.
    /// </summary>
    public MarkovChain(IEnumerable<Dictionary<int, T>> rates) => Rates = [.. rates.Select(WithoutZeros)];

    /// <summary>For each state, the positive rates out of it.</summary>
    public IReadOnlyList<IReadOnlyDictionary<int, T>> Rates { get; }

    public int Count => Rates.Count;

    /// <summary>The sets of states that reach each other and nothing else, in rising order.</summary>
    public int[][] ClosedClasses() => Reachability.ClosedClasses([.. Rates.Select(leaving => leaving.Keys.ToArray())]);

    /// <summary>The stationary law: the part of all time that is spent in each state.</summary>
    /// <exception cref="LimitException">There are several closed classes, or the work is too large.</exception>
    public T[] Law(SolveOptions options)
    {
        int[] recurrent = RecurrentStates();
        if (this is MarkovChain<Fraction> chain)
        {
            return Array.ConvertAll(new Lifting(chain, options).Law(), T.From);
        }

        return new StateReduction<T>(this, recurrent, options).Law();
    }

    /// <summary>The stationary mean of each reward, which gives a value for each state.</summary>
    /// <exception cref="LimitException">There are several closed classes, or the work is too large.</exception>
    public T[] Means(Func<int, T>[] rewards, SolveOptions options)
    {
        int[] recurrent = RecurrentStates();
        if (this is MarkovChain<Fraction> chain && rewards is Func<int, Fraction>[] fractions)
        {
            // A few means cost less than the whole law, each of whose fractions would have to be rebuilt.
            return Array.ConvertAll(new Lifting(chain, options).Means(fractions), T.From);
        }

        T[] law = new StateReduction<T>(this, recurrent, options).Law();
        return Array.ConvertAll(rewards, reward => recurrent.Select(state => law[state] * reward(state)).Total());
    }

    private int[] RecurrentStates()
    {
        int[][] classes = ClosedClasses();
        if (classes.Length != 1)
        {
            throw new LimitException($"{MarkovChain.Work} has no single steady state");
        }

        return classes[0];
    }

    private static Dictionary<int, T> WithoutZeros(Dictionary<int, T> leaving)
    {
        Dictionary<int, T> positive = [];
        foreach ((int to, T rate) in leaving)
        {
            if (!rate.IsZero)
            {
                positive[to] = rate;
            }
        }

        return positive;
    }
}
