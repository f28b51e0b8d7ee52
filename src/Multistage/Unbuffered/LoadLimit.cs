namespace Multistage.Unbuffered;

/// <summary>The largest load that keeps blocking within a target.</summary>
/// <param name="MaxLoad">That load; with an interval if blocking was estimated.</param>
/// <param name="Analysis">The network at that load.</param>
public sealed record LoadLimit(Quantity MaxLoad, Analysis Analysis) : Result;
