using System.Globalization;
using OxyPlot.Axes;

namespace Multistage.Cli;

/// <summary>
/// A linear axis whose ticks are round and read differently, however narrow, large or small its range is.
/// </summary>
internal sealed class NumberAxis : LinearAxis
{
    // Floats are good to 12 digits. Spreading out a narrower range than this would draw their rounding errors.
    private const int AgreedDigits = 11;
    private const double Narrowest = 1e-11;

    private static readonly double[] RoundSteps = [1, 2, 5, 10];

    /// <summary>
    /// Enough digits for the ticks of the narrowest range, and too few for the noise of working them out.
    /// </summary>
    public static string Tick(double value) =>
        value
            .ToString("G14", CultureInfo.InvariantCulture)
            .Replace("E-0", "E-", StringComparison.Ordinal)
            .Replace('E', 'e');

    /// <summary>The most characters that a tick is likely to have on an axis for these values.</summary>
    public static int LongestTick(double least, double greatest)
    {
        double span = IsLevel(least, greatest) ? Size(least, greatest) : greatest - least;

        // Ticks go down to the second significant digit of the span.
        double lastPlace = Math.Pow(10, Math.Floor(Math.Log10(span)) - 1);
        return lastPlace > 0 ? Math.Max(LengthNear(least), LengthNear(greatest)) : 0;

        // The tick that is measured ends in 1, since a last digit of 0 would be dropped.
        int LengthNear(double end)
        {
            double tens = Math.Round(end / lastPlace / 10);
            return Tick(((10 * tens) + 1) * lastPlace).Length;
        }
    }

    /// <summary>
    /// Gives values that are all but equal a range around them, and says so in the title unless they are equal.
    /// </summary>
    public void WidenIfLevel(double least, double greatest)
    {
        if (IsLevel(least, greatest))
        {
            double margin = Size(least, greatest) / 2;
            Minimum = least - margin;
            Maximum = greatest + margin;
            if (least != greatest)
            {
                Title += $" (values agree to {AgreedDigits} digits)";
            }
        }
    }

    /// <summary>
    /// The least round step that leaves each tick its room. OxyPlot's own takes steps such as 6.25e198.
    /// </summary>
    protected override double CalculateActualInterval(
        double availableSize,
        double maxIntervalSize,
        double minIntervalCount,
        double maxIntervalCount
    )
    {
        double least = (ClipMaximum - ClipMinimum) * maxIntervalSize / Math.Max(availableSize, maxIntervalSize);
        double power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power * RoundSteps.FirstOrDefault(step => step * power >= least, RoundSteps[^1]);
    }

    private static double Size(double least, double greatest) => Math.Max(Math.Abs(least), Math.Abs(greatest));

    private static bool IsLevel(double least, double greatest) => greatest - least < Narrowest * Size(least, greatest);
}
