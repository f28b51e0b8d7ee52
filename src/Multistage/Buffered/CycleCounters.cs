using Multistage.Sampling;

namespace Multistage.Buffered;

/// <summary>
/// Where each sum is among a simulation's counters: the network's, then each stage's, then the latencies. Queue lengths
/// from <paramref name="Listed"/> up share one. Shards store this order.
/// </summary>
internal readonly record struct CycleCounters(int Stages, int Listed, LatencyBins Bins)
{
    public const int Cycles = 0;
    public const int Offered = 1;
    public const int Dropped = 2;
    public const int Delay = 3;

    private const int OfNetwork = 4;

    private enum OfStage
    {
        Lost,
        Served,
        Held,
        SeenEmpty,
    }

    public int Count => Start(Stages) + Bins.Count;

    public Range Latencies => Start(Stages)..Count;

    // The lengths 0 to Listed come last.
    private int PerStage => (int)OfStage.SeenEmpty + Listed + 1;

    public int Lost(int stage) => Start(stage) + (int)OfStage.Lost;

    public int Served(int stage) => Start(stage) + (int)OfStage.Served;

    public int Held(int stage) => Start(stage) + (int)OfStage.Held;

    public int SeenAt(int stage, int length) => Start(stage) + (int)OfStage.SeenEmpty + Math.Min(length, Listed);

    /// <summary>Records that a stage's queues ended a cycle with this length so many times.</summary>
    public void CountSeen(Span<double> counters, int stage, int length, double times)
    {
        counters[SeenAt(stage, length)] += times;
        counters[Served(stage)] += length > 0 ? times : 0;
        counters[Held(stage)] += length * times;
    }

    public void CountLost(Span<double> counters, int stage, double packets)
    {
        counters[Lost(stage)] += packets;
        counters[Dropped] += packets;
    }

    private int Start(int stage) => OfNetwork + (stage * PerStage);
}
