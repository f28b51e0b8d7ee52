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
    /// The mean time from when a task joins an input until it leaves the network, by Little's law. In a saturated
    /// system it starts when the task is first at its input. Every method gives it.
    /// </summary>
    public Quantity? ResponseTime { get; internal init; }

    /// <summary>The share of tasks that find their way failed; null if every direction has a working link.</summary>
    public Quantity? Loss { get; internal init; }

    /// <summary>
    /// Each working link of a network. For a <see cref="CircuitNetwork"/>, each class of links that are equally busy;
    /// none if its stages are a symbol.
    /// </summary>
    public IReadOnlyList<LinkUse> Links
    {
        get;
        internal init => field = Values.List(value);
    } = Values.NoItems<LinkUse>();

    /// <summary>
    /// From the chain of an intact delta network of two stages or more, whose tasks hold their links: the chance that a
    /// task reaching the last stage finds another input of its switch held.
    /// </summary>
    public Quantity? ArrivalSeesOtherInputActive { get; internal init; }
}

/// <summary>A link, or a class of them.</summary>
/// <param name="Name">
/// A channel, as <c>from:to</c>. A class is <c>stage 3</c>; or with a hot spot <c>stage 3 hot</c>, which leads to it,
/// and <c>stage 3 cool from 2</c>, whose paths left the hot one at stage 2.
/// </param>
/// <param name="Stage">That of its direction; 0 at a source.</param>
/// <param name="Utilization">The share of all time that a task holds it, whether blocked or transmitting.</param>
public sealed record LinkUse(string Name, int Stage, Quantity Utilization);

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
