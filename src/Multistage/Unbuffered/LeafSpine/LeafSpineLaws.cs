using Multistage.Loads;

namespace Multistage.Unbuffered;

/// <summary>The counts that describe a leaf-spine network. <paramref name="Spines"/> are those that work.</summary>
internal readonly record struct LeafSpineShape(int Hosts, int Leaves, int Spines)
{
    public int HostsOnLeaf => Hosts / Leaves;

    /// <summary>The most messages that a leaf sends up in a cycle.</summary>
    public int MostSent => Math.Min(HostsOnLeaf, Spines);
}

/// <summary>
/// The equations of a leaf-spine network under uniform traffic, about one host and its leaf, the target. Each other leaf
/// puts its messages on spines that are chosen at random, independently of the other leaves. So k given spines hold
/// nothing for the target with a chance a_k^(L - 1), whichever they are.
/// </summary>
internal sealed class LeafSpineLaws<T>(LeafSpineShape shape, T load)
    where T : IScalar<T>
{
    /// <summary>The chance that a host has a message for another leaf.</summary>
    public T Leaving => load * (shape.Leaves - 1) / shape.Leaves;

    /// <summary>The chance that a host has a message for one given host.</summary>
    public T ForOneHost => load / shape.Hosts;

    /// <summary>The PMF of the messages that a leaf sends up. Its last entry is a difference, so not for floats.</summary>
    public T[] Sent()
    {
        T[] fewer = Binomial(shape.HostsOnLeaf, Leaving, shape.MostSent - 1);
        return [.. fewer, 1 - fewer.Total()];
    }

    /// <summary>Of the messages that another leaf sends up, those for the target: thinning, by Horner's rule.</summary>
    public Load<T> ForTarget(IReadOnlyList<T> sent)
    {
        T kept = (T)1 / Math.Max(1, shape.Leaves - 1);
        T dropped = 1 - kept;
        T[] chances = [.. sent.Select(_ => (T)0)];
        for (int n = sent.Count - 1; n >= 0; n--)
        {
            for (int count = sent.Count - 1 - n; count > 0; count--)
            {
                chances[count] = (chances[count] * dropped) + (chances[count - 1] * kept);
            }

            chances[0] = (chances[0] * dropped) + sent[n];
        }

        return new(chances);
    }

    /// <summary>
    /// For k from 0 to S, and by t: the chance that a leaf has t messages for the target, and that they miss k given
    /// spines. They do in C(S - t, k) of C(S, k) cases.
    /// </summary>
    public IEnumerable<T[]> MissingByCount(Load<T> forTarget)
    {
        T[] chances = [.. forTarget.Probabilities];
        yield return chances;
        for (int left = shape.Spines; left > 0; left--)
        {
            chances = [.. chances.Select((chance, t) => chance * Math.Max(0, left - t) / left)];
            yield return chances;
        }
    }

    /// <summary>The chances a_0 to a_S, which are linear in the PMF of what a leaf sends up.</summary>
    public T[] Missing(IReadOnlyList<T> sent) =>
        [.. MissingByCount(ForTarget(sent)).Select(byCount => byCount.Total())];

    /// <summary>
    /// The chance that the host gets nothing: no host of its leaf sends to it, and the k spines whose message for the
    /// leaf would be for this host, each with the chance 1/H, hold none.
    /// </summary>
    public T Idle(T[] missing)
    {
        T[] spinesForHost = Binomial(shape.Spines, (T)1 / shape.HostsOnLeaf, shape.Spines);
        T noneFromAbove = spinesForHost.Zip(missing, (chance, a) => chance * a.Pow(shape.Leaves - 1)).Total();
        return (1 - ForOneHost).Pow(shape.HostsOnLeaf) * noneFromAbove;
    }

    /// <summary>The chances of 0, 1, ... successes in so many trials, as far as <paramref name="most"/>.</summary>
    private static T[] Binomial(int trials, T chance, int most)
    {
        var chances = new T[most + 1];
        T ways = 1;
        for (int n = 0; n <= most; n++)
        {
            chances[n] = ways * chance.Pow(n) * (1 - chance).Pow(trials - n);
            ways = ways * (trials - n) / (n + 1);
        }

        return chances;
    }
}
