using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Multistage.Circuit;

/// <summary>
/// How active inputs fall into two groups of inputs: the hypergeometric law of eq 17, without its negligible tails. A
/// count of n costs about sqrt(n) terms.
/// </summary>
internal sealed class Hypergeometric
{
    // In operations, for each term: its chance, and its part in one mean.
    public const double ChanceCost = 4;
    public const double MeanCost = 0.6;

    // The inputs of each group.
    private readonly long left;
    private readonly long right;

    // The numbers of active inputs in both groups together.
    private readonly Window counts;

    // How far the first group's count may be from its mean.
    private readonly long reach;

    // By count, the chances that were worked out; null unless they are kept.
    private double[]?[]? kept;

    public Hypergeometric(long left, long right, Window counts)
    {
        this.left = left;
        this.right = right;
        this.counts = counts;

        // Active and idle inputs are spread alike, so the fewer of the two bound the variance.
        double all = left + right;
        double drawn = Math.Min(all / 2, Math.Min(counts.Last, all - counts.First));
        reach = Window.Reach(drawn * (left / all) * (right / all));
        Window atFewest = Likely(counts.First);
        Window atMost = Likely(counts.Last);
        Left = new(atFewest.First, atMost.Last);
        Right = new(counts.First - atFewest.Last, counts.Last - atMost.First);
    }

    /// <summary>The counts that the first group may get.</summary>
    public Window Left { get; }

    /// <summary>The counts that the second group may get.</summary>
    public Window Right { get; }

    /// <summary>At most how many terms the means of all counts have.</summary>
    public double Terms => (double)counts.Length * Math.Min((2 * reach) + 1, Math.Min(Left.Length, Right.Length));

    /// <summary>Keeps the chances, for a law that is used again and again.</summary>
    public Hypergeometric Keep()
    {
        kept = new double[counts.Length][];
        return this;
    }

    /// <summary>For each pair of profiles and each count n, the mean of first(i) second(n - i).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Profile[] Means(Profile[] first, Profile[] second, CancellationToken cancellation)
    {
        var means = new Profile[first.Length];

        // With the second profile reversed, both are read in the same direction.
        double[][] backwards = new double[first.Length][];
        for (int pair = 0; pair < means.Length; pair++)
        {
            means[pair] = new Profile(counts.First, new double[counts.Length]);
            backwards[pair] = (double[])second[pair].Values.Clone();
            Array.Reverse(backwards[pair]);
        }

        for (int row = 0; row < counts.Length; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            long count = counts.First + row;
            Window likely = Likely(count);
            double[] chances = kept?[row] ?? Chances(count, likely);
            kept?[row] = chances;
            long mostInSecond = count - likely.First;
            for (int pair = 0; pair < means.Length; pair++)
            {
                int firstFrom = (int)(likely.First - first[pair].First);
                int secondFrom = backwards[pair].Length - 1 - (int)(mostInSecond - second[pair].First);
                means[pair].Values[row] = Dot(chances, first[pair].Values, firstFrom, backwards[pair], secondFrom);
            }
        }

        return means;
    }

    /// <summary>From a law of the count, that of the first group's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Profile LeftLaw(Profile law, CancellationToken cancellation)
    {
        double[] sums = new double[Left.Length];
        for (int i = 0; i < law.Values.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            long count = law.First + i;
            Window likely = Likely(count);
            double[] chances = kept?[count - counts.First] ?? Chances(count, likely);
            Span<double> reached = sums.AsSpan((int)(likely.First - Left.First));
            for (int own = 0; own < chances.Length; own++)
            {
                reached[own] += law.Values[i] * chances[own];
            }
        }

        return new Profile(Left.First, sums);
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

    /// <summary>How many of this count the first group may get.</summary>
    private Window Likely(long count)
    {
        long fewest = Math.Max(0, count - right);
        long most = Math.Min(count, left);
        long middle = Middle(count);
        return new(Math.Max(fewest, middle - reach), Math.Min(most, middle + reach));
    }

    /// <summary>By the ratio of neighbours, outwards from the middle, so that nothing overflows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Chances(long count, Window likely)
    {
        double[] chances = new double[likely.Length];
        int middle = (int)(Math.Clamp(Middle(count), likely.First, likely.Last) - likely.First);
        chances[middle] = 1;
        double total = 1;
        for (int at = middle + 1; at < chances.Length; at++)
        {
            double i = likely.First + at;
            chances[at] = chances[at - 1] * (WaysUp(count, i) / WaysDown(count, i));
            total += chances[at];
        }

        for (int at = middle; at > 0; at--)
        {
            double i = likely.First + at;
            chances[at - 1] = chances[at] * (WaysDown(count, i) / WaysUp(count, i));
            total += chances[at - 1];
        }

        for (int at = 0; at < chances.Length; at++)
        {
            chances[at] /= total;
        }

        return chances;
    }

    /// <summary>The ways to move one task into the first group, so that it has i.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double WaysUp(long count, double i) => (left - i + 1) * (count - i + 1);

    /// <summary>The ways to move one task out of the first group when it has i.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double WaysDown(long count, double i) => i * (right - count + i);
}
