namespace Multistage.Sampling;

/// <summary>An estimate and the ends of its confidence interval.</summary>
internal readonly record struct Interval(double Value, double Low, double High)
{
    // With the variance of fewer events than this, a sample may not have shown its true spread.
    private const double FewEvents = 100;

    /// <summary>How far the interval reaches from the estimate, on its longer side.</summary>
    public double Reach => Math.Max(High - Value, Value - Low);

    /// <summary>The reach, as a share of the estimate.</summary>
    public double RelativeError => High == Low ? 0 : Reach / Math.Abs(Value);

    public Quantity Quantity => Quantity.Estimate(Value, Low, High);

    /// <summary>A value that is known without sampling.</summary>
    public static Interval Certain(double value) => new(value, value, value);

    /// <summary>
    /// One side of a score interval. If the truth lay a distance d to that side, the estimate's variance would be
    /// variance + slope * d; this solves d^2 = multiplier^2 * (variance + slope * d). Events of one size give a slope
    /// of that size.
    /// </summary>
    public static double Side(double variance, double slope, double multiplier)
    {
        double half = multiplier * slope / 2;
        return multiplier * (half + Math.Sqrt(variance + (half * half)));
    }

    /// <summary>
    /// For a mean of independent samples that lies between 0 and <paramref name="most"/>: Wilson's interval, widened
    /// where few events were seen. So a rare event gets a lopsided interval, and one that was never seen reaches to
    /// about 4 / trials.
    /// </summary>
    /// <param name="mean">The estimate.</param>
    /// <param name="variance">The estimate's variance.</param>
    /// <param name="most">The largest value of a sample.</param>
    /// <param name="trials">The number of samples, for when they show no variance.</param>
    /// <param name="grain">How far one event more, such as a lost message, would move the estimate.</param>
    /// <param name="multiplier">From <see cref="Multipliers"/>.</param>
    public static Interval OfBounded(
        double mean,
        double variance,
        double most,
        double trials,
        double grain,
        double multiplier
    )
    {
        if (most == 0)
        {
            return Certain(0);
        }

        double share = Math.Clamp(mean / most, 0, 1);
        Interval wilson = Wilson(share, variance / most / most, trials, multiplier).Affine(0, most);
        if (variance / grain / grain >= FewEvents)
        {
            return wilson;
        }

        // Wilson's interval alone misses 16% of the time at a mean of 0.18 events, and trusts a variance that a rare
        // event would dwarf.
        double low = wilson.Value - Side(variance, grain * share, multiplier);
        double high = wilson.Value + Side(variance, grain * (1 - share), multiplier);
        return new(wilson.Value, Math.Clamp(low, 0, wilson.Low), Math.Clamp(high, wilson.High, most));
    }

    /// <summary>The interval of offset + factor * x.</summary>
    /// <exception cref="LimitException">That is too large for a float.</exception>
    public Interval Affine(double offset, double factor)
    {
        double fromLow = offset + (factor * Low);
        double fromHigh = offset + (factor * High);
        if (double.IsFinite(High))
        {
            Guard.Finite(fromHigh);
        }

        return new(offset + (factor * Value), Math.Min(fromLow, fromHigh), Math.Max(fromLow, fromHigh));
    }

    /// <summary>
    /// For a share p, with as many trials as would give the <paramref name="variance"/>, if any was seen.
    /// </summary>
    private static Interval Wilson(double p, double variance, double trials, double multiplier)
    {
        // A variance below this share of a single trial's is rounding noise.
        const double Noise = 1e-12;
        double spread = p * (1 - p);
        bool varies = spread > 0 && variance * trials > Noise * spread;
        double perTrial = varies ? variance / spread : 1 / Math.Max(1, trials);
        double shift = multiplier * multiplier * perTrial;
        double upper = p + (shift / 2) + Math.Sqrt((shift * spread) + (shift * shift / 4));

        // The ends multiply to p^2 / (1 + shift), which gives the lower one without cancellation.
        return new(p, Math.Min(p, p * p / upper), Math.Clamp(upper / (1 + shift), p, 1));
    }
}
