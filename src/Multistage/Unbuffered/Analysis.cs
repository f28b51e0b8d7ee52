namespace Multistage.Unbuffered;

/// <summary>How an unbuffered network performs in one cycle.</summary>
/// <param name="Success">
/// The share of offered messages that arrive; with nothing offered, its limit as the load goes to zero.
/// </param>
/// <param name="Blocking">The share that is lost, 1 - success.</param>
/// <param name="Bandwidth">The expected number of messages delivered.</param>
/// <param name="Sinks">What each sink takes.</param>
public sealed record Analysis(Quantity Success, Quantity Blocking, Quantity Bandwidth, IReadOnlyList<SinkLoad> Sinks)
    : Result
{
    /// <summary>What each sink takes.</summary>
    public IReadOnlyList<SinkLoad> Sinks
    {
        get;
        init => field = Values.List(value);
    } = Values.List(Sinks);
}

/// <summary>The messages that one sink takes in a cycle.</summary>
/// <param name="Name">The sink.</param>
/// <param name="Mean">Their expected number.</param>
/// <param name="Pmf">The chances of 0, 1, 2, ... messages.</param>
public sealed record SinkLoad(string Name, Quantity Mean, IReadOnlyList<Quantity> Pmf)
{
    /// <summary>The chances of 0, 1, 2, ... messages.</summary>
    public IReadOnlyList<Quantity> Pmf
    {
        get;
        init => field = Values.List(value);
    } = Values.List(Pmf);
}

/// <summary>The joint distribution of the loads on some channels.</summary>
/// <param name="Channels">The channels, as <c>from:to</c>.</param>
/// <param name="Probabilities">By pattern: bit i of the index is the load on channel i.</param>
/// <param name="Transform">
/// The Z-transform, with <c>z_1</c> for the first channel; null unless the probabilities are exact.
/// </param>
public sealed record JointLoad(
    IReadOnlyList<string> Channels,
    IReadOnlyList<Quantity> Probabilities,
    Quantity? Transform
) : Result
{
    /// <summary>The channels, as <c>from:to</c>.</summary>
    public IReadOnlyList<string> Channels
    {
        get;
        init => field = Values.List(value);
    } = Values.List(Channels);

    /// <summary>By pattern: bit i of the index is the load on channel i.</summary>
    public IReadOnlyList<Quantity> Probabilities
    {
        get;
        init => field = Values.List(value);
    } = Values.List(Probabilities);
}
