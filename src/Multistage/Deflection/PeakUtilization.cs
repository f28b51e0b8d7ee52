using System.Globalization;

namespace Multistage.Deflection;

/// <summary>
/// The utilization of the busiest server of each kind. The means in the results can hide one that is above 1.
/// </summary>
internal sealed record PeakUtilization(double Processor, double Port, double Memory)
{
    // Ten times the residual to which the equations are solved.
    private const double Accuracy = 1e-10;

    private const string TwoBottlenecks =
        "Warning: processors and ports are both nearly full. The model cannot tell at which of them the "
        + "requests wait, so the response time can be off by a factor of 2 or more. Use `Method.Simulate`.";

    /// <summary>From here on, a small error in the hops moves many requests between the two kinds of queue.</summary>
    private bool HasTwoBottlenecks => Processor >= 0.95 && Port >= 0.85;

    /// <summary>
    /// A server that the equations hold at 1 comes out at 1 only to their accuracy. Any greater excess is kept.
    /// </summary>
    public static double WithoutRounding(double utilization) =>
        utilization <= 1 + Accuracy ? Math.Min(utilization, 1) : utilization;

    /// <summary>
    /// A warning for each kind of server that is more than fully used at any of these roots, and for two bottlenecks.
    /// </summary>
    public static IEnumerable<string> Warnings(IReadOnlyList<OperatingPoint> roots, DeflectionVariant variant)
    {
        string advice =
            variant == DeflectionVariant.NoDeflection ? "`Method.Simulate`" : "`Variant.Refined` or `Method.Simulate`";
        List<string> warnings = [];
        WarnIfOverused("processor", roots.Max(root => root.Peaks.Processor));
        WarnIfOverused("port", roots.Max(root => root.Peaks.Port));
        WarnIfOverused("memory", roots.Max(root => root.Peaks.Memory));
        if (roots.Any(root => root.Peaks.HasTwoBottlenecks))
        {
            warnings.Add(TwoBottlenecks);
        }

        return warnings;

        void WarnIfOverused(string server, double utilization)
        {
            if (utilization > 1 + Accuracy)
            {
                string excess = $"a {server} is {Percent(utilization)}% busy";
                warnings.Add($"Warning: these equations break a bound: {excess}. Use {advice} to keep it.");
            }
        }
    }

    /// <summary>With enough decimals to show two digits of the excess.</summary>
    private static string Percent(double utilization)
    {
        int decimals = Math.Max(0, (int)Math.Ceiling(-Math.Log10(utilization - 1)) - 1);
        return (100 * utilization).ToString($"F{decimals}", CultureInfo.InvariantCulture);
    }
}
