using Multistage.Loads;

namespace Multistage.Unbuffered;

/// <summary>How a gate shares its n messages between its two outlets.</summary>
internal enum Law
{
    /// <summary>There is no input; one message goes to the first outlet.</summary>
    Emit,

    /// <summary>
    /// Each message takes the first outlet with the gate's probability: one direction of Sobalvarro's eq 4.7.
    /// </summary>
    Split,

    /// <summary>
    /// The messages take distinct channels uniformly, some of which lead to the first outlet: eq 4.8, as counts.
    /// </summary>
    Deal,

    /// <summary>Both outlets get all n, so that a channel can be observed and still feed its switch.</summary>
    Copy,
}

/// <summary>
/// Each message survives with the probability numbered <paramref name="Survival"/>, and counts above
/// <paramref name="Most"/> are not told apart. Thinning before the next switch, not in it, is what keeps that switch's
/// count no wider than its dilation.
/// </summary>
internal sealed record Outlet(int Survival, int Most);

/// <summary>
/// The smallest step of a network: a count of at most <paramref name="Inputs"/> messages goes in, and two counts come
/// out.
/// </summary>
internal sealed record Gate(
    Law Law,
    int Inputs,
    int Probability,
    int FirstChannels,
    int Channels,
    Outlet First,
    Outlet Second
)
{
    public double Size => (Inputs + 1.0) * (First.Most + 1) * (Second.Most + 1);

    /// <summary>
    /// P(first, second | n), indexed in the order n, first, second. <paramref name="coin"/> gives each numbered
    /// probability.
    /// </summary>
    public T[] Table<T>(Func<int, Load<T>> coin)
        where T : IScalar<T>
    {
        int most = Law == Law.Emit ? 1 : Inputs,
            columns = Second.Most + 1,
            block = (First.Most + 1) * columns;
        List<Load<T>> first = Thinned(coin(First.Survival), First.Most, most),
            second = Thinned(coin(Second.Survival), Second.Most, most);
        List<Load<T>> split = Law == Law.Split ? Thinned(coin(Probability), most, most) : [];
        T[] table = [.. Enumerable.Repeat((T)0, (int)Size)];
        for (int row = 0; row <= Inputs; row++)
        {
            int n = Law == Law.Emit ? 1 : row;
            for (int k = 0; k <= n; k++)
            {
                T chance = Law switch
                {
                    Law.Split => split[n][k],
                    Law.Deal => T.From(Hypergeometric(n, k)),
                    _ => k == n ? 1 : 0,
                };
                Load<T> a = first[k],
                    b = second[Law == Law.Copy ? n : n - k];
                for (int j = 0; j <= b.Channels && !chance.IsZero; j++)
                {
                    for (int i = 0; i <= a.Channels && !b[j].IsZero; i++)
                    {
                        table[(row * block) + (i * columns) + j] += chance * a[i] * b[j];
                    }
                }
            }
        }

        return table;
    }

    /// <summary>What is left of 0, 1, ... <paramref name="messages"/> messages.</summary>
    private static List<Load<T>> Thinned<T>(Load<T> coin, int most, int messages)
        where T : IScalar<T>
    {
        List<Load<T>> loads = [coin.Copies(0)];
        while (loads.Count <= messages)
        {
            loads.Add(most == 0 ? loads[0] : loads[^1].Bundle(coin).Concentrate(most));
        }

        return loads;
    }

    private Fraction Hypergeometric(int n, int k) =>
        k > FirstChannels || n - k > Channels - FirstChannels
            ? 0
            : Fraction.Of(
                Integers.Binomial(FirstChannels, k) * Integers.Binomial(Channels - FirstChannels, n - k),
                Integers.Binomial(Channels, n)
            );
}
