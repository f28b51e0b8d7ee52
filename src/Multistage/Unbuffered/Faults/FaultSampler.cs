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
    private const int MostSetsInTurn = 4096;

    // The cycles of a sample. They are few where rerouting leaves a cycle that takes more operations than this.
    private const int UsualCycles = 4096;
    private const int FewCycles = 512;
    private const double DearCycle = 1000;

    // The shortest run, if sets are drawn and if they are taken in turn.
    private const int FewestDraws = 256;
    private const int FewestInTurn = 32;

    // A set is solved if that takes fewer operations than this.
    private const double CheapSolution = 2e7;

    // Of the worst sets that were drawn, this many are listed, each measured afresh over this many samples.
    private const int DrawsListed = 10;
    private const int FreshSamples = 8;

    // The dearest of so many sets prices a cycle, where rerouting gives each its own simulator.
    private const int PricedSets = 16;

    private readonly FaultStudy study;
    private readonly SolveOptions options;

    // Every set, if they are taken in turn; null if they are drawn.
    private readonly List<int[]>? inTurn;
    private readonly bool solves;
    private readonly int cyclesPerSample;

    // With nothing offered, a set's success is that of a lone message, which has no noise.
    private readonly bool isIdle;
    private readonly bool watchesConnected;
    private readonly List<Sample> samples = [];

    public FaultSampler(FaultStudy study, SolveOptions options)
    {
        this.study = study;
        this.options = options;
        isIdle = study.Intact.Offered.IsZero;
        watchesConnected = options.Sampling.Watched(FaultModel.Results) == "connected";
        if (options.Sampling.Cycles is { } length)
        {
            Guard.Whole(length, 2, Limits.FaultSets, "cycles");
        }

        bool isTooShortForTwoTurns = options.Sampling.Cycles < 2 * study.Sets;
        if (study.Failures.Count is { } count && study.Sets <= MostSetsInTurn && !isTooShortForTwoTurns)
        {
            inTurn = study.AllSets(count);
        }

        double cycleCost = CycleCost();
        cyclesPerSample = study.Reroutes && cycleCost > DearCycle ? FewCycles : UsualCycles;
        double simulationCost = study.FixedCost + (cyclesPerSample * cycleCost);

        // After rerouting, a set that is drawn may be one that no solver takes.
        double? solutionCost = inTurn is null && !study.Reroutes ? CheapSolutionCost() : null;
        solves = solutionCost is not null;
        SampleCost = solutionCost ?? simulationCost;
    }

    public long Samples => samples.Count;

    /// <summary>Sets in turn take whole turns, and two at least, so that each has a variance.</summary>
    public long FirstSamples => inTurn is null ? FewestDraws : Math.Max(2, (FewestInTurn / Groups) + 1) * Groups;

    public double SampleCost { get; }

    public Interval Watched => watchesConnected ? Connected : MeanSuccess;

    /// <summary>A group is the samples of one set that is taken in turn, or all the draws together.</summary>
    private int Groups => inTurn?.Count ?? 1;

    private Interval MeanSuccess => Mean(sample => sample.Success);

    private Interval Connected =>
        inTurn is null ? Mean(sample => sample.IsConnected ? 1 : 0) : Interval.Certain(ConnectedOfAll.ToDouble());

    private Fraction ConnectedOfAll => Fraction.Of(samples.Take(Groups).Count(sample => sample.IsConnected), Groups);

    public Estimation<FaultAnalysis> Start() => new(this, options, Report);

    /// <summary>A unit is a sample.</summary>
    public DividedWork Divide(long length, int shards, SolveOptions within)
    {
        int count = (int)length;
        return DividedWork.Of(count, within.Units(count, Draw), (_, record) => Sample.Read(record), samples.AddRange);
    }

    public void Extend(long length, SolveOptions within)
    {
        int start = samples.Count;
        long wholeTurns = Math.Max(start + Groups, length / Groups * Groups);
        int end = (int)(options.Sampling.Cycles ?? wholeTurns);
        try
        {
            // The run doubles piece by piece, so that an interruption loses only the last piece.
            for (int first = start; first < end; first = samples.Count)
            {
                int last = (int)Math.Min(end, Math.Max(FirstSamples, 2L * first));
                SolveOptions piece = within.Within(Progress(first), Progress(last));
                samples.AddRange(piece.Map(last - first, (i, own) => Draw(first + i, own)));
            }
        }
        catch (OperationCanceledException)
        {
            // The earlier pieces stand.
        }

        double Progress(int sample) => (double)(sample - start) / (end - start);
    }

    private static Experiment ExperimentOn(Scenario scenario) =>
        new(scenario, Observation.Direct(scenario, channels: null));

    /// <summary>The mean, and that mean's variance.</summary>
    private static (double Mean, double Variance) Moments(double[] values)
    {
        double mean = values.Aggregate((a, b) => a + b) / values.Length;
        double squares = values.Sum(value => (value - mean) * (value - mean));
        return (mean, squares / (values.Length - 1) / values.Length);
    }

    private double CycleCost() =>
        study.Reroutes
            ? Enumerable.Range(0, PricedSets).Max(sample => ExperimentOn(study.Without(Drawn(sample))).CycleCost)
            : ExperimentOn(study.Intact).CycleCost;

    /// <summary>Null if a set is too dear to solve.</summary>
    private double? CheapSolutionCost()
    {
        try
        {
            return study.Price([], options with { Method = Method.Float }, CheapSolution);
        }
        catch (LimitException)
        {
            return null;
        }
    }

    private FaultAnalysis Report() => inTurn is null ? ReportOfDraws() : ReportOfAll(inTurn);

    private Sample Draw(int number, SolveOptions own)
    {
        int[] set = Set(number);
        return new Sample(Success(set, number, own), study.IsConnected(set));
    }

    private int[] Set(int sample) => inTurn?[sample % inTurn.Count] ?? Drawn(sample);

    // Sets are drawn from streams that no simulation uses.
    private int[] Drawn(int sample) => study.Draw(new RandomStream(options.Sampling.Seed, -2L - sample));

    private double Success(int[] set, long sample, SolveOptions own)
    {
        if (solves)
        {
            return study.Analyze(set, own with { Method = Method.Float }).Success.Value!.Value;
        }

        Scenario scenario = study.Without(set);
        long first = sample * cyclesPerSample;
        SolveOptions toTheEnd = own with { Cancellation = default };
        Tally tally = ExperimentOn(scenario).Run(senders: null, first, first + cyclesPerSample, toTheEnd);
        if (tally.Offered == 0)
        {
            return Scalars.Convert<Real>(LoneMessage.Success(scenario)).Value;
        }

        return 1 - tally.CorrectedBlocking();
    }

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
        double mean = groups.Sum(group => group.Mean) / Groups;
        if (isIdle && inTurn is not null)
        {
            return Interval.Certain(mean);
        }

        double variance = groups.Sum(group => group.Variance) / Groups / Groups;

        // What may have gone unseen is a whole set if they are drawn, and else a message.
        double grain = inTurn is null ? 1.0 / Samples : OneMessage(Samples);
        double multiplier = new Multipliers(options.Sampling).For(Samples - Groups);
        return Interval.OfBounded(mean, variance, most: 1, trials: Samples, grain, multiplier);
    }

    /// <summary>The share of one message among those of so many simulated samples.</summary>
    private double OneMessage(double count) => 1 / Math.Max(1, count * cyclesPerSample * study.Intact.OfferedAsFloat());

    /// <summary>The success under one set, from this many simulated samples of it.</summary>
    private Interval OfOneSet(double mean, double variance, double count, double multiplier) =>
        isIdle
            ? Interval.Certain(mean)
            : Interval.OfBounded(mean, variance, most: 1, count * cyclesPerSample, OneMessage(count), multiplier);

    /// <summary>
    /// The sets' intervals are widened to hold all at once, so the least of them holds the true worst.
    /// </summary>
    private FaultAnalysis ReportOfAll(List<int[]> sets)
    {
        (double Mean, double Variance)[] groups = ByGroup(sample => sample.Success);
        double pooled = groups.Sum(group => group.Variance) / Groups;
        double multiplier = new Multipliers(options.Sampling.ForAllOf(Groups)).For(Samples - Groups);
        double turns = (double)Samples / Groups;
        Interval[] each = Array.ConvertAll(groups, group =>
            OfOneSet(group.Mean, Math.Max(pooled, group.Variance), turns, multiplier)
        );
        var worst = new Interval(each.Min(one => one.Value), each.Min(one => one.Low), each.Min(one => one.High));
        IEnumerable<int> listed = Enumerable
            .Range(0, sets.Count)
            .OrderBy(set => each[set].Value)
            .Take(FaultStudy.Listed);
        Fault[] faults = [.. listed.Select(Listed)];
        string how = $"Every set was taken in turn; a sample is {cyclesPerSample} cycles of one.";
        return new FaultAnalysis(MeanSuccess.Quantity, worst.Quantity, Quantity.Exactly(ConnectedOfAll), faults)
        {
            Notes = [isIdle ? Workload.NothingToSimulate : how],
        };

        Fault Listed(int set) => new(study.Names(sets[set]), each[set].Quantity, samples[set].IsConnected);
    }

    /// <summary>
    /// A set that was not drawn may be worse than any that was, so the worst's interval reaches down to 0.
    /// </summary>
    private FaultAnalysis ReportOfDraws()
    {
        IEnumerable<int> listed = Enumerable
            .Range(0, samples.Count)
            .OrderBy(sample => samples[sample].Success)
            .DistinctBy(Set, SequenceComparer.Instance)
            .Take(DrawsListed);
        Fault[] faults = [.. listed.Select(Listed).OrderBy(fault => fault.Success.Value)];
        Quantity least = faults[0].Success;
        var worst = new Interval(least.Value!.Value, Low: 0, least.High ?? least.Value.Value);
        string how = solves ? "solved in floats" : $"simulated for {cyclesPerSample} cycles";
        string note =
            $"A sample is one random set, {how}. worst_success is the worst that was drawn: a worse set may exist.";
        return new FaultAnalysis(MeanSuccess.Quantity, worst.Quantity, Connected.Quantity, faults) { Notes = [note] };

        Fault Listed(int sample)
        {
            Quantity success = solves ? Quantity.Float(samples[sample].Success) : Afresh(sample).Quantity;
            return new Fault(study.Names(Set(sample)), success, samples[sample].IsConnected);
        }
    }

    /// <summary>
    /// A simulated set that looks worst may only have been unlucky, so it is measured again, on cycles past the run's.
    /// </summary>
    private Interval Afresh(int sample)
    {
        SolveOptions own = options with { Progress = null, Cancellation = default };
        int[] set = Set(sample);
        long first = Samples + ((long)sample * FreshSamples);
        double[] successes = [.. Enumerable.Range(0, FreshSamples).Select(i => Success(set, first + i, own))];
        (double mean, double variance) = Moments(successes);
        double multiplier = new Multipliers(options.Sampling.ForAllOf(DrawsListed)).For(FreshSamples - 1);
        return OfOneSet(mean, variance, FreshSamples, multiplier);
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
