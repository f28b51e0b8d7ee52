using Multistage.Loads;

namespace Multistage.Unbuffered;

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
internal sealed record Gate(Law Law, int Inputs, Outlet First, Outlet Second)
{
    public double Size => (Inputs + 1.0) * (First.Most + 1) * (Second.Most + 1);

    /// <summary>
    /// P(first, second | n), indexed in the order n, first, second. <paramref name="coin"/> gives each numbered
    /// probability.
    /// </summary>
    public T[] Table<T>(Func<int, Load<T>> coin)
        where T : IScalar<T>
    {
        int most = Law is Law.Emit ? 1 : Inputs;
        List<Load<T>> atFirst = Thinned(coin(First.Survival), First.Most, most);
        List<Load<T>> atSecond = Thinned(coin(Second.Survival), Second.Most, most);
        List<Load<T>> turning = Law is Law.Turn turn ? Thinned(coin(turn.Chance), most, most) : [];
        T[] table = [.. Enumerable.Repeat((T)0, (int)Size)];
        for (int input = 0; input <= Inputs; input++)
        {
            // Of n messages, k make for the first outlet.
            int n = Law is Law.Emit ? 1 : input;
            for (int k = 0; k <= n; k++)
            {
                T chance = Law switch
                {
                    Law.Turn => turning[n][k],
                    Law.Deal deal => T.From(deal.Chance(n, k)),
                    _ when k == n => 1,
                    _ => 0,
                };
                if (!chance.IsZero)
                {
                    int toSecond = Law is Law.Copy ? n : n - k;
                    AddOutcomes(table, input, chance, atFirst[k], atSecond[toSecond]);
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

    /// <summary>Adds a case in which the two outlets get these loads, independently.</summary>
    private void AddOutcomes<T>(T[] table, int input, T chance, Load<T> first, Load<T> second)
        where T : IScalar<T>
    {
        for (int j = 0; j <= second.Channels; j++)
        {
            if (second[j].IsZero)
            {
                continue;
            }

            for (int i = 0; i <= first.Channels; i++)
            {
                table[IndexOf(input, i, j)] += chance * first[i] * second[j];
            }
        }
    }

    private int IndexOf(int input, int first, int second) =>
        (((input * (First.Most + 1)) + first) * (Second.Most + 1)) + second;
}
