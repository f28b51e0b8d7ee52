using System.Numerics;

namespace Multistage.Buffered;

/// <summary>How a <see cref="BufferedNetwork"/> performs in its steady state.</summary>
/// <param name="Throughput">Packets delivered at one output in a cycle.</param>
/// <param name="Loss">The share of offered packets that find a queue full.</param>
/// <param name="TransitTime">
/// The mean cycles from source to sink of a packet that arrives; at load 0, its limit.
/// </param>
/// <param name="Stages">One queue of each stage; under uneven traffic, the mean of its queues.</param>
public sealed record BufferedAnalysis(
    Quantity Throughput,
    Quantity Loss,
    Quantity TransitTime,
    IReadOnlyList<BufferedStage> Stages
) : Result
{
    /// <summary>One queue of each stage; under uneven traffic, the mean of its queues.</summary>
    public IReadOnlyList<BufferedStage> Stages
    {
        get;
        init => field = Values.List(value);
    } = Values.List(Stages);

    /// <summary>
    /// From a simulation, the cycles that 50, 95 and 99 percent of delivered packets stay within, by percent; else
    /// empty.
    /// </summary>
    public IReadOnlyDictionary<int, Quantity> LatencyPercentiles
    {
        get;
        internal init => field = Values.Dictionary(value);
    } = Values.NoEntries<int, Quantity>();

    /// <summary>
    /// Packets delivered in a cycle by the whole network: the throughput of one output, times their number.
    /// </summary>
    public Quantity Bandwidth => Throughput.Times(Radix.Pow(Stages.Count));

    internal Expr Radix { get; init; } = 2;
}

/// <summary>One output queue, seen at the end of a cycle.</summary>
/// <param name="Utilization">The chance that it holds a packet, and so sends one in the next cycle.</param>
/// <param name="Lost">The packets that it turns away in a cycle.</param>
/// <param name="MeanQueue">The mean number of packets in it, the one in service included.</param>
/// <param name="Pmf">The chances of 0, 1, 2, ... packets. If the list stops short, a note says so.</param>
public sealed record BufferedStage(Quantity Utilization, Quantity Lost, Quantity MeanQueue, IReadOnlyList<Quantity> Pmf)
{
    /// <summary>The chances of 0, 1, 2, ... packets. If the list stops short, a note says so.</summary>
    public IReadOnlyList<Quantity> Pmf
    {
        get;
        init => field = Values.List(value);
    } = Values.List(Pmf);
}

/// <summary>The least buffer that meets a limit on the loss.</summary>
/// <param name="Buffer">
/// Its places. From a simulation, the interval covers the sizes that could not be told apart.
/// </param>
/// <param name="Analysis">The network with that buffer.</param>
public sealed record BufferSize(Quantity Buffer, BufferedAnalysis Analysis) : Result;

/// <summary>The queues' distributions as sums of geometric terms, in floats.</summary>
/// <param name="Terms">
/// By stage, the largest root first. A stage whose terms would be inaccurate has none, and a note says so.
/// </param>
public sealed record GeometricMixture(IReadOnlyList<GeometricTerm> Terms) : Result
{
    /// <summary>By stage, the largest root first.</summary>
    public IReadOnlyList<GeometricTerm> Terms
    {
        get;
        init => field = Values.List(value);
    } = Values.List(Terms);
}

/// <summary>
/// Over a stage's terms, weight * root^(j - 1) sums to p_j for j from 2 to the buffer, and to p_0 + p_1 for j = 1.
/// </summary>
/// <param name="Stage">From 1.</param>
/// <param name="Root">A root of the characteristic equation.</param>
/// <param name="Weight">Its coefficient.</param>
public sealed record GeometricTerm(int Stage, Complex Root, Complex Weight);
