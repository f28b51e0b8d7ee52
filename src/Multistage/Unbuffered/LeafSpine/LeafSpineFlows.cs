using Multistage.Loads;

namespace Multistage.Unbuffered;

/// <summary>
/// What a host of a leaf-spine takes, and its share of what is lost, as sums of positive terms. At a light load floats
/// need these, since both are small differences in <see cref="LeafSpineLaws{T}.Idle"/>.
/// </summary>
internal sealed class LeafSpineFlows<T>(LeafSpineShape shape, T load)
    where T : IScalar<T>
{
    private readonly LeafSpineLaws<T> laws = new(shape, load);

    /// <summary>Both are messages in a cycle, for each host.</summary>
    public (T Taken, T Lost) Solve()
    {
        Load<T> rising = Binomial(shape.HostsOnLeaf, laws.Leaving);
        Load<T> forTarget = laws.ForTarget(rising.Concentrate(shape.Spines).Probabilities);
        Load<T> atSpine = Binomial(shape.Leaves - 1, forTarget.Mean / Math.Max(1, shape.Spines));
        T lostOnTheWay = (rising.Excess(shape.Spines) + (shape.Spines * atSpine.Excess(1))) / shape.HostsOnLeaf;

        Load<T> local = Binomial(shape.HostsOnLeaf, laws.ForOneHost);
        T anyLocal = local.Concentrate(1)[1];
        (T anyFromAbove, T moreFromAbove) = FromAbove(forTarget);
        T lostAtHost = local.Excess(1) + (anyLocal * anyFromAbove) + moreFromAbove;
        return (anyLocal + (local[0] * anyFromAbove), lostOnTheWay + lostAtHost);
    }

    /// <summary>By the ratios of its entries, so that no rounding is raised to the power of the trials.</summary>
    private static Load<T> Binomial(int trials, T chance)
    {
        if ((1 - chance).IsZero)
        {
            return new([.. Enumerable.Repeat((T)0, trials), 1]);
        }

        T odds = chance / (1 - chance);
        var weights = new T[trials + 1];
        weights[0] = 1;
        for (int n = 0; n < trials; n++)
        {
            weights[n + 1] = weights[n] * odds * (trials - n) / (n + 1);
        }

        return new(weights.Normalized());
    }

    /// <summary>
    /// The chance that the spines bring the host a message, and the mean of those after the first. The spines whose
    /// message would be for the host are taken in turn.
    /// </summary>
    private (T Any, T More) FromAbove(Load<T> forTarget)
    {
        Load<T> spinesForHost = Binomial(shape.Spines, (T)1 / shape.HostsOnLeaf);
        T first = 0;
        T later = 0;
        T any = 0;
        T more = 0;
        foreach ((int earlier, Busy byOneLeaf) in SpinesInTurn(forTarget).Index())
        {
            Busy byAll = byOneLeaf.Copies(shape.Leaves - 1);
            first += byAll.OnlyThis;
            later += byAll.Both;
            any += spinesForHost[earlier + 1] * first;
            more += spinesForHost[earlier + 1] * later;
        }

        return (any, more);
    }

    /// <summary>What one leaf does to each spine in turn, and to those before it.</summary>
    private IEnumerable<Busy> SpinesInTurn(Load<T> forTarget)
    {
        T onlyEarlier = 0;
        T both = 0;
        foreach ((int earlier, T[] missing) in laws.MissingByCount(forTarget).Take(shape.Spines).Index())
        {
            // By t, the chance that this is the first spine with a message. The other t - 1 lie among the rest.
            int rest = shape.Spines - earlier - 1;
            T[] isFirst = [.. missing.Select((chance, t) => chance * t / (rest + 1))];
            T neither = Weighted(missing, t => rest + 1 - t) / (rest + 1);
            yield return new(neither, isFirst.Total(), onlyEarlier, both);
            onlyEarlier += Weighted(isFirst, t => rest - (t - 1)) / Math.Max(1, rest);
            both += Weighted(isFirst, t => t - 1) / Math.Max(1, rest);
        }

        static T Weighted(T[] chances, Func<int, int> ways) =>
            chances.Select((chance, t) => chance * Math.Max(0, ways(t))).Total();
    }

    /// <summary>The chances that a spine, and that any of some earlier ones, holds a message for the target.</summary>
    private readonly record struct Busy(T Neither, T OnlyThis, T OnlyEarlier, T Both)
    {
        /// <summary>From so many independent leaves, by repeated doubling.</summary>
        public Busy Copies(int count)
        {
            if (count == 0)
            {
                return new(1, 0, 0, 0);
            }

            Busy half = Copies(count / 2);
            return count % 2 == 0 ? half.With(half) : half.With(half).With(this);
        }

        private Busy With(Busy other)
        {
            T neither = Neither * other.Neither;
            T onlyThis = (Neither * other.OnlyThis) + (OnlyThis * (other.Neither + other.OnlyThis));
            T onlyEarlier = (Neither * other.OnlyEarlier) + (OnlyEarlier * (other.Neither + other.OnlyEarlier));
            T oneEach = (OnlyThis * other.OnlyEarlier) + (OnlyEarlier * other.OnlyThis);
            T both = Both + ((Neither + OnlyThis + OnlyEarlier) * other.Both) + oneEach;
            T total = neither + onlyThis + onlyEarlier + both;
            return new(neither / total, onlyThis / total, onlyEarlier / total, both / total);
        }
    }
}
