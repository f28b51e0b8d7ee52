namespace Multistage.Deflection;

/// <summary>One node of a loop. Its queues count requests and replies, those in service included.</summary>
/// <param name="Name">n0, n1, ... stage by stage; or a range of nodes that a model takes as alike.</param>
/// <param name="Throughput">The requests that its processor completes in a cycle.</param>
/// <param name="ResponseTime">Of its processor's requests; null if there are none.</param>
/// <param name="ProcessorQueue">The mean number at its processor.</param>
/// <param name="InjectionQueue">The mean number that wait to enter the network.</param>
/// <param name="MemoryQueue">The mean number at its memory.</param>
/// <param name="ProcessorUtilization">The share of cycles in which its processor is busy.</param>
/// <param name="MemoryUtilization">Likewise its memory.</param>
/// <param name="PortUtilization">Likewise, the mean of its ports.</param>
/// <param name="Visits">
/// How often a request and its reply leave by one of its ports, averaged over all requests. The sum over the nodes is
/// the hops of a round trip.
/// </param>
/// <param name="Deflection">
/// The chance that a packet which has one right port here leaves by another. Null if none has, or the model cannot
/// tell.
/// </param>
public sealed record NodeLoad(
    string Name,
    Quantity Throughput,
    Quantity? ResponseTime,
    Quantity ProcessorQueue,
    Quantity InjectionQueue,
    Quantity MemoryQueue,
    Quantity ProcessorUtilization,
    Quantity MemoryUtilization,
    Quantity PortUtilization,
    Quantity Visits,
    Quantity? Deflection
)
{
    /// <summary>The mean number that wait at its ports; null where ports have no queues.</summary>
    public Quantity? PortQueues { get; internal init; }

    /// <summary>What in this row a model may have far wrong; else null.</summary>
    public string? Note { get; internal init; }

    internal static string NameOf(int node) => FormattableString.Invariant($"n{node}");
}
