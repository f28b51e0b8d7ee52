using System.Globalization;

namespace Multistage.Deflection;

/// <summary>The utilization of the busiest server of each kind. The means in the results can hide one that is above 1.</summary>
internal sealed record PeakUtilization(double Processor, double Port, double Memory)
{
    // Ten times the residual to which the equations are solved.
    private const double Accuracy = 1e-10;

    public bool BreaksBound => Math.Max(Processor, Math.Max(Port, Memory)) > 1 + Accuracy;

    /// <summary>A server that the equations hold at 1 comes out at 1 only to their accuracy. Any greater excess is kept.</summary>
    public static double WithoutRounding(double utilization) => utilization <= 1 + Accuracy ? Math.Min(utilization, 1) : utilization;

    /// <summary>A warning for each kind of server that is more than fully used at any of these roots.</summary>
    public static IEnumerable<string> Warnings(IReadOnlyList<OperatingPoint> roots, DeflectionVariant variant)
    {
        string advice = variant == DeflectionVariant.NoDeflection ? "--method simulate" : "--variant refined or --method simulate";
        (string Server, double Utilization)[] peaks =
        [
            ("processor", roots.Max(root => root.Peaks.Processor)),
            ("port", roots.Max(root => root.Peaks.Port)),
            ("memory", roots.Max(root => root.Peaks.Memory)),
        ];
        return peaks.Where(peak => peak.Utilization > 1 + Accuracy).Select(peak =>
            $"Warning: these equations break a bound: a {peak.Server} is {Percent(peak.Utilization)}% busy. Use {advice} to keep it.");
    }

    /// <summary>With enough decimals to show two digits of the excess.</summary>
    private static string Percent(double utilization)
    {
        int decimals = Math.Max(0, (int)Math.Ceiling(-Math.Log10(utilization - 1)) - 1);
        return (100 * utilization).ToString($"F{decimals}", CultureInfo.InvariantCulture);
    }
}
