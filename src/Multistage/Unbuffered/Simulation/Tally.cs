using System.Numerics;
using Multistage.Sharding;

namespace Multistage.Unbuffered;

/// <summary>
/// What some cycles showed, as whole numbers, so that tallies add up to the same in any order. The moments are of whole
/// cycles, since the messages of one cycle are not independent. The histograms of the <see cref="Observation"/> follow
/// them.
/// </summary>
internal sealed class Tally(int bins)
{
    /// <summary>
    /// Losses are counted in these parts of a message, because the hybrid estimator's are expected values.
    /// </summary>
    public const double Unit = 1 << 24;

    private const int Moments = 6;

    public Int128[] Sums { get; } = new Int128[Moments + bins];

    public long Cycles => (long)Sums[0];

    public double Offered => (double)Sums[1];

    public double Lost => (double)Sums[2] / Unit;

    public Span<Int128> Bins => Sums.AsSpan(Moments);

    public static Tally Read(UnitReader record, int bins)
    {
        var tally = new Tally(bins);
        for (int i = 0; i < tally.Sums.Length; i++)
        {
            tally.Sums[i] = (Int128)record.Exact().AsFraction!.Value.Numerator;
        }

        return tally;
    }

    public void Write(UnitWriter record) => Array.ForEach(Sums, sum => record.Exact((Fraction)(BigInteger)sum));

    /// <summary>The sample variance, over cycles, of lost - <paramref name="ratio"/> * offered.</summary>
    public double Variance(double ratio)
    {
        double sum = Lost - (ratio * Offered);
        double squares =
            ((double)Sums[5] / Unit / Unit) - (2 * ratio * (double)Sums[4] / Unit) + (ratio * ratio * (double)Sums[3]);
        return Cycles < 2 ? 0 : Math.Max(0, squares - (sum * sum / Cycles)) / (Cycles - 1);
    }

    /// <summary>Counts the first cycles of a batch from their offered and delivered messages.</summary>
    [System.Runtime.CompilerServices.MethodImpl(
        System.Runtime.CompilerServices.MethodImplOptions.AggressiveOptimization
    )]
    public void Count(int cycles, int[] offered, double[] delivered)
    {
        double sent = 0,
            lost = 0,
            sentSquared = 0,
            product = 0,
            lostSquared = 0;
        for (int i = 0; i < cycles; i++)
        {
            double a = offered[i],
                l = Math.Round((a - delivered[i]) * Unit);
            (sent, lost, sentSquared, product, lostSquared) = (
                sent + a,
                lost + l,
                sentSquared + (a * a),
                product + (a * l),
                lostSquared + (l * l)
            );
        }

        ReadOnlySpan<double> moments = [cycles, sent, lost, sentSquared, product, lostSquared];
        for (int i = 0; i < Moments; i++)
        {
            Sums[i] += (Int128)moments[i];
        }
    }

    public Tally Add(Tally other)
    {
        for (int i = 0; i < Sums.Length; i++)
        {
            Sums[i] += other.Sums[i];
        }

        return this;
    }

    public Tally Plus(Tally other) => new Tally(bins).Add(this).Add(other);
}
