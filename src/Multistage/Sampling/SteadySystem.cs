namespace Multistage.Sampling;

/// <summary>A simulated system with memory. One thread uses an instance at a time.</summary>
internal interface ISteadySimulator
{
    /// <summary>
    /// Runs on for this many steps (cycles or events) and adds what happened to the counters. Two short calls must
    /// equal one long one.
    /// </summary>
    void Advance(long steps, Span<double> counters);
}

/// <summary>What a run must know of a system.</summary>
/// <param name="Start">Makes a replica in its starting state.</param>
/// <param name="Counters">How many sums it keeps.</param>
/// <param name="StepCost">The operations of one step.</param>
/// <param name="Relaxation">
/// A first guess at the steps that it takes to forget a state. The run then judges for itself.
/// </param>
/// <param name="Bytes">The memory of one replica.</param>
internal sealed record SteadySystem(
    Func<RandomStream, ISteadySimulator> Start,
    int Counters,
    double StepCost,
    double Relaxation,
    double Bytes
)
{
    /// <summary>
    /// Why no run of a practical length can be trusted to settle, if that is known beforehand. The run then does not
    /// try.
    /// </summary>
    public string? Restless { get; init; }
}
