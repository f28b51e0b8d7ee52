using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Multistage.Sampling;
using Multistage.Workloads;
using Lanes = System.Runtime.Intrinsics.Vector512<uint>;

namespace Multistage.Buffered;

/// <summary>
/// Evenly spaced looks at the lengths of a network's queues, and at their total. A length's correlation from one look to
/// the next is 1 less its mean squared change over twice its variance. A drift, and lanes that differ, both raise it.
/// </summary>
internal sealed class LengthWindow
{
    public const int Looks = 8;

    // At this, the window is 5.5 time constants long.
    private const double MostCorrelation = 0.5;

    // Where a length varies less than this, one brief and rare event can sway its correlation, so more is allowed.
    private const double LeastVariance = 1;
    private const double MostRareCorrelation = 0.8;

    private const int Samples = Looks * LaneMath.Count;

    private readonly LaneNetwork network;
    private readonly uint[] capacities;

    // By queue, and last for the total.
    private readonly Sums[] sums;
    private readonly Lanes[] latest;

    private double swing;

    public LengthWindow(LaneNetwork network, QueueSite[] queues)
    {
        capacities = Array.ConvertAll(queues, site =>
            (uint)Math.Min(site.Capacity ?? uint.MaxValue, uint.MaxValue - 1)
        );
        this.network = network;
        sums = new Sums[queues.Length + 1];
        latest = new Lanes[queues.Length + 1];
        Look();
        Array.Clear(sums);
        swing = 0;
    }

    /// <summary>How far the queue that is furthest from both empty and full is from those, on average.</summary>
    public double UsualSwing => swing / Samples;

    public bool HaveForgotten => Array.TrueForAll(sums, one => one.HasForgotten);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Look()
    {
        Lanes total = Lanes.Zero;
        Lanes most = Lanes.Zero;
        for (int queue = 0; queue < sums.Length - 1; queue++)
        {
            Lanes lengths = network.Length(queue);
            Add(queue, lengths);
            total += lengths;
            Lanes fromFull = LaneMath.All(capacities[queue] + 1) - lengths;
            most = Vector512.Max(most, Vector512.Min(lengths, fromFull));
        }

        Add(sums.Length - 1, total);
        swing += Vector512.Sum(most);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(int series, Lanes lengths)
    {
        for (int lane = 0; lane < LaneMath.Count; lane++)
        {
            double length = lengths[lane];
            double change = length - latest[series][lane];
            sums[series].Lengths += length;
            sums[series].Squares += length * length;
            sums[series].SquaredChanges += change * change;
        }

        latest[series] = lengths;
    }

    private record struct Sums(double Lengths, double Squares, double SquaredChanges)
    {
        public readonly bool HasForgotten =>
            Variance <= 0 || Correlation <= (Variance < LeastVariance ? MostRareCorrelation : MostCorrelation);

        private readonly double Variance => (Squares - (Lengths * Lengths / Samples)) / Samples;

        private readonly double Correlation => 1 - (SquaredChanges / Samples / (2 * Variance));
    }
}
