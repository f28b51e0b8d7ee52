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
    private readonly int lastBin;
    private readonly int lastSeen;

    // By replica, batch and bin up to the last that was seen: the count in that bin and those below.
    private readonly double[][][] upTo;

    public LatencyHistogram(double[][][] replicas, Range bins, double burst, Multipliers multipliers)
    {
        this.burst = burst;
        this.multipliers = multipliers;
        IEnumerable<double[]> batches = replicas.SelectMany(replica => replica);
        lastBin = batches.First().AsSpan(bins).Length - 1;
        lastSeen = Math.Max(0, batches.Max(batch => batch.AsSpan(bins).LastIndexOfAnyExcept(0.0)));
        upTo = Array.ConvertAll(replicas, replica => Array.ConvertAll(replica, Cumulative));

        double[] Cumulative(double[] batch) => RunningSums(batch.AsSpan(bins)[..(lastSeen + 1)]);
    }

    /// <summary>The share of the latencies that are in this bin or below.</summary>
    public BatchSeries ProportionUpTo(int bin)
    {
        int last = Math.Min(bin, lastSeen);
        Measure proportion = Measure.Proportion("proportion", sums => sums[last], sums => sums[^1], burst);
        return new(proportion, upTo, multipliers);
    }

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
        int low = 0;
        int high = Math.Min(lastBin, lastSeen + 1);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = side(ProportionUpTo(middle).Interval) >= level ? (low, middle) : (middle + 1, high);
        }

        return low;
    }
}
