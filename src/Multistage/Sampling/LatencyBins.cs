using System.Runtime.CompilerServices;

namespace Multistage.Sampling;

/// <summary>
/// The bins in which a simulator counts latencies. Below a knee they are one unit wide. Above it a latency's bin is the
/// top bits of its double, so every doubling has as many bins, and each is narrow beside its own latency. Shards store
/// these bins.
/// </summary>
internal readonly struct LatencyBins
{
    private const int MantissaBits = 52;
    private const int KneeOfCycles = 256;

    private readonly double knee;
    private readonly int droppedBits;

    // Added to a latency's top bits, it gives the bin.
    private readonly long offset;

    // Whether latencies are whole numbers, so that a bin ends one short of the next.
    private readonly bool areWhole;

    private LatencyBins(double knee, int keptBits, bool areWhole, double longest)
    {
        this.knee = knee;
        this.areWhole = areWhole;
        droppedBits = MantissaBits - keptBits;
        offset = (long)knee - (BitConverter.DoubleToInt64Bits(knee) >> droppedBits);
        Count = (int)Unbounded(longest) + 1;
    }

    /// <summary>For times in mean services: 128 bins to a doubling, from 2^-8 to 2^24.</summary>
    public static LatencyBins Continuous =>
        new(knee: 1.0 / 256, keptBits: 7, areWhole: false, Math.BitDecrement(1 << 24));

    public int Count { get; }

    /// <summary>For cycles: exact below 512, and within 0.4% beyond.</summary>
    public static LatencyBins Cycles(uint longest) => new(KneeOfCycles, keptBits: 8, areWhole: true, longest);

    /// <summary>The last bin takes all that are longer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Of(double latency) => (int)Math.Min(Unbounded(latency), Count - 1);

    /// <summary>The same for whole cycles, which mostly are their own bins.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int OfCycles(uint cycles) => cycles < KneeOfCycles ? (int)cycles : Of(cycles);

    /// <summary>
    /// The middle of the percentile's bin, in an interval that holds the whole of the bins at its ends.
    /// </summary>
    public Interval Latency(Percentile percentile)
    {
        double middle = (Start(percentile.Bin) + End(percentile.Bin)) / 2;
        return new(areWhole ? Math.Floor(middle) : middle, Start(percentile.Low), End(percentile.High));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long Unbounded(double latency) =>
        latency < knee ? (long)latency : (BitConverter.DoubleToInt64Bits(latency) >> droppedBits) + offset;

    private double Start(int bin) => bin < knee ? bin : BitConverter.Int64BitsToDouble((bin - offset) << droppedBits);

    private double End(int bin) => Start(bin + 1) - (areWhole ? 1 : 0);
}
