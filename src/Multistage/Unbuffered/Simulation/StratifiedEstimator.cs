using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// Samples each number of senders apart and weighs the strata by their exact chances. No cycle is spent on an empty
/// network, so a small blocking probability gets a small relative error. Cycles go where they reduce the variance most
/// (Neyman's allocation).
/// </summary>
internal sealed class StratifiedEstimator : Estimator
{
    // A stratum is left out if its weight is below this share of the heaviest that can lose a message.
    private const double Negligible = 1e-9;

    // Null where runs cannot share their samples.
    private readonly StratumLadder? ladder;
    private readonly bool fixedLength;

    // Up to this many senders lose no message.
    private readonly int harmless;

    // The most messages that the strata left out can lose in an average cycle.
    private readonly double unsampledMessages;

    public StratifiedEstimator(Experiment experiment, SamplingOptions sampling, Watch watched)
        : base(experiment, sampling, watched)
    {
        double[] weights = experiment.Senders.Counts();
        harmless = MostSendersWithoutLoss(experiment.Scenario);
        double floor = NegligibleWeight(weights, harmless);
        List<Stratum> strata = [];
        for (int senders = 0; senders < weights.Length; senders++)
        {
            double weight = weights[senders];
            if (weight > floor)
            {
                strata.Add(new Stratum(senders, weight, new Tally(experiment.Observation.Bins)));
            }
            else
            {
                Unsampled += weight;
                unsampledMessages += senders > harmless ? senders * weight : 0;
            }
        }

        Strata = [.. strata];
        double counters = (double)Strata.Length * experiment.Observation.Bins;
        Limits.Require(counters, Limits.HybridEntries * 4.0, "counters in a stratified run");
        fixedLength = sampling.Cycles is not null;
        if (sampling.Cycles < 2 * Strata.Length)
        {
            throw new InputException(
                "cycles",
                $"must be at least {2 * Strata.Length} here, two for each number of senders"
            );
        }

        if (experiment.Senders.AreAlike && !fixedLength)
        {
            ladder = StratumLadder.Of(experiment.Scenario, experiment.Observation, sampling.Seed);
        }
    }

    public override long FirstSamples => Math.Max(base.FirstSamples, 2L * Strata.Length * RandomLanes.Count);

    public override double SampleCost => Experiment.CycleCost + Experiment.Senders.Cost(Offered);

    public override void Extend(long samples, SolveOptions options)
    {
        long[] lengths = Allocate(samples);

        // Short strata run side by side; long ones each use all the threads.
        bool sideBySide = lengths.Max() < samples / 4;
        SolveOptions across = options with { Threads = sideBySide ? options.Threads : 1, Cancellation = default };
        SolveOptions within = options with { Threads = sideBySide ? 1 : options.Threads, Progress = null };
        Action<double>? advance = options.Meter(lengths.Sum());
        across.ForEach(Strata.Length, i =>
        {
            Lengthen(Strata[i], lengths[i], within);
            advance?.Invoke(lengths[i]);
        });
    }

    protected override long[] Allocate(long samples)
    {
        double[] needs = Array.ConvertAll(Strata, stratum => stratum.Weight * Deviation(stratum));
        double total = Math.Max(double.Epsilon, needs.Aggregate((a, b) => a + b));

        // A run of fixed length has no second round to correct the first, so up to half of it is spread evenly.
        long least = fixedLength ? Math.Clamp(samples / 2 / needs.Length, 2, RandomLanes.Count) : 0;
        long byNeed = samples - (least * needs.Length);
        long[] lengths = Array.ConvertAll(needs, need => least + (long)(byNeed * need / total));
        if (fixedLength)
        {
            int neediest = Array.IndexOf(needs, needs.Max());
            lengths[neediest] += samples - lengths.Sum();
        }

        return lengths;
    }

    /// <summary>
    /// Each stratum counts as having shown one loss more than it did, so one that has shown none still has a variance.
    /// </summary>
    protected override Interval Blocking()
    {
        double blocking = 0;
        double variance = 0;

        // The most that one lost message, and one cycle that loses all its messages, can add to the blocking.
        double heaviestMessage = 0;
        double heaviestCycle = 0;
        foreach (Stratum stratum in Strata.Where(stratum => stratum.Senders > harmless))
        {
            Tally tally = stratum.Tally;
            double messageWeight = stratum.Weight / tally.Cycles / Offered;
            blocking += messageWeight * tally.Lost;
            variance += messageWeight * messageWeight * ((tally.Variance(ratio: 0) * tally.Cycles) + 1);
            heaviestMessage = Math.Max(heaviestMessage, messageWeight);
            heaviestCycle = Math.Max(heaviestCycle, messageWeight * stratum.Senders!.Value);
        }

        bool canLose = heaviestCycle != 0;
        double trials = 1 / heaviestCycle;
        Interval interval = canLose
            ? Interval.OfBounded(blocking, variance, most: 1, trials, grain: heaviestMessage, Multiplier)
            : Interval.Certain(0);
        return interval with { High = Math.Min(1, interval.High + (unsampledMessages / Offered)) };
    }

    /// <summary>No direction or sink overflows with this many messages in the network.</summary>
    private static int MostSendersWithoutLoss(Scenario scenario)
    {
        Network network = scenario.Network;
        return Enumerable.Range(0, network.Names.Length).SelectMany(Bottlenecks).Append(network.SourceCount).Min();

        // The room in each of a node's ways out that has less than the node can hold.
        IEnumerable<int> Bottlenecks(int node)
        {
            int mostMessages = Math.Max(1, network.Inputs[node].Length);
            IEnumerable<int> rooms =
                node >= network.FirstSink
                    ? [scenario.SinkCapacity]
                    : scenario
                        .BundlesOf(node)
                        .Where((_, direction) => network.SinksOf(node, direction).Length > 0)
                        .Select(channels => channels.Length);
            return rooms.Where(room => room < mostMessages);
        }
    }

    private static double NegligibleWeight(double[] weights, int harmless)
    {
        bool canLose = harmless + 1 < weights.Length;
        double heaviest = canLose ? weights.Skip(harmless + 1).Max() : weights[^1];
        double floor = Negligible * heaviest;
        if (canLose && floor < Real.Smallest)
        {
            throw new FixedLimitException(
                $"a loss needs {harmless + 1} messages at once, whose chance at this load is too small for floats"
            );
        }

        return floor;
    }

    /// <summary>
    /// The standard deviation, over one cycle, of the watched pattern or else of the losses. Before any cycle it is
    /// guessed as the number of senders, as if the variance grew with their pairs.
    /// </summary>
    private double Deviation(Stratum stratum)
    {
        int senders = stratum.Senders!.Value;
        double? patternVariance = PatternVariance(stratum);

        // A pattern varies with any sender, and the losses only with enough.
        bool canVary = patternVariance is null ? senders > harmless : senders > 0;
        if (stratum.Tally.Cycles == 0)
        {
            return fixedLength && !canVary ? 0 : senders;
        }

        double variance = patternVariance ?? stratum.Tally.Variance(ratio: 0);
        return canVary ? Math.Sqrt(variance + (1.0 / stratum.Tally.Cycles)) : 0;
    }

    /// <summary>
    /// To this length in a run of fixed length; else to the first rung of the ladder that is no shorter.
    /// </summary>
    private void Lengthen(Stratum stratum, long length, SolveOptions options)
    {
        // Every stratum needs some cycles before there is any estimate, even after a cancellation.
        long first = fixedLength ? Math.Min(length, RandomLanes.Count) : RandomLanes.Count;
        Climb(stratum, first, options with { Cancellation = default });
        while (stratum.Tally.Cycles < length && !options.Cancellation.IsCancellationRequested)
        {
            long next = fixedLength ? length : WholeBatches(stratum.Tally.Cycles * StratumLadder.Ratio);
            Climb(stratum, next, options);
        }
    }

    private void Climb(Stratum stratum, long length, SolveOptions options)
    {
        int senders = stratum.Senders!.Value;
        long from = stratum.Tally.Cycles;
        if (from >= length)
        {
            return;
        }

        stratum.Tally = ladder?.Find(senders, length)
            ?? stratum.Tally.Plus(Experiment.Run(senders, from, length, options));

        // A cancelled run stops short of the rung.
        if (stratum.Tally.Cycles == length)
        {
            ladder?.Keep(senders, stratum.Tally);
        }
    }
}
