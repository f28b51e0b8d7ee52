namespace Multistage.Workloads;

/// <summary>
/// What a network is asked to carry, and which of its parts have failed. Each value is checked as it is set. A
/// <see cref="Scenario"/> resolves the names against a network.
/// </summary>
internal sealed record Workload
{
    /// <summary>
    /// Every model answers at load 0 with its limit as the load vanishes. An estimator adds this note.
    /// </summary>
    public const string NothingToSimulate = "At load 0 there is nothing to simulate.";

    /// <summary>Each source's chance of sending in a cycle. Unset: the network file's loads, else 1.</summary>
    public Expr? Load
    {
        get;
        init => field = value is null ? null : Guard.Probability(value, "load");
    }

    /// <summary>The loads of single sources, which override <see cref="Load"/>.</summary>
    public IReadOnlyDictionary<string, Expr> SourceLoads
    {
        get;
        init
        {
            foreach ((string source, Expr load) in value)
            {
                Guard.Probability(load, "source-load", $"of {source} ");
            }

            field = value;
        }
    } = Values.NoEntries<string, Expr>();

    public Destinations Destinations { get; init; } = Destinations.AsDeclared;

    /// <summary>The names of failed nodes and channels.</summary>
    public IReadOnlyList<string> Failed { get; init; } = [];

    /// <summary>The most messages that a sink takes in a cycle. Unset: all that arrive.</summary>
    public int? SinkCapacity
    {
        get;
        init => field = value is { } capacity ? Guard.AtLeast(capacity, 1, "sink-capacity") : null;
    }

    /// <summary>What a simulation at load 0 gives: the <paramref name="exact"/> result, which says so.</summary>
    public static T Idle<T>(T exact)
        where T : Result
    {
        Result result = exact;
        return (T)(result with { Method = Method.Exact, Notes = [NothingToSimulate, .. exact.Notes] });
    }
}
