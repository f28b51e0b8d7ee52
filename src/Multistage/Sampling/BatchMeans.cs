using System.Runtime.CompilerServices;

namespace Multistage.Sampling;

/// <summary>
/// Reads estimates from the batches of a run, and judges each one that is read. So whatever a model reports has a say
/// in how long the run is and in how much of its start is dropped.
/// </summary>
/// <param name="replicas">Counters, by replica and batch.</param>
/// <param name="multipliers">For the intervals.</param>
internal sealed class BatchMeans(double[][][] replicas, Multipliers multipliers)
{
    public static readonly int[] Percents = [50, 95, 99];

    private readonly List<string> unsettled = [];
    private readonly List<string> open = [];

    /// <summary>
    /// The names of the measures so far whose batches are correlated, or still show the starting state.
    /// </summary>
    public IReadOnlyList<string> Unsettled => unsettled;

    /// <summary>The names of the percentiles so far whose intervals reach to the end of their histogram.</summary>
    public IReadOnlyList<string> Open => open;

    /// <summary>Whether anything so far is unsettled or open.</summary>
    public bool HasDoubts => unsettled.Count > 0 || open.Count > 0;

    /// <summary>The most batches at the start of each replica that a measure so far would drop.</summary>
    public int Transient { get; private set; }

    /// <summary>Whether a measure so far had nothing to average over, and no bound to fall back on.</summary>
    public bool LacksData { get; private set; }

    /// <summary>The total of a counter, or of any sum of counters.</summary>
    public double Total(Func<double[], double> counter) => replicas.SelectMany(replica => replica).Sum(counter);

    /// <summary>
    /// With each replica as one batch. Where replicas are many, that gives sound intervals for a fraction of the work.
    /// </summary>
    public BatchMeans Pooled() => new(Array.ConvertAll(replicas, replica => new[] { Sum(replica) }), multipliers);

    /// <summary>With neighbouring batches joined, down to about so many in all, for intervals that cost less.</summary>
    public BatchMeans Coarsened(int batches)
    {
        int joined = Math.Max(1, replicas.Sum(replica => replica.Length) / batches);
        return new(Array.ConvertAll(replicas, replica => replica.Chunk(joined).Select(Sum).ToArray()), multipliers);
    }

    public Interval Of(Measure measure)
    {
        var series = new BatchSeries(measure, replicas, multipliers);
        LacksData |= double.IsInfinity(series.Interval.High);
        Judge(measure.Name, series);
        return series.Interval;
    }

    /// <summary>An estimate that has no say in the run.</summary>
    public Interval Unjudged(Measure measure) => new BatchSeries(measure, replicas, multipliers).Interval;

    /// <summary>The 50th, 95th and 99th percentiles of the latencies that were counted, by percent.</summary>
    /// <param name="counters">Where the histogram is.</param>
    /// <param name="bins">Its bins.</param>
    /// <param name="stay">
    /// The packets that see a queue at one rare length once it is there. It visits as many lengths beyond.
    /// </param>
    /// <param name="adjust">Turns a latency into what is reported.</param>
    /// <param name="of">What a note calls the latencies.</param>
    public Dictionary<int, Quantity> Percentiles(
        Range counters,
        LatencyBins bins,
        double stay,
        Func<Interval, Interval> adjust,
        string of = "latency"
    )
    {
        var histogram = new LatencyHistogram(replicas, counters, burst: stay * stay, multipliers);
        Dictionary<int, Quantity> found = [];
        foreach (int percent in Percents)
        {
            Percentile percentile = histogram.Find(percent / 100.0);
            string name = $"{of}_p{percent}";
            Judge(name, histogram.ProportionUpTo(percentile.Bin));
            if (percentile.IsOpen)
            {
                open.Add(name);
            }

            found[percent] = adjust(bins.Latency(percentile)).Quantity;
        }

        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Sum(double[][] batches)
    {
        double[] sums = new double[batches[0].Length];
        foreach (double[] batch in batches)
        {
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += batch[i];
            }
        }

        return sums;
    }

    private void Judge(string name, BatchSeries series)
    {
        int transient = series.Transient();
        Transient = Math.Max(Transient, transient);
        if ((transient > 0 || series.IsCorrelated) && !unsettled.Contains(name))
        {
            unsettled.Add(name);
        }
    }
}
