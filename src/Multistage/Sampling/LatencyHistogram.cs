namespace Multistage.Sampling;

/// <summary>
/// The bin of a percentile, and the bins where the interval of the distribution function passes its level.
/// </summary>
/// <param name="Bin">The estimate.</param>
/// <param name="Low">The lower end.</param>
/// <param name="High">The upper end.</param>
/// <param name="IsOpen">
/// Whether too little was counted to tell how far the tail goes, so that the upper end is the last bin of all.
/// </param>
internal readonly record struct Percentile(int Bin, int Low, int High, bool IsOpen);

/// <summary>The distribution function of some counters that are bins.</summary>
internal sealed class LatencyHistogram
{
    private readonly double burst;
    private readonly Multipliers multipliers;
    private readonly int lastBin,
        lastSeen;

    // By replica, batch and bin up to the last that was seen: the count in that bin and those below.
    private readonly double[][][] upTo;

    public LatencyHistogram(double[][][] replicas, Range bins, double burst, Multipliers multipliers)
    {
        (this.burst, this.multipliers) = (burst, multipliers);
        lastBin = replicas[0][0].AsSpan(bins).Length - 1;
        lastSeen = Math.Max(
            0,
            replicas.SelectMany(replica => replica).Max(batch => batch.AsSpan(bins).LastIndexOfAnyExcept(0.0))
        );
        upTo = Array.ConvertAll(replicas, replica =>
            Array.ConvertAll(replica, batch => RunningSums(batch.AsSpan(bins)[..(lastSeen + 1)]))
        );
    }

    public BatchSeries ProportionUpTo(int bin) =>
        new(
            Measure.Proportion("share", sums => sums[Math.Min(bin, lastSeen)], sums => sums[^1], burst),
            upTo,
            multipliers
        );

    public Percentile Find(double level)
    {
        int bin = FirstReaching(level, share => share.Value);
        int low = FirstReaching(level, share => share.High);
        int high = FirstReaching(level, share => share.Low);
        bool isOpen = high > lastSeen;
        return new(bin, low, isOpen ? lastBin : high, isOpen);
    }

    private static double[] RunningSums(ReadOnlySpan<double> values)
    {
        double[] sums = values.ToArray();
        for (int i = 1; i < sums.Length; i++)
        {
            sums[i] += sums[i - 1];
        }

        return sums;
    }

    /// <summary>By bisection. If no bin that was seen reaches the level, the one after them.</summary>
    private int FirstReaching(double level, Func<Interval, double> side)
    {
        (int low, int high) = (0, Math.Min(lastBin, lastSeen + 1));
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = side(ProportionUpTo(middle).Interval) >= level ? (low, middle) : (middle + 1, high);
        }

        return low;
    }
}
