namespace Multistage.Sampling;

/// <summary>
/// One measure, batch by batch in each replica: its estimate, and what the batches say of the estimate's error. The
/// estimate is a ratio of totals, so a batch moves it by (top - estimate * bottom) / total of the bottoms. The squares
/// of these errors give the variance, which their correlation widens, and their cubes make the interval lopsided.
/// </summary>
internal sealed class BatchSeries
{
    // Sizes X of bursts are about exponential, so their sum varies as if each were E[X^2] / E[X], twice the mean.
    private const double BurstSpread = 2;

    // Batches that are correlated beyond this hold too few independent stretches to show the system's slowest changes.
    private const double MostCorrelationTime = 4;

    // A correlation time of t is made up by about this many times t lags, on both sides together.
    private const double LagsPerTime = 3;

    private readonly Measure measure;
    private readonly double[][][] replicas;
    private readonly Multipliers multipliers;

    // By replica and batch: how far the batch moves the estimate. They sum to 0.
    private readonly double[][] errors;

    // How far one burst moves the estimate.
    private readonly double grain;

    private readonly double variance;
    private readonly double correlationTime;

    /// <param name="measure">What to read.</param>
    /// <param name="replicas">Counters, by replica and batch.</param>
    /// <param name="multipliers">For the interval.</param>
    public BatchSeries(Measure measure, double[][][] replicas, Multipliers multipliers)
    {
        this.measure = measure;
        this.replicas = replicas;
        this.multipliers = multipliers;
        double[][] tops = Read(measure.Top);
        double[][] bottoms = Read(measure.Bottom);
        double count = Total(bottoms, bottom => bottom);
        if (count == 0 || measure.Least == measure.Most)
        {
            errors = [];
            Interval = new(measure.Least, measure.Least, measure.Most);
            return;
        }

        double mean = Total(tops, top => top) / count;
        errors = [.. tops.Zip(bottoms, ErrorsOfReplica)];
        grain = BurstSpread * measure.Burst / count;

        // A ratio whose denominator is seldom counted rests on those batches alone.
        double batches = count * count / Total(bottoms, bottom => bottom * bottom);
        double squares = Total(errors, error => error * error);
        (correlationTime, double window) = Correlation(squares);
        double freedom = Math.Min(batches - 1, errors.Sum(replica => replica.Length) / window);
        variance = squares * correlationTime * (1 + (1 / Math.Max(1, freedom)));
        double cubes = Total(errors, error => error * error * error);
        double skew = squares > 0 ? correlationTime * cubes / squares : 0;
        Interval = Around(Math.Clamp(mean, measure.Least, measure.Most), skew, multipliers.For(freedom));

        double[] ErrorsOfReplica(double[] ownTops, double[] ownBottoms) =>
            [.. ownTops.Zip(ownBottoms, (top, bottom) => (top - (mean * bottom)) / count)];
    }

    /// <summary>If nothing was counted to average over, the whole range of the measure.</summary>
    public Interval Interval { get; }

    /// <summary>Whether the batches are too short. Changes that add up to less than a burst do not count.</summary>
    public bool IsCorrelated => correlationTime > MostCorrelationTime && variance > grain * grain;

    /// <summary>
    /// How many batches at the start of each replica still show the starting state. MSER (White, 1997) proposes the
    /// number. It stands if those batches move the estimate out of the interval of the rest, in most replicas: a chance
    /// burst is in only one.
    /// </summary>
    public int Transient()
    {
        int cut = LeastMarginalError();
        if (cut == 0)
        {
            return 0;
        }

        // By replica, how far the estimate would move if all had started like it. The medians are what most have in
        // common.
        double[] shifts = [.. errors.Select(replica => replica[..cut].Sum() * errors.Length).Order()];
        double commonRise = shifts[(shifts.Length - 1) / 2];
        double commonFall = -shifts[shifts.Length / 2];
        var rest = new BatchSeries(measure, Array.ConvertAll(replicas, replica => replica[cut..]), multipliers);
        return Math.Max(commonRise, commonFall) > rest.Interval.Reach ? cut : 0;
    }

    private static double Total(double[][] values, Func<double, double> term)
    {
        double total = 0;
        foreach (double[] replica in values)
        {
            foreach (double value in replica)
            {
                total += term(value);
            }
        }

        return total;
    }

    private double[][] Read(Func<double[], double> counter) =>
        Array.ConvertAll(replicas, replica => Array.ConvertAll(replica, batch => counter(batch)));

    /// <summary>
    /// The factor by which correlation multiplies the variance, at least 1, and the number of lags that count.
    /// Autocovariances are added in pairs while the pairs are positive (Geyer, 1992). Replicas that disagree show as
    /// correlation at every lag.
    /// </summary>
    private (double Time, double Window) Correlation(double squares)
    {
        double sum = squares + (2 * Covariance(1));
        double pair = double.PositiveInfinity;
        int lag = 2;
        while (true)
        {
            pair = Math.Min(pair, Covariance(lag) + Covariance(lag + 1));
            if (!(pair > 0))
            {
                double time = sum > squares ? sum / squares : 1;

                // A long tail of tiny pairs adds next to nothing to the sum, and so to its noise.
                return (time, Window: Math.Min((2 * lag) - 1, LagsPerTime * time));
            }

            sum += 2 * pair;
            lag += 2;
        }
    }

    private double Covariance(int lag)
    {
        double sum = 0;
        foreach (double[] replica in errors)
        {
            for (int batch = lag; batch < replica.Length; batch++)
            {
                sum += replica[batch] * replica[batch - lag];
            }
        }

        return sum;
    }

    /// <summary>
    /// The cut, up to half, that minimises the squared deviations of the remaining batches over their number squared.
    /// </summary>
    private int LeastMarginalError()
    {
        int length = errors.Length < 2 ? 0 : errors.Min(replica => replica.Length);
        double sum = 0;
        double squares = 0;
        double batches = 0;
        (int Cut, double Error) best = (0, double.PositiveInfinity);
        for (int cut = length - 1; cut >= 0; cut--)
        {
            foreach (double[] replica in errors)
            {
                sum += replica[cut];
                squares += replica[cut] * replica[cut];
                batches++;
            }

            double error = (squares - (sum * sum / batches)) / (batches * batches);
            if (cut <= length / 2 && error <= best.Error)
            {
                best = (cut, error);
            }
        }

        return best.Cut;
    }

    /// <param name="mean">The estimate.</param>
    /// <param name="skew">Its third moment over its variance.</param>
    /// <param name="multiplier">From <see cref="Multipliers"/>.</param>
    private Interval Around(double mean, double skew, double multiplier)
    {
        double below = Interval.Side(variance, Slope(-skew, measure.Most - mean), multiplier);
        double above = Interval.Side(variance, Slope(skew, mean - measure.Least), multiplier);
        return new(mean, Math.Max(measure.Least, mean - below), Math.Min(measure.Most, mean + above));
    }

    /// <summary>
    /// The slope for <see cref="Interval.Side"/>: the third moment over the variance, had there been one burst more on
    /// that side, which is (skew * variance + grain^3) / (variance + grain^2). It is at least that of a count, whose
    /// variance grows in proportion to its distance from the bound on the other side.
    /// </summary>
    private double Slope(double skew, double fromBound)
    {
        double unseenWeight = 1 / (1 + (variance / grain / grain));
        double bySkew = (unseenWeight * grain) + ((1 - unseenWeight) * skew);
        double byBound = fromBound > 0 ? variance / fromBound : 0;
        return Math.Max(bySkew, byBound);
    }
}
