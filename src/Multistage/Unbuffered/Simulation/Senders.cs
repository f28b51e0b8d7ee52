using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>Draws which sources send in 512 cycles: each by its own load, or given how many do.</summary>
internal sealed class Senders(double[] loads)
{
    // Operations to toss one source's coin in a whole batch, and to pick one source in one cycle.
    private const double TossCost = 25;
    private const double PickCost = 4;

    private readonly Coin[] coins = Array.ConvertAll(loads, Coin.Of);

    // The sources whose load is not 0.
    private readonly int[] able = [.. Enumerable.Range(0, loads.Length).Where(source => loads[source] > 0)];

    // For unequal loads: the chance that n of the sources from i on send, by i and n.
    private readonly Lazy<double[][]> tails = new(() => Tails([.. loads.Where(load => load > 0)]));

    /// <summary>Whether every source that sends has one load. What n senders do is then the same at any load.</summary>
    public bool AreAlike { get; } = loads.Where(load => load > 0).Distinct().Count() <= 1;

    public static Senders Of(Scenario scenario) =>
        new(Array.ConvertAll(scenario.Loads, load => Scalars.Convert<Real>(load).Value));

    /// <summary>The chances that 0, 1, 2, ... sources send.</summary>
    public double[] Counts()
    {
        if (!AreAlike)
        {
            return tails.Value[0];
        }

        double p = loads.Max();
        double[] weights = new double[able.Length + 1];
        if (p >= 1)
        {
            weights[able.Length] = 1;
            return weights;
        }

        // Binomial, outward from the mode so that nothing overflows.
        int mode = Math.Min(able.Length, (int)((able.Length + 1) * p));
        weights[mode] = 1;
        for (int n = mode; n < able.Length; n++)
        {
            weights[n + 1] = weights[n] * (able.Length - n) * p / ((n + 1) * (1 - p));
        }

        for (int n = mode; n > 0; n--)
        {
            weights[n - 1] = weights[n] * n * (1 - p) / ((able.Length - n + 1) * p);
        }

        double total = weights.Aggregate((a, b) => a + b);
        return Array.ConvertAll(weights, weight => weight / total);
    }

    /// <summary>Operations for one cycle with about this many senders, or with independent ones if null.</summary>
    public double Cost(double? count)
    {
        if (count is not { } senders)
        {
            return TossCost * able.Length / RandomLanes.Count;
        }

        double picks = AreAlike ? Math.Min(senders, able.Length - senders) : able.Length;
        return PickCost * picks;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(int? count, Vector512<ulong>[] sending, ref RandomStream random)
    {
        if (count is null)
        {
            DrawIndependently(sending, ref random);
        }
        else if (AreAlike)
        {
            DrawAmongEqual(count.Value, sending, ref random);
        }
        else
        {
            DrawAmongUnequal(count.Value, sending, ref random);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawIndependently(Vector512<ulong>[] sending, ref RandomStream random)
    {
        var lanes = new RandomLanes(ref random);
        for (int source = 0; source < sending.Length; source++)
        {
            sending[source] = lanes.Keep(Vector512<ulong>.AllBitsSet, coins[source]);
        }
    }

    private static double[][] Tails(double[] loads)
    {
        Limits.Require(loads.Length, Limits.BundleChannels, "sources of unequal load to stratify");
        double[][] tails = new double[loads.Length + 1][];
        tails[^1] = [1];
        for (int i = loads.Length - 1; i >= 0; i--)
        {
            double[] rest = tails[i + 1];
            double p = loads[i];
            tails[i] = [.. rest.Append(0).Zip(rest.Prepend(0), (idle, busy) => ((1 - p) * idle) + (p * busy))];
        }

        return tails;
    }

    /// <summary>
    /// The first steps of a Fisher-Yates shuffle pick the senders; or the idle sources, if those are fewer.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawAmongEqual(int count, Vector512<ulong>[] sending, ref RandomStream random)
    {
        bool picksIdle = 2 * count > able.Length;
        int picks = picksIdle ? able.Length - count : count;
        foreach (int source in able)
        {
            sending[source] = picksIdle ? Vector512<ulong>.AllBitsSet : default;
        }

        Span<ulong> words = Lane.Words(sending);
        int[] order = [.. able];
        for (int cycle = 0; cycle < RandomLanes.Count; cycle++)
        {
            var lane = new Lane(cycle);
            for (int i = 0; i < picks; i++)
            {
                int other = i + random.Below(order.Length - i);
                (order[i], order[other]) = (order[other], order[i]);
                lane.Flip(words, order[i]);
            }
        }
    }

    /// <summary>
    /// One source after another: with n senders left to find, source i is one with the chance
    /// load * tail[i + 1][n - 1] / tail[i][n].
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawAmongUnequal(int count, Vector512<ulong>[] sending, ref RandomStream random)
    {
        foreach (int source in able)
        {
            sending[source] = default;
        }

        Span<ulong> words = Lane.Words(sending);
        double[][] tail = tails.Value;
        for (int cycle = 0; cycle < RandomLanes.Count; cycle++)
        {
            var lane = new Lane(cycle);
            int left = count;
            for (int i = 0; left > 0; i++)
            {
                bool mustSend = left == able.Length - i;
                if (mustSend || random.NextDouble() * tail[i][left] < loads[able[i]] * tail[i + 1][left - 1])
                {
                    lane.Set(words, able[i]);
                    left--;
                }
            }
        }
    }
}
