namespace Multistage.Sampling;

/// <summary>
/// Reads estimates from the batches of a run, and judges each one that is read. So whatever a model reports has a say in how long the
/// run is and in how much of its start is dropped.
/// </summary>
/// <param name="replicas">Counters, by replica and batch.</param>
/// <param name="multipliers">For the intervals.</param>
internal sealed class BatchMeans(double[][][] replicas, Multipliers multipliers)
{
    private static readonly int[] Percents = [50, 95, 99];

    private readonly List<string> unsettled = [];

    /// <summary>The names of the measures so far whose batches are correlated, or still show the starting state.</summary>
    public IReadOnlyList<string> Unsettled => unsettled;

    /// <summary>The most batches at the start of each replica that a measure so far would drop.</summary>
    public int Transient { get; private set; }

    /// <summary>Whether a measure so far had nothing to average over, and no bound to fall back on.</summary>
    public bool LacksData { get; private set; }

    /// <summary>The total of a counter, or of any sum of counters.</summary>
    public double Total(Func<double[], double> counter) => replicas.SelectMany(replica => replica).Sum(counter);

    public Interval Of(Measure measure)
    {
        var series = new BatchSeries(measure, replicas, multipliers);
        bool isOpen = double.IsInfinity(series.Interval.High);
        LacksData |= isOpen;
        Judge(measure.Name, series, isOpen);
        return series.Interval;
    }

    /// <summary>The 50th, 95th and 99th percentiles of the latencies in the counters <paramref name="bins"/>, by percent.</summary>
    public Dictionary<int, Quantity> Percentiles(Range bins, double burst, Func<Percentile, Quantity> read)
    {
        var histogram = new Histogram(replicas, bins, burst, multipliers);
        Dictionary<int, Quantity> found = [];
        foreach (int percent in Percents)
        {
            Percentile percentile = histogram.Find(percent / 100.0);
            Judge($"latency_p{percent}", histogram.ShareUpTo(percentile.Bin), percentile.IsOpen);
            found[percent] = read(percentile);
        }

        return found;
    }

    private void Judge(string name, BatchSeries series, bool isOpen)
    {
        int transient = series.Transient();
        Transient = Math.Max(Transient, transient);
        if ((transient > 0 || series.IsCorrelated || isOpen) && !unsettled.Contains(name))
        {
            unsettled.Add(name);
        }
    }
}
