using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Multistage.Sampling;

/// <summary>
/// How many standard errors an interval spans on each side. It remembers its answers, so one thread uses an instance.
/// </summary>
internal sealed class Multipliers(SamplingOptions options)
{
    // From this many degrees of freedom, Student's t is the normal distribution to three digits.
    private const long ManyDegrees = 1000;

    // Every confidence that a double can tell from 0 and 1 has its t between e^-50 and e^50.
    private const double LogRange = 50;
    private const int Halvings = 56;

    private const double Least = 1e-9;

    private readonly Dictionary<long, double> known = [];

    /// <summary>For a variance that was estimated with this many degrees of freedom.</summary>
    public double For(double freedom)
    {
        long degrees = (long)Math.Clamp(freedom, 1, ManyDegrees);
        if (!known.TryGetValue(degrees, out double multiplier))
        {
            multiplier = Reproducible(Quantile(degrees));
            known[degrees] = multiplier;
        }

        return multiplier;
    }

    /// <summary>Logarithms differ in their last bits between platforms, and the output must not.</summary>
    private static double Reproducible(double multiplier)
    {
        double scale = 1;
        while (multiplier > 100 * scale)
        {
            scale *= 10;
        }

        return Math.Max(Least, Math.Round(multiplier / scale, 9) * scale);
    }

    /// <summary>
    /// P(|T| > t) = I_x(n/2, 1/2) at x = n / (n + t^2). Math.NET's own quantile gives up beyond t = 800.
    /// </summary>
    private static double Student(long degrees, double tails)
    {
        // By bisection on log t.
        double low = -LogRange;
        double high = LogRange;
        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = (low + high) / 2;
            double x = degrees / (degrees + Math.Exp(2 * middle));
            double beyond = SpecialFunctions.BetaRegularized(degrees / 2.0, 0.5, x);
            (low, high) = beyond > tails ? (middle, high) : (low, middle);
        }

        return Math.Exp(high);
    }

    private double Quantile(long degrees)
    {
        double tails = 1 - options.Confidence;
        if (options.Stopping == StoppingRule.Chebyshev)
        {
            return 1 / Math.Sqrt(tails);
        }

        return degrees == ManyDegrees ? -Normal.InvCDF(0, 1, tails / 2) : Student(degrees, tails);
    }
}
