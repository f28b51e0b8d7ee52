using Multistage.Sampling;
using Multistage.Sharding;

namespace Multistage.Unbuffered;

/// <summary>
/// Cycles with one number of senders, and the chance of that number. Plain sampling has one stratum, of all cycles.
/// </summary>
internal sealed class Stratum(int? senders, double weight, Tally tally)
{
    public int? Senders => senders;

    public double Weight => weight;

    public Tally Tally { get; set; } = tally;
}

/// <summary>
/// Plain sampling of an <see cref="Experiment"/>, and the way from any strata's tallies to results with intervals.
/// </summary>
internal class Estimator(Experiment experiment, SamplingOptions sampling, int watched) : ISampler
{
    // With fewer cycles than this, a small running variance may only mean that a rare event has not come up yet.
    private const long FewestCycles = 8 * RandomLanes.Count;

    private readonly Lazy<bool> isCutOff = new(() => !LoneMessage.CanArrive(experiment.Scenario));

    private readonly Multipliers multipliers = new(sampling);

    public long Samples => Strata.Sum(stratum => stratum.Tally.Cycles);

    public virtual long FirstSamples => FewestCycles;

    public virtual double SampleCost => experiment.CycleCost + experiment.Senders.Cost(null);

    /// <summary>Success, blocking or bandwidth; for a joint PMF, the probability of one pattern.</summary>
    /// <remarks>
    /// Where faults cut every path, no run could give a success of 0 a relative error, and none needs to.
    /// </remarks>
    public Interval Watched =>
        experiment.Observation.Channels is not null ? Chance(experiment.Observation.Readings[0], watched)
        : isCutOff.Value ? Interval.Certain(Totals()[watched].Value)
        : Totals()[watched];

    protected Experiment Experiment => experiment;

    protected Stratum[] Strata { get; init; } = [new(null, 1, new Tally(experiment.Observation.Bins))];

    protected double Offered { get; } = Scalars.Convert<Real>(experiment.Scenario.Offered).Value;

    protected double Multiplier => multipliers.For(Samples - 1);

    /// <summary>The chance of the strata that are too unlikely to sample; it widens every interval.</summary>
    protected double Unsampled { get; init; }

    /// <summary>The results of the cycles so far.</summary>
    public Analysis Analysis()
    {
        Interval[] totals = Totals();
        SinkLoad[] sinks =
        [
            .. experiment.Observation.Readings.Select(
                (reading, sink) =>
                    new SinkLoad(
                        experiment.Scenario.Network.Sinks[sink],
                        Estimate(reading, n => n, reading.Values - 1).Quantity,
                        [.. Enumerable.Range(0, reading.Values).Select(n => Chance(reading, n).Quantity)]
                    )
            ),
        ];
        return new Analysis(totals[0].Quantity, totals[1].Quantity, totals[2].Quantity, sinks);
    }

    /// <summary>By pattern, the chances of the watched channels' loads in the cycles so far.</summary>
    public Quantity[] Joint()
    {
        Reading joint = experiment.Observation.Readings[0];
        return [.. Enumerable.Range(0, joint.Values).Select(pattern => Chance(joint, pattern).Quantity)];
    }

    public virtual void Extend(long samples, SolveOptions options)
    {
        long end = sampling.Cycles ?? WholeBatches(samples);
        if (end > Samples)
        {
            Strata[0].Tally.Add(experiment.Run(null, Samples, end, options));
        }
    }

    /// <summary>
    /// A unit is a range of every stratum. The ranges rotate, so that strata of a single batch do not all fall to one
    /// shard.
    /// </summary>
    public DividedWork Divide(long samples, int shards, SolveOptions options)
    {
        long[] lengths = Allocate(samples);
        return DividedWork.Of(
            shards,
            Work,
            (_, record) => Slice.Read(record, Strata.Length, experiment.Observation.Bins),
            Accept
        );

        Slice Work(int shard) => new([.. Strata.Select((_, stratum) => Sample(stratum, (shard + stratum) % shards))]);

        Tally Sample(int stratum, int range)
        {
            long first = Edge(lengths[stratum], range);
            long end = Edge(lengths[stratum], range + 1);
            SolveOptions own = options.Within((double)stratum / Strata.Length, (stratum + 1.0) / Strata.Length);
            return first < end
                ? experiment.Run(Strata[stratum].Senders, first, end, own)
                : new(experiment.Observation.Bins);
        }

        long Edge(long length, int range) =>
            range == shards ? length : Math.Min(length, WholeBatches(length / shards * range));

        void Accept(Slice[] slices)
        {
            foreach ((Stratum stratum, Tally tally) in slices.SelectMany(slice => Strata.Zip(slice.ByStratum)))
            {
                stratum.Tally.Add(tally);
            }
        }
    }

    protected static long WholeBatches(double cycles) =>
        (long)Math.Ceiling(cycles / RandomLanes.Count) * RandomLanes.Count;

    /// <summary>By stratum, its part of a run of this length.</summary>
    protected virtual long[] Allocate(long samples) => [samples];

    /// <summary>Lost over offered, with the variance of a ratio: that of lost - blocking * offered.</summary>
    protected virtual Interval Blocking()
    {
        Tally tally = Strata[0].Tally;
        double offered = Math.Max(1, tally.Offered),
            blocking = tally.Lost / offered;
        double variance = tally.Variance(blocking) * tally.Cycles / offered / offered;
        return tally.Offered == 0
            ? new Interval(0, 0, 1)
            : Interval.OfBounded(blocking, variance, 1, Math.Min(tally.Cycles, offered), 1 / offered, Multiplier);
    }

    /// <summary>
    /// The variance, over one cycle of a stratum, of what the error is about; null if that is the losses.
    /// </summary>
    protected double? WatchedVariance(Stratum stratum) =>
        experiment.Observation.Channels is null
            ? null
            : Moments(stratum.Tally, experiment.Observation.Readings[0], watched, null).Variance;

    /// <summary>
    /// The mean and sample variance of a score, or without one of the indicator of <paramref name="value"/>.
    /// </summary>
    private static (double Mean, double Variance) Moments(
        Tally tally,
        Reading reading,
        int value,
        Func<int, double>? score
    )
    {
        double sum = 0,
            squares = 0,
            cycles = Math.Max(1, tally.Cycles);
        (int first, int end) =
            reading.Chances is null && score is null ? (value, value + 1) : (0, reading.Probe.States);
        for (int state = first; state < end; state++)
        {
            double count = (double)tally.Bins[reading.Probe.FirstBin + state];
            double given =
                count == 0 ? 0
                : score is not null ? reading.Given(state, score)
                : reading.Chances?[(state * reading.Values) + value] ?? 1;
            (sum, squares) = (sum + (count * given), squares + (count * given * given));
        }

        return (sum / cycles, Math.Max(0, squares - (sum * sum / cycles)) / Math.Max(1, cycles - 1));
    }

    private Interval[] Totals()
    {
        Interval blocking =
            Offered == 0
                ? Interval.Certain(Scalars.Convert<Real>(1 - LoneMessage.Success(experiment.Scenario)).Value)
                : Blocking();
        return [Rest(1), blocking, Rest(Offered)];

        // Blocking below a double's last place must still leave the interval a width.
        Interval Rest(double whole) =>
            blocking.Affine(whole, -whole) is var rest && rest.Low == rest.High && blocking.Low < blocking.High
                ? rest with
                {
                    Low = Math.Max(0, Math.BitDecrement(rest.Low)),
                    High = Math.Min(whole, Math.BitIncrement(rest.High)),
                }
                : rest;
    }

    private Interval Chance(Reading reading, int value) => Estimate(reading, null, 1, value);

    private Interval Estimate(Reading reading, Func<int, double>? score, double most, int value = 0)
    {
        double mean = 0,
            variance = 0,
            coarsest = 0;
        foreach (Stratum stratum in Strata)
        {
            (double own, double spread) = Moments(stratum.Tally, reading, value, score);
            double share = stratum.Weight / Math.Max(1, stratum.Tally.Cycles);
            (mean, variance) = (mean + (stratum.Weight * own), variance + (stratum.Weight * share * spread));

            // A short stratum may not have shown its variance, so each counts as having had one outlier more.
            variance += stratum.Senders > 0 ? share * share : 0;
            coarsest = Math.Max(coarsest, share);
        }

        if (Offered == 0)
        {
            return Interval.Certain(mean);
        }

        Interval interval = Interval.OfBounded(mean, variance, most, 1 / coarsest, coarsest, Multiplier);
        return interval with { High = Math.Min(most, interval.High + (Unsampled * most)) };
    }

    /// <summary>What one shard samples.</summary>
    private sealed record Slice(Tally[] ByStratum) : IUnit
    {
        public static Slice Read(UnitReader record, int strata, int bins) =>
            new([.. Enumerable.Range(0, strata).Select(_ => Tally.Read(record, bins))]);

        public void Write(UnitWriter record) => Array.ForEach(ByStratum, tally => tally.Write(record));
    }
}
