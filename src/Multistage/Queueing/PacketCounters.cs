using Multistage.Sampling;

namespace Multistage.Queueing;

/// <summary>
/// Where each sum is among a simulation's counters: the network's, then each stage's, then the latencies. Queue lengths
/// from <paramref name="Listed"/> up share one. Shards store this order.
/// </summary>
internal readonly record struct PacketCounters(int Stages, int Listed)
{
    public const int Time = 0;
    public const int Delay = 1;
    public const int Waiting = 2;
    public const int Lost = 3;

    private const int OfNetwork = 4;

    private enum OfStage
    {
        Offered,
        Served,
        Waited,
        PacketTime,
        TimeEmpty,
    }

    public LatencyBins Bins { get; } = LatencyBins.Continuous;

    public int Count => Start(Stages) + Bins.Count;

    public Range Latencies => Start(Stages)..Count;

    // The lengths 0 to Listed come last.
    private int PerStage => (int)OfStage.TimeEmpty + Listed + 1;

    public int Offered(int stage) => Start(stage) + (int)OfStage.Offered;

    public int Served(int stage) => Start(stage) + (int)OfStage.Served;

    public int Waited(int stage) => Start(stage) + (int)OfStage.Waited;

    public int PacketTime(int stage) => Start(stage) + (int)OfStage.PacketTime;

    public int TimeAt(int stage, int length) => Start(stage) + (int)OfStage.TimeEmpty + Math.Min(length, Listed);

    public int Latency(double time) => Start(Stages) + Bins.Of(time);

    private int Start(int stage) => OfNetwork + (stage * PerStage);
}
