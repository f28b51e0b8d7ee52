namespace Multistage.Unbuffered;

/// <summary>How a network performs when switches or cables fail.</summary>
/// <param name="MeanSuccess">Success, averaged over the failures.</param>
/// <param name="WorstSuccess">
/// The least success under any failure that can occur; null where symbols leave the order open.
/// </param>
/// <param name="Connected">
/// The chance that every source still reaches every sink that it reaches in the intact network: along the
/// intact directions, or with <see cref="Conditions.Reroute"/> along any path that rises and then falls.
/// </param>
/// <param name="Faults">Sets of failed parts, the most harmful first. For a failure rate that is solved exactly, the
/// single parts.</param>
public sealed record FaultAnalysis(
    Quantity MeanSuccess,
    Quantity? WorstSuccess,
    Quantity Connected,
    IReadOnlyList<Fault> Faults
) : Result
{
    /// <summary>Sets of failed parts, the most harmful first.</summary>
    public IReadOnlyList<Fault> Faults
    {
        get;
        init => field = Values.List(value);
    } = Values.List(Faults);
}

/// <summary>One set of failed switches, or of cables.</summary>
/// <param name="Switches">Their names.</param>
/// <param name="Success">The network's success without them.</param>
/// <param name="IsConnected">Whether every source still reaches every sink.</param>
public sealed record Fault(IReadOnlyList<string> Switches, Quantity Success, bool IsConnected)
{
    /// <summary>Their names.</summary>
    public IReadOnlyList<string> Switches
    {
        get;
        init => field = Values.List(value);
    } = Values.List(Switches);
}
