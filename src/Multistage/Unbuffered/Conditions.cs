using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// What a network is asked to carry, and which of its parts have failed. What is left unset comes from the network's
/// file.
/// </summary>
public sealed record Conditions
{
    /// <summary>Each source's chance of sending in a cycle, from 0 to 1. Unset: the file's loads, else 1.</summary>
    public Expr? Load { get; init; }

    /// <summary>The loads of single sources, which override <see cref="Load"/>.</summary>
    public IReadOnlyDictionary<string, Expr> SourceLoads
    {
        get;
        init => field = Values.Dictionary(value);
    } = Values.NoEntries<string, Expr>();

    /// <summary>
    /// Destination weights by sink, 0 or more; a sink that is not named weighs 1. Any entry replaces the file's
    /// weights.
    /// </summary>
    public IReadOnlyDictionary<string, Expr> Traffic
    {
        get;
        init => field = Values.Dictionary(value);
    } = Values.NoEntries<string, Expr>();

    /// <summary>The chance that a message goes to the hot sink, from 0 to 1; the others share the rest.</summary>
    public Expr? HotSpot { get; init; }

    /// <summary>The same as <see cref="HotSpot"/>, by the name that it has in every model.</summary>
    public Expr? HotSpotChance
    {
        get => HotSpot;
        init => HotSpot = value;
    }

    /// <summary>The sink that <see cref="HotSpot"/> is about. Unset: the first.</summary>
    public string? HotSink { get; init; }

    /// <summary>A permutation that gives each source one destination.</summary>
    public TrafficPattern? Pattern { get; init; }

    /// <summary>Each source's own destination weights.</summary>
    public TrafficMatrix? Matrix { get; init; }

    /// <summary>
    /// The chance that each source sends to each sink in a cycle. A row's sum is its source's load, so
    /// <see cref="Load"/> stays unset.
    /// </summary>
    public TrafficMatrix? Rates { get; init; }

    /// <summary>
    /// Failed nodes (<c>a</c>), channels (<c>a:b</c>; <c>a:b:1</c> is the second of several) and cables (<c>a~b</c>).
    /// </summary>
    public IReadOnlyList<string> Failed
    {
        get;
        init => field = Values.List(value);
    } = Values.NoItems<string>();

    /// <summary>
    /// Whether directions are found anew after the failures. Otherwise a message keeps to those of the intact network,
    /// and is lost where its way has failed.
    /// </summary>
    public bool Reroute { get; init; }

    /// <summary>The most messages that a sink takes in a cycle, at least 1. Unset: all that arrive.</summary>
    public int? SinkCapacity { get; init; }

    /// <summary>Whether every source, sink and part is treated alike.</summary>
    internal bool IsEven =>
        SourceLoads.Count + Traffic.Count + Failed.Count == 0
        && HotSpot is null
        && Pattern is null
        && Matrix is null
        && Rates is null
        && SinkCapacity is null or > 0;

    /// <summary>The same as <see cref="ToWorkload"/>.</summary>
    public static implicit operator Workload(Conditions conditions) => conditions.ToWorkload();

    /// <summary>These conditions as the other models take them.</summary>
    /// <exception cref="InputException">A condition is out of range, or several set the destinations.</exception>
    public Workload ToWorkload() => InUnit(LoadUnit.Chance);

    internal Workload InUnit(LoadUnit unit)
    {
        if (Load is not null && Rates is not null)
        {
            throw new InputException("traffic-rates", "gives each source its load, so no load may be given with it");
        }

        var workload = new Workload
        {
            Load = Load,
            SourceLoads = SourceLoads,
            Destinations = Destinations.From(HotSpot, Pattern, Traffic, Matrix, HotSink, Rates),
            Failed = Failed,
            Reroute = Reroute,
            SinkCapacity = SinkCapacity,
        };
        return workload.Checked(unit);
    }
}
