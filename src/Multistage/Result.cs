namespace Multistage;

/// <summary>What every model's result says about itself.</summary>
public abstract record Result
{
    private protected Result() { }

    /// <summary>The method that was used.</summary>
    public Method Method { get; internal init; }

    /// <summary>For an estimate, the length of the run that it rests on; else null.</summary>
    public long? Samples { get; internal init; }

    /// <summary>
    /// False for an estimate that stopped short of its error, at the budget or on cancellation. Its intervals still
    /// hold.
    /// </summary>
    public bool IsComplete { get; internal init; } = true;

    /// <summary>
    /// What a reader should know: why a more exact method was passed over, and where the model only approximates.
    /// </summary>
    public IReadOnlyList<string> Notes
    {
        get;
        internal init => field = Values.List(value);
    } = Values.NoItems<string>();
}
