using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Multistage.Circuit;

/// <summary>The numbers of active inputs from one to another, both included.</summary>
internal readonly record struct Window(long First, long Last)
{
    public long Length => Last - First + 1;

    public Window Union(Window other) => new(Math.Min(First, other.First), Math.Max(Last, other.Last));

    /// <summary>
    /// How far a count with this variance strays from its mean with a chance under e^-42, 6e-19, by Bernstein's
    /// inequality.
    /// </summary>
    public static long Reach(double variance)
    {
        const double Exponent = 42;
        return (long)((Exponent / 3) + Math.Sqrt((Exponent * Exponent / 9) + (2 * Exponent * variance))) + 2;
    }

    public Profile Tabulate(Func<long, double> value)
    {
        double[] values = new double[Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = value(First + i);
        }

        return new Profile(First, values);
    }
}

/// <summary>A value for each number of active inputs in a window.</summary>
internal readonly record struct Profile(long First, double[] Values)
{
    public double this[long active] => Values[active - First];

    public Profile Map(Converter<double, double> change) => new(First, Array.ConvertAll(Values, change));
}

/// <summary>
/// How active inputs fall into two groups of inputs: the hypergeometric law of eq 17, without its negligible tails. A
/// count of n costs about sqrt(n) terms.
/// </summary>
internal sealed class Split
{
    // In operations, for each term: its chance, and its part in one mean.
    public const double ChanceCost = 4,
        MeanCost = 0.6;

    private readonly long left,
        right,
        reach;
    private readonly Window counts;
    private double[][]? kept;

    public Split(long left, long right, Window counts)
    {
        (this.left, this.right, this.counts) = (left, right, counts);
        double all = left + right,
            drawn = Math.Min(all / 2, Math.Min(counts.Last, all - counts.First));
        reach = Window.Reach(drawn * (left / all) * (right / all));
        (Window low, Window high) = (Likely(counts.First), Likely(counts.Last));
        Left = new(low.First, high.Last);
        Right = new(counts.First - low.Last, counts.Last - high.First);
    }

    /// <summary>The counts that the first group may get.</summary>
    public Window Left { get; }

    /// <summary>The counts that the second group may get.</summary>
    public Window Right { get; }

    /// <summary>At most how many terms the means of all counts have.</summary>
    public double Terms => (double)counts.Length * Math.Min((2 * reach) + 1, Math.Min(Left.Length, Right.Length));

    /// <summary>Keeps the chances, for a split that is used again and again.</summary>
    public Split Keep()
    {
        kept = new double[counts.Length][];
        return this;
    }

    /// <summary>For each pair of profiles and each count n, the mean of first(i) second(n - i).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Profile[] Means(Profile[] first, Profile[] second, CancellationToken cancellation)
    {
        var means = new Profile[first.Length];
        double[][] backwards = new double[first.Length][];
        for (int pair = 0; pair < means.Length; pair++)
        {
            means[pair] = new Profile(counts.First, new double[counts.Length]);
            Array.Reverse(backwards[pair] = (double[])second[pair].Values.Clone());
        }

        for (int row = 0; row < counts.Length; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            long count = counts.First + row;
            Window likely = Likely(count);
            double[] chances = kept is null ? Chances(count, likely) : kept[row] ??= Chances(count, likely);
            for (int pair = 0; pair < means.Length; pair++)
            {
                int from = backwards[pair].Length - 1 - (int)(count - likely.First - second[pair].First);
                means[pair].Values[row] = Dot(
                    chances,
                    first[pair].Values,
                    (int)(likely.First - first[pair].First),
                    backwards[pair],
                    from
                );
            }
        }

        return means;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(double[] chances, double[] a, int aFrom, double[] b, int bFrom)
    {
        Vector256<double> lanes = Vector256<double>.Zero;
        int i = 0;
        for (; i + Vector256<double>.Count <= chances.Length; i += Vector256<double>.Count)
        {
            lanes += Vector256.Create(chances, i) * Vector256.Create(a, aFrom + i) * Vector256.Create(b, bFrom + i);
        }

        double sum = lanes[0] + lanes[1] + lanes[2] + lanes[3];
        for (; i < chances.Length; i++)
        {
            sum += chances[i] * a[aFrom + i] * b[bFrom + i];
        }

        return sum;
    }

    // In whole numbers, so that both ends of a window, and of its complement, never fall as the count rises.
    private long Middle(long count) => (long)((Int128)count * left / (left + right));

    private Window Likely(long count) =>
        new(
            Math.Max(Math.Max(0, count - right), Middle(count) - reach),
            Math.Min(Math.Min(count, left), Middle(count) + reach)
        );

    /// <summary>By the ratio of neighbours, outwards from the middle, so that nothing overflows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Chances(long count, Window likely)
    {
        double[] chances = new double[likely.Length];
        int middle = (int)(Math.Clamp(Middle(count), likely.First, likely.Last) - likely.First);
        double total = chances[middle] = 1;
        for (int at = middle + 1; at < chances.Length; at++)
        {
            double i = likely.First + at;
            total += chances[at] = chances[at - 1] * ((left - i + 1) * (count - i + 1) / (i * (right - count + i)));
        }

        for (int at = middle; at > 0; at--)
        {
            double i = likely.First + at;
            total += chances[at - 1] = chances[at] * (i * (right - count + i) / ((left - i + 1) * (count - i + 1)));
        }

        for (int at = 0; at < chances.Length; at++)
        {
            chances[at] /= total;
        }

        return chances;
    }
}
