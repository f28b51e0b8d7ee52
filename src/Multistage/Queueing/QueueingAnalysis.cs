namespace Multistage.Queueing;

/// <summary>How a <see cref="QueueingNetwork"/> performs in its steady state.</summary>
/// <param name="Delay">The mean time from source to sink of a packet that arrives.</param>
/// <param name="Waiting">The part of that time spent behind other packets.</param>
/// <param name="Throughput">Packets delivered in unit time, over all outputs.</param>
/// <param name="Loss">The share of offered packets that find a queue full.</param>
/// <param name="Stages">One queue of each stage.</param>
public sealed record QueueingAnalysis(
    Quantity Delay,
    Quantity Waiting,
    Quantity Throughput,
    Quantity Loss,
    IReadOnlyList<QueueingStage> Stages
) : Result
{
    /// <summary>One queue of each stage.</summary>
    public IReadOnlyList<QueueingStage> Stages
    {
        get;
        init => field = Values.List(value);
    } = Values.List(Stages);

    /// <summary>
    /// From a simulation, the delays that 50, 95 and 99 percent of packets stay within, by percent; else empty.
    /// </summary>
    public IReadOnlyDictionary<int, Quantity> LatencyPercentiles
    {
        get;
        internal init => field = Values.Dictionary(value);
    } = Values.NoEntries<int, Quantity>();

    /// <summary>
    /// What the whole network carries, by the name that it has in every model: the <see cref="Throughput"/>.
    /// </summary>
    public Quantity Bandwidth => Throughput;

    /// <summary>From <see cref="QueueingModel.AnalyzeQueueing"/>, every queue, stage by stage; else empty.</summary>
    public IReadOnlyList<StationUse> Queues
    {
        get;
        internal init => field = Values.List(value);
    } = Values.NoItems<StationUse>();
}

/// <summary>The least buffer that meets a limit on the loss.</summary>
/// <param name="Buffer">
/// Its places. From a simulation, the interval covers the sizes that could not be told apart.
/// </param>
/// <param name="Analysis">The network with that buffer.</param>
public sealed record QueueingSize(Quantity Buffer, QueueingAnalysis Analysis) : Result;

/// <summary>One queue of a network, with a server for each of its working channels.</summary>
/// <param name="Name">
/// Its channel, as <c>from:to</c>; <c>from:to+other</c> if it sends to several nodes. In a folded network, more than
/// three nodes are <c>first+...+last</c>.
/// </param>
/// <param name="Stage">That of its direction, from 1.</param>
/// <param name="ArrivalRate">The packets offered to it in unit time.</param>
/// <param name="Utilization">The share of its servers that hold a packet.</param>
/// <param name="Lost">The packets that it turns away in unit time.</param>
/// <param name="MeanQueue">The mean number of packets in it, those in service included.</param>
public sealed record StationUse(
    string Name,
    int Stage,
    Quantity ArrivalRate,
    Quantity Utilization,
    Quantity Lost,
    Quantity MeanQueue
);

/// <summary>One queue of a stage.</summary>
/// <param name="ArrivalRate">The packets offered to it in unit time.</param>
/// <param name="DepartureRate">The packets that it hands on in unit time.</param>
/// <param name="Waiting">The mean wait of a packet that it accepts, without the service.</param>
/// <param name="MeanQueue">The mean number of packets in it, the one in service included.</param>
/// <param name="Pmf">
/// The chances of 0, 1, 2, ... packets: the first 32 if the buffer is unlimited, and none if it is a symbol.
/// </param>
public sealed record QueueingStage(
    Quantity ArrivalRate,
    Quantity DepartureRate,
    Quantity Waiting,
    Quantity MeanQueue,
    IReadOnlyList<Quantity> Pmf
)
{
    /// <summary>The chances of 0, 1, 2, ... packets, as far as they are listed.</summary>
    public IReadOnlyList<Quantity> Pmf
    {
        get;
        init => field = Values.List(value);
    } = Values.List(Pmf);
}
