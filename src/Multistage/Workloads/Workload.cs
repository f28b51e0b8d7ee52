namespace Multistage.Workloads;

/// <summary>What a model takes a source's load for.</summary>
internal enum LoadUnit
{
    /// <summary>Of sending in a cycle: from 0 to 1.</summary>
    Chance,

    /// <summary>Packets in unit time: 0 or more.</summary>
    Rate,
}

/// <summary>
/// What a network is asked to carry, and which of its parts have failed. Loads are checked by the model, and
/// names against the network, that it is used with.
/// </summary>
public sealed record Workload
{
    /// <summary>
    /// Every model answers at load 0 with its limit as the load vanishes. An estimator adds this note.
    /// </summary>
    internal const string NothingToSimulate = "At load 0 there is nothing to simulate.";

    /// <summary>
    /// Each source's chance of sending in a cycle; in continuous time, its rate. Unset: the rates among the
    /// <see cref="Destinations"/>, else the network file's loads, else 1.
    /// </summary>
    public Expr? Load { get; init; }

    /// <summary>The loads of single sources, which override <see cref="Load"/>.</summary>
    public IReadOnlyDictionary<string, Expr> SourceLoads
    {
        get;
        init => field = Values.Dictionary(value);
    } = Values.NoEntries<string, Expr>();

    /// <summary>Where messages go; by default as the network's file says.</summary>
    public Destinations Destinations { get; init; } = Destinations.AsDeclared;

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

    /// <summary>The most messages that a sink takes in a cycle. Unset: all that arrive.</summary>
    public int? SinkCapacity
    {
        get;
        init => field = value is { } capacity ? Guard.AtLeast(capacity, 1, "sink-capacity") : null;
    }

    /// <exception cref="InputException">A load is out of range.</exception>
    internal Workload Checked(LoadUnit unit = LoadUnit.Chance)
    {
        if (Load is not null)
        {
            Require(Load, unit, unit == LoadUnit.Rate ? "arrival-rate" : "load");
        }

        foreach ((string source, Expr load) in SourceLoads)
        {
            Require(load, unit, "source-load", $"of {source} ");
        }

        return this;
    }

    /// <summary>What a simulation at load 0 gives: the <paramref name="exact"/> result, which says so.</summary>
    internal static T Idle<T>(T exact)
        where T : Result
    {
        Result result = exact;
        return (T)(result with { Method = Method.Exact, Notes = [NothingToSimulate, .. exact.Notes] });
    }

    private static Expr Require(Expr load, LoadUnit unit, string parameter, string of = "") =>
        unit == LoadUnit.Rate ? Guard.NonNegative(load, parameter, of) : Guard.Probability(load, parameter, of);
}
