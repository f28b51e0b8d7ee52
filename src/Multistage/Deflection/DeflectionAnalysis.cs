namespace Multistage.Deflection;

/// <summary>
/// How a <see cref="DeflectionNetwork"/> performs. Where it has several stable states, this is the one of least
/// throughput.
/// </summary>
/// <param name="ResponseTime">The mean time from a request's issue to its reply.</param>
/// <param name="Throughput">Requests completed in a cycle, by all processors.</param>
/// <param name="PortUtilization">The mean share of cycles in which a switch output is busy.</param>
/// <param name="Centers">Where a request's round goes.</param>
public sealed record DeflectionAnalysis(
    Quantity ResponseTime,
    Quantity Throughput,
    Quantity PortUtilization,
    IReadOnlyList<CenterLoad> Centers
) : Result
{
    /// <summary>The equations that were solved; null for a simulation.</summary>
    public DeflectionVariant? Variant { get; internal init; }

    /// <summary>Every root that was found, by rising throughput, if there is more than one; else empty.</summary>
    public IReadOnlyList<DeflectionRoot> Roots { get; internal init; } = [];

    internal static DeflectionAnalysis Of(
        DeflectionVariant variant,
        IEnumerable<OperatingPoint> found,
        IEnumerable<string> notes
    )
    {
        OperatingPoint[] roots = [.. found.OrderBy(root => root.Throughput)],
            stable = Array.FindAll(roots, root => root.IsStable);
        OperatingPoint point = stable[0];
        string[] warning =
            stable.Length == 1
                ? []
                :
                [
                    $"Warning: the network has {(stable.Length == 2 ? "two" : "several")} stable states, with throughputs "
                        + $"{string.Join(" and ", stable.Select(root => Rounding.ToDecimal(Rounding.ToFraction(root.Throughput), 4)))}. "
                        + "Which it is in depends on its history. The results are those of the lowest; the table of roots has all.",
                ];
        return new(
            Quantity.Float(point.ResponseTime),
            Quantity.Float(point.Throughput),
            Busy(point.PortUtilization),
            [
                .. point.Centers.Select(center => new CenterLoad(
                    center.Name,
                    Quantity.Float(center.Time),
                    Quantity.Float(center.Time * point.Throughput),
                    center.Utilization is { } busy ? Busy(busy) : null
                )),
            ]
        )
        {
            Variant = variant,
            Roots =
                roots.Length == 1
                    ? []
                    :
                    [
                        .. roots.Select(root => new DeflectionRoot(
                            Quantity.Float(root.ResponseTime),
                            Quantity.Float(root.Throughput),
                            Busy(root.PortUtilization),
                            root.IsStable
                        )),
                    ],
            Notes =
            [
                .. warning,
                .. notes,
                .. PeakUtilization.Warnings(roots, variant),
                "The model approximates the system, and is solved by iteration. `Method.Simulate` shows by how much.",
            ],
        };
    }

    private static Quantity Busy(double utilization) => Quantity.Float(PeakUtilization.WithoutRounding(utilization));
}

/// <summary>One kind of place where requests spend time.</summary>
/// <param name="Name">
/// processors, injection queues, ports or memories; with a hot spot, the hot node's have rows of their own.
/// </param>
/// <param name="Time">The cycles that a request spends there in one round, averaged over all requests.</param>
/// <param name="Requests">The mean number of requests there, in the whole network.</param>
/// <param name="Utilization">
/// The mean share of cycles in which one of them is busy; null for a queue without a server.
/// </param>
public sealed record CenterLoad(string Name, Quantity Time, Quantity Requests, Quantity? Utilization);

/// <summary>One solution of the equations.</summary>
/// <param name="ResponseTime">As in <see cref="DeflectionAnalysis"/>.</param>
/// <param name="Throughput">As in <see cref="DeflectionAnalysis"/>.</param>
/// <param name="PortUtilization">As in <see cref="DeflectionAnalysis"/>.</param>
/// <param name="IsStable">
/// False for the root between two stable ones, which the network leaves at the least disturbance.
/// </param>
public sealed record DeflectionRoot(
    Quantity ResponseTime,
    Quantity Throughput,
    Quantity PortUtilization,
    bool IsStable
);

/// <summary>A root of a model's equations, in floats.</summary>
internal sealed record OperatingPoint(
    double ResponseTime,
    double Throughput,
    double PortUtilization,
    CenterTime[] Centers,
    PeakUtilization Peaks,
    bool IsStable = true
);

/// <summary>A row of <see cref="OperatingPoint.Centers"/>.</summary>
internal sealed record CenterTime(string Name, double Time, double? Utilization)
{
    public const string Processors = "processors",
        Injection = "injection queues",
        Ports = "ports",
        Memories = "memories";

    /// <summary>With a hot spot these are node 0's, and the rows above leave that node out.</summary>
    public const string HotInjection = "hot injection queue",
        HotMemory = "hot memory";
}
