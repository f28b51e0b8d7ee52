using Multistage.Sampling;
using Multistage.Sharding;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// Estimates a fault study. A sample is one set of failures, solved in floats where that is cheap and otherwise
/// simulated briefly. A few sets are all taken in turn, which leaves only the simulation's noise; among many they are
/// drawn at random.
/// </summary>
internal sealed class FaultSampler : ISampler
{
    private const int MostSetsInTurn = 4096,
        CyclesPerSample = 4096,
        FewestDraws = 256;

    // A set is solved if that takes fewer operations than this.
    private const double CheapSolution = 2e7;

    // Of the worst sets that were drawn, this many are listed, each measured afresh over this many samples.
    private const int DrawsListed = 10,
        FreshSamples = 8;

    private readonly FaultStudy study;
    private readonly SolveOptions options;
    private readonly List<int[]>? inTurn;
    private readonly bool solves;
    private readonly bool watchesConnected;
    private readonly List<Sample> samples = [];

    public FaultSampler(FaultStudy study, SolveOptions options)
    {
        this.study = study;
        this.options = options;
        watchesConnected = options.Sampling.Watched(FaultModel.Results) == "connected";
        Guard.Whole(options.Sampling.Cycles ?? 2, 2, Limits.FaultSets, "cycles");
        inTurn =
            study.Failures.Count is { } count
            && study.Sets <= MostSetsInTurn
            && !(options.Sampling.Cycles < 2 * study.Sets)
                ? study.AllSets(count)
                : null;
        SampleCost =
            study.FixedCost
            + (CyclesPerSample * new Experiment(study.Intact, Observation.Direct(study.Intact, null)).CycleCost);
        try
        {
            (SampleCost, solves) = inTurn is null
                ? (study.Price(options with { Method = Method.Float }, CheapSolution), true)
                : (SampleCost, false);
        }
        catch (LimitException)
        {
            // Too dear to solve: the sets are simulated.
        }
    }

    public long Samples => samples.Count;

    public long FirstSamples =>
        inTurn is null ? FewestDraws : Math.Max(2, (FewestDraws / 8 / inTurn.Count) + 1) * inTurn.Count;

    public double SampleCost { get; }

    public Interval Watched => watchesConnected ? Connected : Mean(sample => sample.Success);

    private int Groups => inTurn?.Count ?? 1;

    private Interval Connected =>
        inTurn is null ? Mean(sample => sample.IsConnected ? 1 : 0) : Interval.Certain(ConnectedOfAll.ToDouble());

    private Fraction ConnectedOfAll => Fraction.Of(samples.Take(Groups).Count(sample => sample.IsConnected), Groups);

    public Estimation<FaultAnalysis> Start() => new(this, options, Report);

    /// <summary>A unit is a sample.</summary>
    public DividedWork Divide(long length, int shards, SolveOptions within) =>
        DividedWork.Of(
            (int)length,
            within.Units((int)length, Draw),
            (_, record) => Sample.Read(record),
            samples.AddRange
        );

    private FaultAnalysis Report()
    {
        (Interval worst, Fault[] faults) = inTurn is null ? WorstDrawn() : WorstOfAll(inTurn);
        Quantity connected = inTurn is null ? Connected.Quantity : Quantity.Exactly(ConnectedOfAll);
        return new FaultAnalysis(Mean(sample => sample.Success).Quantity, worst.Quantity, connected, faults)
        {
            Notes = inTurn is not null
                ? [$"Every set was taken in turn; a sample is {CyclesPerSample} cycles of one."]
                :
                [
                    $"A sample is one random set, {(solves ? "solved in floats" : $"simulated for {CyclesPerSample} cycles")}. "
                        + "worst_success is the worst that was drawn: a worse set may exist.",
                ],
        };
    }

    public void Extend(long length, SolveOptions within)
    {
        int start = samples.Count,
            end = (int)(options.Sampling.Cycles ?? Math.Max(start + Groups, length / Groups * Groups));
        try
        {
            // The run doubles piece by piece, so that an interruption loses only the last piece.
            for (int first = start; first < end; first = samples.Count)
            {
                int last = (int)Math.Min(end, Math.Max(FirstSamples, 2L * first));
                SolveOptions piece = within.Within(
                    (double)(first - start) / (end - start),
                    (double)(last - start) / (end - start)
                );
                samples.AddRange(piece.Map(last - first, (i, own) => Draw(first + i, own)));
            }
        }
        catch (OperationCanceledException)
        {
            // The earlier pieces stand.
        }
    }

    private static (double Mean, double Variance) Moments(double[] values)
    {
        double mean = values.Aggregate((a, b) => a + b) / values.Length;
        return (mean, values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1) / values.Length);
    }

    private Sample Draw(int number, SolveOptions own)
    {
        int[] set = Set(number);
        return new Sample(Success(set, number, own), study.IsConnected(set));
    }

    // Sets are drawn from streams that no simulation uses.
    private int[] Set(int sample) =>
        inTurn?[sample % inTurn.Count] ?? study.Draw(new RandomStream(options.Sampling.Seed, -2L - sample));

    private double Success(int[] set, long sample, SolveOptions own)
    {
        if (solves)
        {
            return study.Analyze(set, own with { Method = Method.Float }).Success.Value!.Value;
        }

        Scenario scenario = study.Without(set);
        Tally tally = new Experiment(scenario, Observation.Direct(scenario, null)).Run(
            null,
            sample * CyclesPerSample,
            (sample + 1) * CyclesPerSample,
            own with
            {
                Cancellation = default,
            }
        );
        return tally.Offered > 0
            ? 1 - (tally.Lost / tally.Offered)
            : Scalars.Convert<Real>(LoneMessage.Success(scenario)).Value;
    }

    /// <summary>
    /// For each set that is taken in turn, or for all draws together: the mean and that mean's variance.
    /// </summary>
    private (double Mean, double Variance)[] ByGroup(Func<Sample, double> read) =>
        [
            .. samples
                .Index()
                .GroupBy(sample => sample.Index % Groups, sample => read(sample.Item))
                .Select(group => Moments([.. group])),
        ];

    private Interval Mean(Func<Sample, double> read)
    {
        (double Mean, double Variance)[] groups = ByGroup(read);
        double mean = groups.Sum(group => group.Mean) / Groups,
            variance = groups.Sum(group => group.Variance) / Groups / Groups;

        // What may have gone unseen is a whole set if they are drawn, and else a message.
        double grain = inTurn is null ? 1.0 / Samples : OneMessage(Samples);
        return Interval.OfBounded(
            mean,
            variance,
            1,
            Samples,
            grain,
            new Multipliers(options.Sampling).For(Samples - Groups)
        );
    }

    /// <summary>The share of one message among those of so many simulated samples.</summary>
    private double OneMessage(double count) =>
        1 / Math.Max(1, count * CyclesPerSample * Scalars.Convert<Real>(study.Intact.Offered).Value);

    /// <summary>
    /// The sets' intervals are widened to hold all at once, so the least of them holds the true worst.
    /// </summary>
    private (Interval Worst, Fault[] Faults) WorstOfAll(List<int[]> sets)
    {
        (double Mean, double Variance)[] groups = ByGroup(sample => sample.Success);
        double pooled = groups.Sum(group => group.Variance) / Groups;
        double multiplier = new Multipliers(options.Sampling.ForAllOf(Groups)).For(Samples - Groups),
            turns = (double)Samples / Groups;
        Interval[] each = Array.ConvertAll(groups, group =>
            Interval.OfBounded(
                group.Mean,
                Math.Max(pooled, group.Variance),
                1,
                turns * CyclesPerSample,
                OneMessage(turns),
                multiplier
            )
        );
        return (
            new(each.Min(one => one.Value), each.Min(one => one.Low), each.Min(one => one.High)),
            [
                .. sets.Index()
                    .OrderBy(set => each[set.Index].Value)
                    .Take(FaultStudy.Listed)
                    .Select(set => new Fault(
                        study.Names(set.Item),
                        each[set.Index].Quantity,
                        samples[set.Index].IsConnected
                    )),
            ]
        );
    }

    /// <summary>
    /// A simulated set that looks worst may only have been unlucky, so the listed ones are measured again.
    /// </summary>
    private (Interval Worst, Fault[] Faults) WorstDrawn()
    {
        SolveOptions own = options with { Progress = null, Cancellation = default };
        Fault[] faults =
        [
            .. samples
                .Index()
                .OrderBy(sample => sample.Item.Success)
                .DistinctBy(sample => Set(sample.Index), SequenceComparer.Instance)
                .Take(DrawsListed)
                .Select(sample => new Fault(
                    study.Names(Set(sample.Index)),
                    solves ? Quantity.Float(sample.Item.Success) : Afresh(sample.Index),
                    sample.Item.IsConnected
                ))
                .OrderBy(fault => fault.Success.Value),
        ];
        Quantity worst = faults[0].Success;
        return (new(worst.Value!.Value, 0, worst.High ?? worst.Value.Value), faults);

        Quantity Afresh(int sample)
        {
            (double mean, double variance) = Moments([
                .. Enumerable
                    .Range(0, FreshSamples)
                    .Select(i => Success(Set(sample), Samples + ((long)sample * FreshSamples) + i, own)),
            ]);
            double multiplier = new Multipliers(options.Sampling.ForAllOf(DrawsListed)).For(FreshSamples - 1);
            return Interval
                .OfBounded(mean, variance, 1, FreshSamples * CyclesPerSample, OneMessage(FreshSamples), multiplier)
                .Quantity;
        }
    }

    private sealed record Sample(double Success, bool IsConnected) : IUnit
    {
        public static Sample Read(UnitReader record) => new(record.Float(), record.Flag());

        public void Write(UnitWriter record)
        {
            record.Float(Success);
            record.Flag(IsConnected);
        }
    }
}
