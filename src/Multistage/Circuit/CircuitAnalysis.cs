namespace Multistage.Circuit;

/// <summary>How a circuit-switched network performs in the steady state.</summary>
/// <param name="Throughput">The transmissions completed in a unit of time, over the whole network.</param>
/// <param name="ActiveInputs">
/// By the number of inputs that have a task, rising. A note says if any numbers are left out.
/// </param>
public sealed record CircuitAnalysis(Quantity Throughput, IReadOnlyList<ActiveInputs> ActiveInputs) : Result
{
    /// <summary>
    /// What the whole network carries in a unit of time, under the name that every model gives it. It equals
    /// <see cref="Throughput"/>.
    /// </summary>
    public Quantity Bandwidth => Throughput;

    /// <summary>By the number of inputs that have a task, rising. A note says if any numbers are left out.</summary>
    public IReadOnlyList<ActiveInputs> ActiveInputs
    {
        get;
        init => field = Values.List(value);
    } = Values.List(ActiveInputs);

    /// <summary>
    /// From the chain of two stages or more, the chance that a task reaching the last stage finds another input of its
    /// switch held.
    /// </summary>
    public Quantity? ArrivalSeesOtherInputActive { get; internal init; }
}

/// <summary>The times when a given number of inputs have a task.</summary>
/// <param name="Count">That number, n.</param>
/// <param name="Probability">Their share of all time.</param>
/// <param name="Rate">The throughput during them, mu_n.</param>
public sealed record ActiveInputs(Expr Count, Quantity Probability, Quantity Rate)
{
    /// <summary>
    /// From the hot-spot fixed point, for each stage: how long the other output of a switch on the way to the hot spot
    /// is held, over how long the output towards it is. Empty for other methods, and if all traffic goes to the hot
    /// spot.
    /// </summary>
    public IReadOnlyList<Quantity> ReleaseRatios
    {
        get;
        internal init => field = Values.List(value);
    } = Values.NoItems<Quantity>();
}
