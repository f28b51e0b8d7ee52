using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Multistage.Sampling;

namespace Multistage.Unbuffered;

/// <summary>Draws which sources send in 512 cycles: each by its own load, or given how many do.</summary>
internal sealed class Senders(double[] loads)
{
    private readonly Coin[] coins = Array.ConvertAll(loads, Coin.Of);
    private readonly int[] able = [.. Enumerable.Range(0, loads.Length).Where(source => loads[source] > 0)];

    // For unequal loads: the chance that n of the sources from i on send, by i and n.
    private readonly Lazy<double[][]> tails = new(() => Tails([.. loads.Where(load => load > 0)]));

    /// <summary>Whether every source that sends has one load. What n senders do is then the same at any load.</summary>
    public bool AreAlike { get; } = loads.Where(load => load > 0).Distinct().Count() <= 1;

    /// <summary>The chances that 0, 1, 2, ... sources send.</summary>
    public double[] Counts()
    {
        double p = loads.Max();
        if (!AreAlike || p >= 1)
        {
            return AreAlike ? [.. new double[able.Length], 1] : tails.Value[0];
        }

        // Binomial, outward from the mode so that nothing overflows.
        double[] weights = new double[able.Length + 1];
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
    public double Cost(double? count) =>
        count is null
            ? 25.0 * able.Length / RandomLanes.Count
            : 4 * (AreAlike ? Math.Min(count.Value, able.Length - count.Value) : able.Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(int? count, Vector512<ulong>[] sending, ref RandomStream random)
    {
        if (count is { } given)
        {
            DrawExactly(given, sending, ref random);
            return;
        }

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
            (double[] rest, double p) = (tails[i + 1], loads[i]);
            tails[i] = [.. rest.Append(0).Zip(rest.Prepend(0), (idle, busy) => ((1 - p) * idle) + (p * busy))];
        }

        return tails;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawExactly(int count, Vector512<ulong>[] sending, ref RandomStream random)
    {
        // Among equal sources it is cheaper to pick the idle ones when most send.
        bool pickIdle = AreAlike && 2 * count > able.Length;
        foreach (int source in able)
        {
            sending[source] = pickIdle ? Vector512<ulong>.AllBitsSet : default;
        }

        Span<ulong> words = MemoryMarshal.Cast<Vector512<ulong>, ulong>(sending.AsSpan());
        int[] order = [.. able];
        double[][] tail = AreAlike ? [] : tails.Value;
        for (int cycle = 0; cycle < RandomLanes.Count; cycle++)
        {
            for (int i = 0, left = pickIdle ? able.Length - count : count; left > 0; i++)
            {
                if (AreAlike)
                {
                    int other = i + random.Below(order.Length - i);
                    (order[i], order[other]) = (order[other], order[i]);
                }

                if (
                    AreAlike
                    || left == order.Length - i
                    || random.NextDouble() * tail[i][left] < loads[order[i]] * tail[i + 1][left - 1]
                )
                {
                    words[(order[i] * Vector512<ulong>.Count) + (cycle >> 6)] ^= 1UL << cycle;
                    left--;
                }
            }
        }
    }
}
