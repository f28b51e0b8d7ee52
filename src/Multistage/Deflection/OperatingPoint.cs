namespace Multistage.Deflection;

/// <summary>A root of a model's equations, in floats.</summary>
internal sealed record OperatingPoint(
    double ResponseTime,
    double Throughput,
    double PortUtilization,
    CenterTime[] Centers,
    PeakUtilization Peaks,
    bool IsStable = true
)
{
    public NodePoint[] Nodes { get; init; } = [];

    /// <summary>The cycles from one issue of a customer's request to the next.</summary>
    public double RoundTime => Centers.Sum(center => center.Time);

    public CenterTime Center(string name) => Centers.Single(center => center.Name == name);
}

/// <summary>A <see cref="NodeLoad"/> in floats.</summary>
internal sealed record NodePoint(string Name)
{
    public required double Throughput { get; init; }

    public required double? ResponseTime { get; init; }

    public required double ProcessorQueue { get; init; }

    public required double InjectionQueue { get; init; }

    public required double MemoryQueue { get; init; }

    /// <summary>Of its processor, the mean of its ports, and its memory.</summary>
    public required PeakUtilization Busy { get; init; }

    public required double Visits { get; init; }

    public double? Deflection { get; init; }

    public double? PortQueues { get; init; }
}

/// <summary>A row of <see cref="OperatingPoint.Centers"/>.</summary>
internal sealed record CenterTime(string Name, double Time, double? Utilization)
{
    public const string Processors = "processors";
    public const string Injection = "injection queues";
    public const string Ports = "ports";
    public const string Memories = "memories";

    // With a hot spot these are node 0's, and the rows above leave that node out.
    public const string HotInjection = "hot injection queue";
    public const string HotMemory = "hot memory";
}
