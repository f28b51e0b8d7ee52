using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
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

    // A stratum's length moves up a fixed ladder of this ratio. Runs at other loads climb the same ladder, and so find
    // its rungs sampled.
    private const double Rung = 1.25;

    private const long MostBinsShared = 5_000_000;

    private static readonly ConditionalWeakTable<Network, Ladder> Ladders = [];

    private readonly Ladder? ladder;
    private readonly bool fixedLength;
    private readonly int harmless;
    private readonly double unsampledMessages;

    public StratifiedEstimator(Experiment experiment, SamplingOptions sampling, int watched)
        : base(experiment, sampling, watched)
    {
        Scenario scenario = experiment.Scenario;
        double[] weights = experiment.Senders.Counts();
        harmless = MostSendersWithoutLoss(scenario);
        double floor = Negligible * weights.Skip(Math.Min(harmless + 1, weights.Length - 1)).Max();
        if (floor < Real.Smallest && harmless + 1 < weights.Length)
        {
            throw new FixedLimitException(
                $"a loss needs {harmless + 1} messages at once, whose chance at this load is too small for floats"
            );
        }

        Strata =
        [
            .. weights
                .Index()
                .Where(n => n.Item > floor)
                .Select(n => new Stratum(n.Index, n.Item, new Tally(experiment.Observation.Bins))),
        ];
        Limits.Require(
            (double)Strata.Length * experiment.Observation.Bins,
            Limits.HybridEntries * 4.0,
            "counters in a stratified run"
        );
        Unsampled = weights.Where(weight => weight <= floor).Aggregate(0.0, (sum, weight) => sum + weight);
        unsampledMessages = weights
            .Index()
            .Where(n => n.Item <= floor && n.Index > harmless)
            .Aggregate(0.0, (sum, n) => sum + (n.Index * n.Item));
        fixedLength = sampling.Cycles is not null;
        if (sampling.Cycles < 2 * Strata.Length)
        {
            throw new InputException(
                "cycles",
                $"must be at least {2 * Strata.Length} here, two for each number of senders"
            );
        }

        ladder = experiment.Senders.AreAlike ? SharedLadder(scenario, experiment.Observation, sampling.Seed) : null;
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
            // Every stratum needs some cycles before there is any estimate, even after a cancellation.
            long first = fixedLength ? Math.Min(lengths[i], RandomLanes.Count) : RandomLanes.Count;
            Climb(Strata[i], first, within with { Cancellation = default });
            while (
                Strata[i].Tally.Cycles is var length
                && length < lengths[i]
                && !options.Cancellation.IsCancellationRequested
            )
            {
                Climb(Strata[i], fixedLength ? lengths[i] : WholeBatches(length * Rung), within);
            }

            advance?.Invoke(lengths[i]);
        });
    }

    protected override long[] Allocate(long samples)
    {
        double[] needs = Array.ConvertAll(Strata, stratum => stratum.Weight * Deviation(stratum));
        double total = Math.Max(double.Epsilon, needs.Aggregate((a, b) => a + b));

        // A run of fixed length has no second round to correct the first, so up to half of it is spread evenly.
        long least = fixedLength ? Math.Clamp(samples / 2 / needs.Length, 2, RandomLanes.Count) : 0;
        long[] lengths = Array.ConvertAll(needs, need =>
            least + (long)((samples - (least * needs.Length)) * need / total)
        );
        if (fixedLength)
        {
            lengths[Array.IndexOf(needs, needs.Max())] += samples - lengths.Sum();
        }

        return lengths;
    }

    /// <summary>
    /// Each stratum counts as having shown one loss more than it did, so one that has shown none still has a variance.
    /// </summary>
    protected override Interval Blocking()
    {
        double lost = 0,
            variance = 0,
            coarsest = 0,
            grain = 0;
        foreach (Stratum stratum in Strata.Where(stratum => stratum.Senders > harmless))
        {
            double share = stratum.Weight / stratum.Tally.Cycles / Offered;
            (lost, variance) = (
                lost + (share * stratum.Tally.Lost),
                variance + (share * share * ((stratum.Tally.Variance(0) * stratum.Tally.Cycles) + 1))
            );
            coarsest = Math.Max(coarsest, share * stratum.Senders!.Value);
            grain = Math.Max(grain, share);
        }

        Interval interval =
            coarsest == 0
                ? Interval.Certain(0)
                : Interval.OfBounded(lost, variance, 1, 1 / coarsest, grain, Multiplier);
        return interval with { High = Math.Min(1, interval.High + (unsampledMessages / Offered)) };
    }

    /// <summary>No direction or sink overflows with this many messages in the network.</summary>
    private static int MostSendersWithoutLoss(Scenario scenario)
    {
        Network network = scenario.Network;
        return Enumerable
            .Range(0, network.Names.Length)
            .SelectMany(node =>
                (
                    node >= network.FirstSink
                        ? [scenario.SinkCapacity]
                        : network.Directions[node].Select((_, d) => scenario.WorkingChannels(node, d).Length)
                ).Where(room => room < Math.Max(1, network.Inputs[node].Length))
            )
            .Append(network.SourceCount)
            .Min();
    }

    private static Ladder SharedLadder(Scenario scenario, Observation observation, long seed)
    {
        object?[] key =
        [
            seed,
            scenario.SinkCapacity,
            .. observation.Channels ?? [],
            .. scenario.Weights,
            .. scenario.Working,
            .. scenario.Loads.Select(load => load.IsZero),
            .. scenario.OwnDestinations?.SelectMany(own => own) ?? [],
        ];
        lock (Ladders)
        {
            if (!Ladders.TryGetValue(scenario.Network, out Ladder? known) || !known.Key.SequenceEqual(key))
            {
                Ladders.AddOrUpdate(scenario.Network, known = new Ladder(key, new()));
            }

            return known;
        }
    }

    /// <summary>As seen so far, or before any cycle as if losses grew with the pairs of senders.</summary>
    private double Deviation(Stratum stratum)
    {
        double? pattern = WatchedVariance(stratum);
        return stratum.Tally.Cycles == 0
                ? (fixedLength && pattern is null && stratum.Senders <= harmless ? 0 : stratum.Senders!.Value)
            : stratum.Senders <= (pattern is null ? harmless : 0) ? 0
            : Math.Sqrt((pattern ?? stratum.Tally.Variance(0)) + (1.0 / stratum.Tally.Cycles));
    }

    private void Climb(Stratum stratum, long length, SolveOptions options)
    {
        (int senders, long from) = (stratum.Senders!.Value, stratum.Tally.Cycles);
        if (from >= length)
        {
            return;
        }

        stratum.Tally =
            !fixedLength && ladder?.Rungs.GetValueOrDefault((senders, length)) is { } known
                ? known
                : stratum.Tally.Plus(Experiment.Run(senders, from, length, options));
        if (
            !fixedLength
            && stratum.Tally.Cycles == length
            && (long?)ladder?.Rungs.Count * Experiment.Observation.Bins < MostBinsShared
        )
        {
            ladder!.Rungs[(senders, length)] = stratum.Tally;
        }
    }

    /// <summary>
    /// The tallies of the first cycles of each stratum, for everything about a scenario but its load.
    /// </summary>
    private sealed record Ladder(object?[] Key, ConcurrentDictionary<(int Senders, long Length), Tally> Rungs);
}
