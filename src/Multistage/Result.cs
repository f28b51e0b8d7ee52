namespace Multistage;

/// <summary>What every model's result says about itself.</summary>
public abstract record Result
{
    private protected Result()
    {
    }

    /// <summary>The method that was used.</summary>
    public Method Method { get; internal init; }

    /// <summary>What a reader should know: why a more exact method was passed over, and where the model only approximates.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];
}
