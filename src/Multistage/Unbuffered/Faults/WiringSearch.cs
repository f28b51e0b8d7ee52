using Multistage.Networks;
using Multistage.Sampling;

namespace Multistage.Unbuffered;

/// <summary>Wirings from best to worst.</summary>
/// <param name="Ranking">By falling mean success. Candidates that were dropped early come last, with the estimates that they had
/// then.</param>
/// <param name="Best">The first of them.</param>
public sealed record WiringRanking(IReadOnlyList<RankedWiring> Ranking, Network Best) : Result;

/// <summary>One wiring under failures.</summary>
/// <param name="Name">The family and seed that make it, or "improved".</param>
/// <param name="MeanSuccess">As in <see cref="FaultAnalysis"/>.</param>
/// <param name="WorstSuccess">As in <see cref="FaultAnalysis"/>.</param>
/// <param name="Connected">As in <see cref="FaultAnalysis"/>.</param>
public sealed record RankedWiring(string Name, Quantity MeanSuccess, Quantity WorstSuccess, Quantity Connected);

/// <summary>
/// Scores seeded wirings one at a time, keeping only their scores. Estimated ones race: each round drops the clear losers.
/// </summary>
internal sealed class WiringSearch(FamilySpec family, Failures failures, Conditions conditions, SolveOptions options)
{
    // The automatic method gives one candidate this share of the budget, however many there are.
    private const double CandidateShare = 0.02;

    private const int RoundGrowth = 4;

    private readonly List<string> notes = [];
    private Method method;

    // The candidates' intervals hold all at once, so that the winner's does.
    private SamplingOptions sampling = options.Sampling;

    // The length of an estimate, and the operations of one score.
    private long? samples;
    private double cost;

    public WiringRanking Run(int candidates, bool improve)
    {
        Guard.Whole(candidates, 1, Limits.SweepRuns, "candidates");
        if (candidates > 1 && !family.HasSeed)
        {
            throw new InputException("candidates", $"must be 1 for {family.Name}, which has one wiring; the family with many is random");
        }

        ChooseMethod();
        sampling = options.Sampling.ForAllOf(candidates);
        RankedWiring[] scores = Score([.. Enumerable.Range(0, candidates)], round: 0);
        List<int> leaders = [.. Enumerable.Range(0, candidates)], dropped = [];
        for (double round = 1, spent = 0; ; round++)
        {
            leaders = [.. leaders.OrderByDescending(i => scores[i].MeanSuccess.ToExpr().AsFraction)];
            Quantity best = scores[leaders[0]].MeanSuccess;
            dropped.InsertRange(0, leaders.Where(i => IsBelow(scores[i].MeanSuccess, best)));
            leaders.RemoveAll(i => IsBelow(scores[i].MeanSuccess, best));
            bool precise = samples is null || options.Sampling.Cycles is not null
                || (best.High - best.Low) / 2 <= options.Sampling.Error * best.Value;
            if (leaders.Count == 1 || precise || (spent += RoundGrowth * cost * leaders.Count) > options.Budget.Operations
                || RoundGrowth * samples > Limits.FaultSets)
            {
                if (!precise)
                {
                    notes.Add(leaders.Count == 1
                        ? "One leader was left before `Error` was met. For a narrower interval, study the winner alone."
                        : "The budget ended the rounds before `Error` was met; `Budget` allows more.");
                }

                break;
            }

            (samples, cost) = (RoundGrowth * samples, RoundGrowth * cost);
            foreach ((int i, RankedWiring score) in leaders.Zip(Score([.. leaders], (int)round)))
            {
                scores[i] = score;
            }
        }

        notes.AddRange(leaders.Count == 1 ? []
            : [$"The first {leaders.Count} cannot be told apart: their {(samples is null ? "means are equal" : "intervals overlap")}."]);
        List<RankedWiring> ranking = [.. leaders.Concat(dropped).Select(i => scores[i])];
        Network winner = Candidate(leaders[0]).Build();
        return new WiringRanking(ranking, improve ? Improve(winner, ranking) : winner)
        {
            Method = method,
            Samples = samples,
            Notes = notes
        };
    }

    /// <summary>Whether one mean is surely less than another. Floats that agree to their 12 digits count as equal.</summary>
    private static bool IsBelow(Quantity a, Quantity b) => (a.Exact?.AsFraction, b.Exact?.AsFraction) is ({ } x, { } y) ? x < y
        : (a.High ?? a.Value + 1e-12) < (b.Low ?? b.Value);

    // A quantity as numbers that a shard can record: exact, a float, or an estimate and its ends.
    private static Expr[] Pack(Quantity quantity) => quantity.Exact is { } exact ? [0, exact, 0, 0]
        : [quantity.Low is null ? 1 : 2,
            .. ((double?[])[quantity.Value, quantity.Low, quantity.High]).Select(part => (Expr)Rounding.ToFraction(part ?? 0))];

    private static Quantity Unpack(Expr[] parts) => parts[0].IsZero ? Quantity.Exactly(parts[1])
        : parts[0].Equals(1) ? Quantity.Float(parts[1].ToDouble())
        : Quantity.Estimate(parts[1].ToDouble(), parts[2].ToDouble(), parts[3].ToDouble());

    private FamilySpec Candidate(int i) =>
        family.HasSeed ? family.WithSeed(family.Options.GetValueOrDefault("seed", options.Sampling.Seed) + i) : family;

    /// <summary>By pricing the first candidate.</summary>
    private void ChooseMethod()
    {
        var study = new FaultStudy(Candidate(0).Build(), failures, conditions, options.Sampling.Seed);
        if (study.IsSymbolic)
        {
            throw new InputException("a search needs numbers, not symbols, to rank its candidates");
        }

        SolveOptions trial = options with
        {
            Budget =
            options.Budget with { Operations = options.Budget.Operations * (options.Method == Method.Auto ? CandidateShare : 1) }
        };
        Choice choice = MethodChoice.Solve<Choice>(
            options,
            new(Method.Exact, () => new(new FaultEnumeration(study, trial with { Method = Method.Exact }).Price())),
            new(Method.Float, () => new(new FaultEnumeration(study, trial with { Method = Method.Float }).Price())),
            new(Method.Simulate, () =>
            {
                var sampler = new FaultSampler(study, options);
                samples = options.Sampling.Cycles ?? sampler.FirstSamples;
                options.Budget.Require("one candidate's shortest simulation", samples.Value * sampler.SampleCost);
                return new(samples.Value * sampler.SampleCost)
                {
                    Notes =
                    ["Each round estimates the remaining candidates afresh, and drops those whose interval lies below the leader's."]
                };
            }));
        (method, cost) = (choice.Method, choice.Operations);
        notes.AddRange(choice.Notes);
    }

    private RankedWiring[] Score(int[] candidates, int round) => [.. options
        .Gather(candidates.Length, shared: round == 0, (i, own) => Score(Candidate(candidates[i]).Build(), round, own))
        .Select((packed, i) => Ranked(Candidate(candidates[i]).ToString(), packed))];

    private static RankedWiring Ranked(string name, Expr[] packed) =>
        new(name, Unpack(packed[..4]), Unpack(packed[4..8]), Unpack(packed[8..]));

    private Expr[] Score(Network network, long round, SolveOptions own)
    {
        // The traffic keeps the user's seed; only the sampling changes from round to round.
        var study = new FaultStudy(network, failures, conditions, options.Sampling.Seed);
        own = own with
        {
            Method = method,
            Sampling = sampling with { Cycles = samples, Seed = (long)new RandomStream(sampling.Seed, round).NextUInt64() }
        };
        FaultAnalysis analysis = samples is null ? new FaultEnumeration(study, own).Solve() : new FaultSampler(study, own).Estimate();
        own.Cancellation.ThrowIfCancellationRequested();
        return [.. Pack(analysis.MeanSuccess), .. Pack(analysis.WorstSuccess!), .. Pack(analysis.Connected)];
    }

    /// <summary>First-improvement hill climbing over swaps in a seeded order, until none helps or the budget is spent.</summary>
    private Network Improve(Network network, List<RankedWiring> ranking)
    {
        SolveOptions own = options with { Share = null, Progress = null };
        RankedWiring best = ranking[0];
        var random = new RandomStream(options.Sampling.Seed, long.MinValue);
        int tries = 0, swaps = 0, allowed = (int)Math.Min(Limits.FaultSets, options.Budget.Operations / cost);
        for (bool helped = true; helped && tries < allowed;)
        {
            helped = false;
            foreach (Network swapped in WireSwaps.Of(network, random.NextUInt64()).Take(allowed - tries))
            {
                tries++;
                options.Progress?.Report((double)tries / allowed);
                RankedWiring score = Ranked("improved", Score(swapped, -tries, own));
                if (helped = IsBelow(best.MeanSuccess, score.MeanSuccess))
                {
                    (network, best, swaps) = (swapped, score, swaps + 1);
                    break;
                }
            }
        }

        if (swaps > 0 && samples is not null)
        {
            // The last swap was kept for its estimate, which may have been lucky.
            best = Ranked(best.Name, Score(network, -tries - 1, own));
        }

        notes.Add($"{swaps} of {tries} swaps of two wires helped {ranking[0].Name}. "
            + $"{(tries < allowed ? "No other does." : "The budget ended the search; `Budget` allows more.")}");
        ranking.InsertRange(0, swaps > 0 ? [best] : []);
        return network;
    }

    private sealed record Choice(double Operations) : Result;
}
