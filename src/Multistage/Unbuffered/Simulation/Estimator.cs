using System.Diagnostics;
using Multistage.Sampling;
using Multistage.Sharding;

namespace Multistage.Unbuffered;

/// <summary>
/// Plain sampling of an <see cref="Experiment"/>, and the way from any strata's tallies to results with intervals.
/// </summary>
internal class Estimator(Experiment experiment, SamplingOptions sampling, Watch watched) : ISampler
{
    // With fewer cycles than this, a small running variance may only mean that a rare event has not come up yet.
    private const long FewestCycles = 8 * RandomLanes.Count;

    private readonly Lazy<bool> isCutOff = new(() => !LoneMessage.CanArrive(experiment.Scenario));

    private readonly Multipliers multipliers = new(sampling);

    public long Samples => Strata.Sum(stratum => stratum.Tally.Cycles);

    public virtual long FirstSamples => FewestCycles;

    public virtual double SampleCost => experiment.CycleCost + experiment.Senders.Cost(count: null);

    public Interval Watched =>
        watched switch
        {
            Watch.Pattern pattern => Chance(JointReading, pattern.Loads),
            Watch.Total total => WatchedTotal(total.Name),
            _ => throw new UnreachableException(),
        };

    protected Experiment Experiment => experiment;

    protected Stratum[] Strata { get; init; } = [new(senders: null, weight: 1, new Tally(experiment.Observation.Bins))];

    protected double Offered { get; } = experiment.Scenario.OfferedAsFloat();

    protected double Multiplier => multipliers.For(Samples - 1);

    /// <summary>The chance of the strata that are too unlikely to sample; it widens every interval.</summary>
    protected double Unsampled { get; init; }

    /// <summary>The one stratum of plain sampling has all the cycles.</summary>
    private Tally AllCycles => Strata[0].Tally;

    /// <summary>A joint PMF is the only reading of its observation.</summary>
    private Reading JointReading => experiment.Observation.Readings[0];

    /// <summary>The results of the cycles so far.</summary>
    public Analysis Analysis()
    {
        Totals totals = EstimateTotals();
        SinkLoad[] sinks = [.. experiment.Observation.Readings.Select(SinkLoadOf)];
        return new Analysis(totals.Success.Quantity, totals.Blocking.Quantity, totals.Bandwidth.Quantity, sinks);

        SinkLoad SinkLoadOf(Reading reading, int sink)
        {
            Interval mean = Estimate(reading.MomentsOfValue, most: reading.Values - 1);
            return new SinkLoad(experiment.Scenario.Network.Sinks[sink], mean.Quantity, Pmf(reading));
        }
    }

    /// <summary>By pattern, the chances of the watched channels' loads in the cycles so far.</summary>
    public Quantity[] Joint() => Pmf(JointReading);

    public virtual void Extend(long samples, SolveOptions options)
    {
        long end = sampling.Cycles ?? WholeBatches(samples);
        if (end > Samples)
        {
            AllCycles.Add(experiment.Run(senders: null, Samples, end, options));
        }
    }

    /// <summary>
    /// A unit is a range of every stratum. The ranges rotate, so that strata of a single batch do not all fall to one
    /// shard.
    /// </summary>
    public DividedWork Divide(long samples, int shards, SolveOptions options)
    {
        long[] lengths = Allocate(samples);
        return DividedWork.Of(shards, Work, Read, Accept);

        Slice Read(int shard, UnitReader record) => Slice.Read(record, Strata.Length, experiment.Observation.Bins);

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

        // Ranges start on whole batches, and the last takes what is left.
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
        Tally tally = AllCycles;
        double offered = tally.Offered;
        if (offered == 0)
        {
            // No cycle has offered a message yet, so nothing is known.
            return new Interval(Value: 0, Low: 0, High: 1);
        }

        double blocking = tally.Lost / offered;
        double variance = tally.Variance(blocking) * tally.Cycles / offered / offered;
        double trials = Math.Min(tally.Cycles, offered);
        return Interval.OfBounded(blocking, variance, most: 1, trials, grain: 1 / offered, Multiplier);
    }

    /// <summary>
    /// The variance, over one cycle of a stratum, of the watched pattern; null if a total is watched.
    /// </summary>
    protected double? PatternVariance(Stratum stratum) =>
        watched is Watch.Pattern pattern ? JointReading.MomentsOfChance(stratum.Tally, pattern.Loads).Variance : null;

    /// <summary>The interval of whole * (1 - blocking).</summary>
    private static Interval Delivered(double whole, Interval blocking)
    {
        Interval delivered = blocking.Affine(whole, -whole);
        bool hasLostItsWidth = delivered.Low == delivered.High && blocking.Low < blocking.High;
        if (!hasLostItsWidth)
        {
            return delivered;
        }

        // Blocking below a double's last place must still leave the interval a width.
        return delivered with
        {
            Low = Math.Max(0, Math.BitDecrement(delivered.Low)),
            High = Math.Min(whole, Math.BitIncrement(delivered.High)),
        };
    }

    /// <summary>
    /// Where faults cut every path, no run could give a success of 0 a relative error, and none needs to.
    /// </summary>
    private Interval WatchedTotal(string name)
    {
        Interval total = EstimateTotals().Named(name);
        return isCutOff.Value ? Interval.Certain(total.Value) : total;
    }

    private Totals EstimateTotals()
    {
        Interval blocking = Offered == 0 ? IdleBlocking() : Blocking();
        return new Totals(Success: Delivered(1, blocking), blocking, Bandwidth: Delivered(Offered, blocking));
    }

    private Interval IdleBlocking() =>
        Interval.Certain(Scalars.Convert<Real>(1 - LoneMessage.Success(experiment.Scenario)).Value);

    private Quantity[] Pmf(Reading reading) =>
        [.. Enumerable.Range(0, reading.Values).Select(value => Chance(reading, value).Quantity)];

    private Interval Chance(Reading reading, int value) =>
        Estimate(tally => reading.MomentsOfChance(tally, value), most: 1);

    /// <summary>The weighted mean over the strata of something between 0 and <paramref name="most"/>.</summary>
    private Interval Estimate(Func<Tally, (double Mean, double Variance)> moments, double most)
    {
        double mean = 0;
        double variance = 0;
        double heaviestCycle = 0;
        foreach (Stratum stratum in Strata)
        {
            (double ownMean, double ownVariance) = moments(stratum.Tally);
            double cycleWeight = stratum.Weight / Math.Max(1, stratum.Tally.Cycles);
            mean += stratum.Weight * ownMean;
            variance += stratum.Weight * cycleWeight * ownVariance;

            // A short stratum may not have shown its variance, so each counts as having had one outlier more.
            variance += stratum.Senders > 0 ? cycleWeight * cycleWeight : 0;
            heaviestCycle = Math.Max(heaviestCycle, cycleWeight);
        }

        if (Offered == 0)
        {
            return Interval.Certain(mean);
        }

        // The run is trusted as far as a plain one whose cycles all weigh as much as its heaviest.
        double trials = 1 / heaviestCycle;
        Interval interval = Interval.OfBounded(mean, variance, most, trials, grain: heaviestCycle, Multiplier);
        return interval with { High = Math.Min(most, interval.High + (Unsampled * most)) };
    }

    private sealed record Totals(Interval Success, Interval Blocking, Interval Bandwidth)
    {
        public Interval Named(string name) =>
            name switch
            {
                "success" => Success,
                "blocking" => Blocking,
                "bandwidth" => Bandwidth,
                _ => throw new UnreachableException(),
            };
    }

    /// <summary>What one shard samples.</summary>
    private sealed record Slice(Tally[] ByStratum) : IUnit
    {
        public static Slice Read(UnitReader record, int strata, int bins) =>
            new([.. Enumerable.Range(0, strata).Select(_ => Tally.Read(record, bins))]);

        public void Write(UnitWriter record) => Array.ForEach(ByStratum, tally => tally.Write(record));
    }
}
