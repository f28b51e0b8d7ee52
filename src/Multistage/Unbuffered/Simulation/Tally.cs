using System.Numerics;
using System.Runtime.CompilerServices;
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
    private const double Unit = 1 << 24;

    // Sums over the cycles: of 1, of the messages offered, of the parts lost, and of the products of those two.
    private Int128 cycles;
    private Int128 offered;
    private Int128 lost;
    private Int128 offeredSquared;
    private Int128 offeredTimesLost;
    private Int128 lostSquared;

    public long Cycles => (long)cycles;

    public double Offered => (double)offered;

    public double Lost => (double)lost / Unit;

    /// <summary>By probe and state, the number of cycles.</summary>
    public Int128[] Bins { get; } = new Int128[bins];

    /// <summary>In the order of <see cref="Write"/>.</summary>
    public static Tally Read(UnitReader record, int bins)
    {
        var tally = new Tally(bins)
        {
            cycles = Next(),
            offered = Next(),
            lost = Next(),
            offeredSquared = Next(),
            offeredTimesLost = Next(),
            lostSquared = Next(),
        };
        for (int bin = 0; bin < bins; bin++)
        {
            tally.Bins[bin] = Next();
        }

        return tally;

        Int128 Next() => (Int128)record.Exact().AsFraction!.Value.Numerator;
    }

    /// <summary>Stored shards hold the sums in this order.</summary>
    public void Write(UnitWriter record)
    {
        Int128[] sums = [cycles, offered, lost, offeredSquared, offeredTimesLost, lostSquared, .. Bins];
        foreach (Int128 sum in sums)
        {
            record.Exact((Fraction)(BigInteger)sum);
        }
    }

    /// <summary>The sample variance, over cycles, of lost - <paramref name="ratio"/> * offered.</summary>
    public double Variance(double ratio)
    {
        double sum = Lost - (ratio * Offered);
        double cross = 2 * ratio * (double)offeredTimesLost / Unit;
        double squares = ((double)lostSquared / Unit / Unit) - cross + (ratio * ratio * (double)offeredSquared);
        return Cycles < 2 ? 0 : Math.Max(0, squares - (sum * sum / Cycles)) / (Cycles - 1);
    }

    /// <summary>
    /// The share of the offered messages that are lost, for a mean over many short runs. Lost / offered alone is too
    /// low by about one part in the messages offered, since a busy run loses more and counts no more. With l lost of o
    /// offered in a cycle, this adds the sum of (l - ratio * o) * o over offered squared, and stays within 0 and 1.
    /// </summary>
    public double CorrectedBlocking()
    {
        double ratio = Lost / Offered;
        double excess = ((double)offeredTimesLost / Unit) - (ratio * (double)offeredSquared);
        return ratio + (excess / Offered / Offered);
    }

    /// <summary>Counts the first cycles of a batch from their offered and delivered messages.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Count(int length, int[] offeredByCycle, double[] deliveredByCycle)
    {
        // A batch is summed in doubles, which are quicker than 128 bits.
        double sentSum = 0;
        double lossSum = 0;
        double sentSquares = 0;
        double products = 0;
        double lossSquares = 0;
        for (int cycle = 0; cycle < length; cycle++)
        {
            double sent = offeredByCycle[cycle];
            double loss = Math.Round((sent - deliveredByCycle[cycle]) * Unit);
            sentSum += sent;
            lossSum += loss;
            sentSquares += sent * sent;
            products += sent * loss;
            lossSquares += loss * loss;
        }

        cycles += length;
        offered += (Int128)sentSum;
        lost += (Int128)lossSum;
        offeredSquared += (Int128)sentSquares;
        offeredTimesLost += (Int128)products;
        lostSquared += (Int128)lossSquares;
    }

    /// <summary>Changes this tally, and returns it.</summary>
    public Tally Add(Tally other)
    {
        cycles += other.cycles;
        offered += other.offered;
        lost += other.lost;
        offeredSquared += other.offeredSquared;
        offeredTimesLost += other.offeredTimesLost;
        lostSquared += other.lostSquared;
        for (int bin = 0; bin < Bins.Length; bin++)
        {
            Bins[bin] += other.Bins[bin];
        }

        return this;
    }

    /// <summary>Changes neither.</summary>
    public Tally Plus(Tally other) => new Tally(Bins.Length).Add(this).Add(other);
}
