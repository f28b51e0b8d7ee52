using Multistage.Sampling;

namespace Multistage.Queueing;

/// <summary>What is summed for each queue of a wiring.</summary>
internal enum StationSum
{
    Offered,
    Lost,
    ServerTime,
    PacketTime,
}

/// <summary>
/// Where each sum is among a simulation's counters: the network's, then each stage's, then the latencies. A wiring adds
/// what its sources sent and its sinks got, and then each queue's. Shards store this order.
/// </summary>
/// <param name="Stages">Of the network.</param>
/// <param name="Listed">Queue lengths from this up share one counter.</param>
/// <param name="Queues">Those of a wiring; null for the paper's network, whose queues are not listed.</param>
internal readonly record struct PacketCounters(int Stages, int Listed, int? Queues)
{
    public const int Time = 0;
    public const int Delay = 1;
    public const int Waiting = 2;
    public const int Lost = 3;

    private const int OfNetwork = 4;
    private const int OfEnds = 2;
    private const int PerQueue = (int)StationSum.PacketTime + 1;

    private enum OfStage
    {
        Offered,
        Served,
        Waited,
        PacketTime,
        TimeEmpty,
    }

    public LatencyBins Bins { get; } = LatencyBins.Continuous;

    public int Count => Queues is { } queues ? QueueStart(queues) : WiringStart;

    public Range Latencies => Start(Stages)..WiringStart;

    /// <summary>In the paper's network, every packet asks for the first stage.</summary>
    public int Sent => Queues is null ? Offered(0) : WiringStart;

    /// <summary>In the paper's network, the last stage serves just those.</summary>
    public int Delivered => Queues is null ? Served(Stages - 1) : WiringStart + 1;

    // The lengths 0 to Listed come last.
    private int PerStage => (int)OfStage.TimeEmpty + Listed + 1;

    private int WiringStart => Start(Stages) + Bins.Count;

    public int Offered(int stage) => Start(stage) + (int)OfStage.Offered;

    public int Served(int stage) => Start(stage) + (int)OfStage.Served;

    public int Waited(int stage) => Start(stage) + (int)OfStage.Waited;

    public int PacketTime(int stage) => Start(stage) + (int)OfStage.PacketTime;

    public int TimeAt(int stage, int length) => Start(stage) + (int)OfStage.TimeEmpty + Math.Min(length, Listed);

    public int Latency(double time) => Start(Stages) + Bins.Of(time);

    public int OfQueue(int queue, StationSum sum) => QueueStart(queue) + (int)sum;

    public void CountEnds(Span<double> counters, long offered, long delivered)
    {
        if (Queues is not null)
        {
            counters[Sent] += offered;
            counters[Delivered] += delivered;
        }
    }

    public void CountQueue(
        Span<double> counters,
        int queue,
        int offered,
        int lost,
        double serverTime,
        double packetTime
    )
    {
        if (Queues is not null)
        {
            Span<double> own = counters[QueueStart(queue)..];
            own[(int)StationSum.Offered] += offered;
            own[(int)StationSum.Lost] += lost;
            own[(int)StationSum.ServerTime] += serverTime;
            own[(int)StationSum.PacketTime] += packetTime;
        }
    }

    private int Start(int stage) => OfNetwork + (stage * PerStage);

    private int QueueStart(int queue) => WiringStart + OfEnds + (queue * PerQueue);
}
