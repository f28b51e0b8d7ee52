namespace Multistage.Deflection;

/// <summary>
/// How a <see cref="DeflectionNetwork"/> performs. Where it has several stable states, this is the one of least
/// throughput.
/// </summary>
/// <param name="ResponseTime">The mean time from a request's issue to its reply.</param>
/// <param name="Throughput">
/// Requests completed in a cycle, by all processors: the same as <see cref="Bandwidth"/>.
/// </param>
/// <param name="PortUtilization">The mean share of cycles in which a switch output is busy.</param>
/// <param name="Centers">Where a request's round goes.</param>
public sealed record DeflectionAnalysis(
    Quantity ResponseTime,
    Quantity Throughput,
    Quantity PortUtilization,
    IReadOnlyList<CenterLoad> Centers
) : Result
{
    /// <summary>Where a request's round goes.</summary>
    public IReadOnlyList<CenterLoad> Centers
    {
        get;
        init => field = Values.List(value);
    } = Values.List(Centers);

    /// <summary>
    /// What the whole network carries, by the name that it has in every model: the requests completed in a cycle.
    /// </summary>
    public Quantity Bandwidth => Throughput;

    /// <summary>The equations that were solved; null for a simulation.</summary>
    public DeflectionVariant? Variant { get; internal init; }

    /// <summary>Every root that was found, by rising throughput, if there is more than one; else empty.</summary>
    public IReadOnlyList<DeflectionRoot> Roots
    {
        get;
        internal init => field = Values.List(value);
    } = Values.NoItems<DeflectionRoot>();

    /// <summary>The results at each node. Where they are missing, a note says why.</summary>
    public IReadOnlyList<NodeLoad> Nodes
    {
        get;
        internal init => field = Values.List(value);
    } = Values.NoItems<NodeLoad>();

    internal static DeflectionAnalysis Of(
        DeflectionNetwork network,
        DeflectionVariant variant,
        IEnumerable<OperatingPoint> found,
        IEnumerable<string> notes
    )
    {
        OperatingPoint[] roots = [.. found.OrderBy(root => root.Throughput)];
        OperatingPoint[] stable = Array.FindAll(roots, root => root.IsStable);
        OperatingPoint lowest = stable[0];
        var doubts = new NodeDoubts(network, variant, lowest);
        List<string> allNotes = [];
        if (stable.Length > 1)
        {
            allNotes.Add(SeveralStates(stable));
        }

        allNotes.AddRange(notes);
        allNotes.AddRange(PeakUtilization.Warnings(roots, variant));
        allNotes.AddRange(doubts.Warnings());
        allNotes.Add(
            "The model approximates the system, and is solved by iteration. `Method.Simulate` shows by how much."
        );

        DeflectionRoot shown = RootOf(lowest);
        CenterLoad[] centers = Array.ConvertAll(lowest.Centers, center => LoadOf(center, lowest.Throughput));
        return new(shown.ResponseTime, shown.Throughput, shown.PortUtilization, centers)
        {
            Variant = variant,
            Roots = roots.Length > 1 ? Array.ConvertAll(roots, RootOf) : [],
            Nodes = Array.ConvertAll(lowest.Nodes, node => LoadOf(node) with { Note = doubts.NoteOn(node) }),
            Notes = allNotes,
        };
    }

    private static string SeveralStates(OperatingPoint[] stable)
    {
        string count = stable.Length == 2 ? "two" : "several";
        string throughputs = string.Join(" and ", stable.Select(Rounded));
        return $"Warning: the network has {count} stable states, with throughputs {throughputs}. "
            + "Which it is in depends on its history. "
            + "The results are those of the lowest; the table of roots has all.";

        static string Rounded(OperatingPoint root) => Rounding.ToDecimal(Rounding.ToFraction(root.Throughput), 4);
    }

    private static DeflectionRoot RootOf(OperatingPoint root) =>
        new(
            Quantity.Float(root.ResponseTime),
            Quantity.Float(root.Throughput),
            Busy(root.PortUtilization),
            root.IsStable
        );

    private static CenterLoad LoadOf(CenterTime center, double throughput)
    {
        Quantity? utilization = center.Utilization is { } busy ? Busy(busy) : null;
        return new(center.Name, Quantity.Float(center.Time), Quantity.Float(center.Time * throughput), utilization);
    }

    private static NodeLoad LoadOf(NodePoint node) =>
        new(
            node.Name,
            Quantity.Float(node.Throughput),
            Optional(node.ResponseTime),
            Quantity.Float(node.ProcessorQueue),
            Quantity.Float(node.InjectionQueue),
            Quantity.Float(node.MemoryQueue),
            Busy(node.Busy.Processor),
            Busy(node.Busy.Memory),
            Busy(node.Busy.Port),
            Quantity.Float(node.Visits),
            Optional(node.Deflection)
        )
        {
            PortQueues = Optional(node.PortQueues),
        };

    private static Quantity? Optional(double? value) => value is { } known ? Quantity.Float(known) : null;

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
