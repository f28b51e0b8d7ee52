using System.Numerics;
using System.Runtime.CompilerServices;

namespace Multistage.Buffered;

/// <summary>Where each sum is among a simulation's counters. Queue lengths from <paramref name="Listed"/> up share one.</summary>
internal readonly record struct CycleCounters(int Stages, int Listed, int LatencyBins)
{
    public const int Cycles = 0, Offered = 1, Dropped = 2, Delay = 3;

    // A latency keeps its top nine bits: exact below 512 cycles, and within 0.4% beyond.
    private const int FractionBits = 8;

    public int Count => Lost(Stages) + LatencyBins;

    public Range Latencies => Lost(Stages)..Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int LatencyBin(uint cycles)
    {
        int dropped = BitOperations.Log2(cycles | (1 << FractionBits)) - FractionBits;
        return (dropped << FractionBits) + (int)(cycles >> dropped);
    }

    /// <summary>The least latency in a bin.</summary>
    public static long LatencyEdge(int bin)
    {
        int dropped = Math.Max(0, (bin >> FractionBits) - 1);
        return (long)(bin - (dropped << FractionBits)) << dropped;
    }

    public int Lost(int stage) => Delay + 1 + (stage * (Listed + 4));

    public int Served(int stage) => Lost(stage) + 1;

    public int Held(int stage) => Lost(stage) + 2;

    public int SeenAt(int stage, int length) => Lost(stage) + 3 + Math.Min(length, Listed);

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
}
