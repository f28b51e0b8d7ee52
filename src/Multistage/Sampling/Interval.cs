using MathNet.Numerics.Distributions;

namespace Multistage.Sampling;

/// <summary>An estimate and the ends of its confidence interval.</summary>
internal readonly record struct Interval(double Value, double Low, double High)
{
    /// <summary>How far the interval reaches from the estimate, as a share of it.</summary>
    public double RelativeError => High == Low ? 0 : Math.Max(High - Value, Value - Low) / Math.Abs(Value);

    public Quantity Quantity => Quantity.Estimate(Value, Low, High);

    /// <summary>A value that is known without sampling.</summary>
    public static Interval Certain(double value) => new(value, value, value);

    /// <summary>How many standard errors an interval spans on each side, for a variance estimated from this many samples.</summary>
    public static double Multiplier(SamplingOptions options, double samples)
    {
        // Past this, Student's t is the normal distribution to three digits.
        const double Many = 1000;
        double quantile = (1 + options.Confidence) / 2;
        double multiplier = options.Stopping == StoppingRule.Chebyshev ? 1 / Math.Sqrt(1 - options.Confidence)
            : samples > Many ? Normal.InvCDF(0, 1, quantile)
            : StudentT.InvCDF(0, 1, Math.Max(1, samples - 1), quantile);

        // Logarithms differ in their last bit between platforms, and the output must not.
        return Math.Round(multiplier, 9);
    }

    /// <summary>
    /// Wilson's score interval for a mean that lies between 0 and <paramref name="most"/>, with as many trials as would give the estimate's
    /// <paramref name="variance"/>. Where no variance was seen, it takes <paramref name="trials"/>: so a rare event gets a lopsided
    /// interval,
    /// and an event that was never seen gets one that reaches to about 4 / trials.
    /// </summary>
    public static Interval OfBounded(double mean, double variance, double most, double trials, double multiplier)
    {
        // A variance below this share of a single trial's is rounding noise.
        const double Noise = 1e-12;
        if (most == 0)
        {
            return Certain(0);
        }

        double p = Math.Clamp(mean / most, 0, 1), spread = p * (1 - p), scaled = variance / most / most;
        double shift =
            multiplier * multiplier * (spread > 0 && scaled * trials > Noise * spread ? scaled / spread : 1 / Math.Max(1, trials));
        double upper = p + (shift / 2) + Math.Sqrt((shift * spread) + (shift * shift / 4));

        // The ends multiply to p^2 / (1 + shift), which gives the lower one without cancellation.
        return new(p * most, most * Math.Min(p, p * p / upper), most * Math.Clamp(upper / (1 + shift), p, 1));
    }

    /// <summary>The interval of offset + factor * x.</summary>
    public Interval Affine(double offset, double factor) => factor >= 0
        ? new(offset + (factor * Value), offset + (factor * Low), offset + (factor * High))
        : new(offset + (factor * Value), offset + (factor * High), offset + (factor * Low));
}
