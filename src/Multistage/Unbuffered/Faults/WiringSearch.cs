using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Sharding;

namespace Multistage.Unbuffered;

/// <summary>
/// Scores seeded wirings one at a time, keeping only their scores. Estimated ones race: each round is longer than the
/// last, and drops the clear losers.
/// </summary>
internal sealed class WiringSearch : IDivisible<WiringRanking>
{
    // The automatic method gives one candidate this part of the budget, however many there are.
    private const double CandidateBudget = 0.02;

    private const int RoundGrowth = 4;

    // Floats that agree to their 12 digits count as equal.
    private const double FloatDoubt = 1e-12;

    private const string RaceNote =
        "Each round estimates the remaining candidates afresh, and drops those whose interval lies below the leader's.";

    private readonly FamilySpec family;
    private readonly int candidates;
    private readonly Failures failures;
    private readonly Conditions conditions;
    private readonly SolveOptions options;
    private readonly List<string> notes;

    // By candidate, its latest score.
    private RankedWiring[]? scores;

    // That of the latest round.
    private Scoring scoring;

    public WiringSearch(
        FamilySpec family,
        int candidates,
        Failures failures,
        Conditions conditions,
        SolveOptions options
    )
    {
        options.Check(FaultModel.Results);
        Guard.Whole(candidates, 1, Limits.SweepRuns, "candidates");
        if (candidates > 1 && !family.HasSeed)
        {
            throw new InputException(
                "candidates",
                $"must be 1 for {family.Name}, which has one wiring; the family with many is random"
            );
        }

        this.family = family;
        this.candidates = candidates;
        this.failures = failures;
        this.conditions = conditions;
        this.options = options;
        scoring = ChooseScoring();
        notes = [.. scoring.Notes];
    }

    /// <summary>Whether to go on swapping the winner's wires while that helps.</summary>
    /// <exception cref="InputException">The family is folded.</exception>
    public bool Improves
    {
        get;
        init
        {
            if (value && Candidate(0).Build().IsFolded)
            {
                throw new InputException(
                    "improve",
                    $"swaps the ends of one-way wires within a stage, so it does not take {family.Name}, which is folded"
                );
            }

            field = value;
        }
    }

    /// <summary>A unit is a candidate's first score.</summary>
    public DividedWork Divide(int shards)
    {
        Func<int, RankedWiring> score = options.Units(candidates, FirstScore);
        return DividedWork.Of(candidates, candidate => new Recorded(score(candidate)), Read, Accept);

        Recorded Read(int candidate, UnitReader record) => Recorded.Read(Candidate(candidate).ToString(), record);

        void Accept(Recorded[] all) => scores = Array.ConvertAll(all, recorded => recorded.Score);
    }

    public WiringRanking Solve()
    {
        scores ??= options.Map(candidates, FirstScore);
        List<int> order = RunRace(scores);
        List<RankedWiring> ranking = [.. order.Select(i => scores[i])];
        Network winner = Candidate(order[0]).Build();
        if (Improves)
        {
            winner = Improve(winner, ranking);
        }

        return new WiringRanking(ranking, winner)
        {
            Method = scoring.Method,
            Samples = scoring.Samples,
            Notes = notes,
        };
    }

    /// <summary>Whether one mean is surely less than another.</summary>
    private static bool IsBelow(RankedWiring first, RankedWiring second)
    {
        Quantity a = first.MeanSuccess;
        Quantity b = second.MeanSuccess;
        if (a.Exact?.AsFraction is { } x && b.Exact?.AsFraction is { } y)
        {
            return x < y;
        }

        // An estimate without a width is as doubtful as a float.
        double? mostOfFirst = a.Low < a.High ? a.High : a.Value + FloatDoubt;
        double? leastOfSecond = b.Low ?? b.Value;
        return mostOfFirst < leastOfSecond;
    }

    private FamilySpec Candidate(int number)
    {
        if (!family.HasSeed)
        {
            return family;
        }

        long firstSeed = family.Options.GetValueOrDefault("seed", options.Sampling.Seed);
        return family.WithSeed(firstSeed + number);
    }

    /// <summary>By pricing the first candidate.</summary>
    private Scoring ChooseScoring()
    {
        var study = new FaultStudy(Candidate(0).Build(), failures, conditions, options.Sampling.Seed);
        if (study.IsSymbolic)
        {
            throw new InputException("a search needs numbers, not symbols, to rank its candidates");
        }

        double allowed = options.Budget.Operations * (options.Method == Method.Auto ? CandidateBudget : 1);
        SolveOptions trial = options with { Budget = options.Budget with { Operations = allowed } };
        Way<Scoring>[] ways = [Solved(Method.Exact), Solved(Method.Float), new(Method.Simulate, Sampled)];
        return new Problem<Scoring>(options, ways).Solve();

        Way<Scoring> Solved(Method method) =>
            new(method, () => new Scoring(new FaultEnumeration(study, trial with { Method = method }).Operations));

        Scoring Sampled()
        {
            var sampler = new FaultSampler(study, options);
            long samples = options.Sampling.Cycles ?? sampler.FirstSamples;
            options.Budget.Require("one candidate's shortest simulation", samples * sampler.SampleCost);
            return new(samples * sampler.SampleCost) { Samples = samples, Notes = [RaceNote] };
        }
    }

    /// <summary>
    /// The candidates from best to worst; those that were dropped early come last. Each round renews the leaders'
    /// scores in <paramref name="latest"/>.
    /// </summary>
    private List<int> RunRace(RankedWiring[] latest)
    {
        List<int> leaders = [.. Enumerable.Range(0, candidates)];
        List<int> dropped = [];
        double spent = 0;
        for (int round = 1; ; round++)
        {
            leaders = [.. leaders.OrderByDescending(i => latest[i].MeanSuccess.ToExpr().AsFraction)];
            RankedWiring best = latest[leaders[0]];
            dropped.InsertRange(0, leaders.Where(i => IsBelow(latest[i], best)));
            leaders.RemoveAll(i => IsBelow(latest[i], best));

            Scoring longer = scoring with
            {
                Operations = RoundGrowth * scoring.Operations,
                Samples = RoundGrowth * scoring.Samples,
            };
            spent += longer.Operations * leaders.Count;
            bool isTooLong = longer.Samples > Limits.FaultSets;
            bool isAffordable = spent <= options.Budget.Operations && !isTooLong;
            bool isPrecise = IsPrecise(best.MeanSuccess);
            if (leaders.Count == 1 || isPrecise || !isAffordable)
            {
                NoteTheFinish(leaders.Count, isPrecise);
                return [.. leaders, .. dropped];
            }

            scoring = longer;
            RankedWiring[] afresh = options.Map(leaders.Count, (place, own) => Score(leaders[place], round, own));
            foreach ((int candidate, RankedWiring score) in leaders.Zip(afresh))
            {
                latest[candidate] = score;
            }
        }
    }

    /// <summary>
    /// Whether no longer round is called for: the mean is solved, its length was fixed, or its error is met.
    /// </summary>
    private bool IsPrecise(Quantity mean) =>
        scoring.IsSolved
        || options.Sampling.Cycles is not null
        || (mean.High - mean.Low) / 2 <= options.Sampling.Error * mean.Value;

    private void NoteTheFinish(int leaders, bool isPrecise)
    {
        if (!isPrecise)
        {
            notes.Add(
                leaders == 1
                    ? "One leader was left before `Error` was met. For a narrower interval, study the winner alone."
                    : "The budget ended the rounds before `Error` was met; `Budget` allows more."
            );
        }

        if (leaders > 1)
        {
            string reason = scoring.IsSolved ? "means are equal" : "intervals overlap";
            notes.Add($"The first {leaders} cannot be told apart: their {reason}.");
        }
    }

    private RankedWiring FirstScore(int candidate, SolveOptions own) => Score(candidate, round: 0, own);

    private RankedWiring Score(int candidate, int round, SolveOptions own) =>
        Score(Candidate(candidate).ToString(), Candidate(candidate).Build(), round, own);

    private RankedWiring Score(string name, Network network, long stream, SolveOptions own)
    {
        // The traffic keeps the user's seed; only the sampling changes from round to round.
        var study = new FaultStudy(network, failures, conditions, options.Sampling.Seed);
        long seed = (long)new RandomStream(options.Sampling.Seed, stream).NextUInt64();

        // The candidates' intervals hold all at once, so that the winner's does.
        SamplingOptions sampling = options.Sampling.ForAllOf(candidates) with
        {
            Cycles = scoring.Samples,
            Seed = seed,
        };
        own = own with { Method = scoring.Method, Sampling = sampling };
        FaultAnalysis analysis = scoring.IsSolved
            ? new FaultEnumeration(study, own).Solve()
            : new FaultSampler(study, own).Start().Solve();
        own.Cancellation.ThrowIfCancellationRequested();
        return new(name, analysis.MeanSuccess, analysis.WorstSuccess!, analysis.Connected);
    }

    /// <summary>
    /// First-improvement hill climbing over swaps in a seeded order, until none helps or the budget is spent. If any
    /// helped, the improved wiring goes to the head of the <paramref name="ranking"/>.
    /// </summary>
    private Network Improve(Network network, List<RankedWiring> ranking)
    {
        const string Name = "improved";
        SolveOptions own = options with { Progress = null };
        var random = new RandomStream(options.Sampling.Seed, long.MinValue);
        int allowed = (int)Math.Min(Limits.FaultSets, options.Budget.Operations / scoring.Operations);
        RankedWiring best = ranking[0];
        int tries = 0;
        int swaps = 0;
        while (tries < allowed && TryASwap())
        {
            swaps++;
        }

        string ending = tries < allowed ? "No other does." : "The budget ended the search; `Budget` allows more.";
        notes.Add($"{swaps} of {tries} swaps of two wires helped {ranking[0].Name}. {ending}");
        if (swaps > 0)
        {
            // The last swap was kept for its estimate, which may have been lucky.
            ranking.Insert(0, scoring.IsSolved ? best : Score(Name, network, -tries - 1, own));
        }

        return network;

        bool TryASwap()
        {
            foreach (Network swapped in WireSwaps.Of(network, random.NextUInt64()).Take(allowed - tries))
            {
                tries++;
                options.Progress?.Report((double)tries / allowed);

                // The rounds have the streams from 0 up.
                RankedWiring score = Score(Name, swapped, -tries, own);
                if (IsBelow(best, score))
                {
                    network = swapped;
                    best = score;
                    return true;
                }
            }

            return false;
        }
    }

    /// <summary>
    /// How a candidate is scored, and at what price. It is a result so that a <see cref="Problem{T}"/> can choose its
    /// <see cref="Result.Method"/>; <see cref="Result.Samples"/> is the length of one estimate.
    /// </summary>
    private sealed record Scoring(double Operations) : Result
    {
        public bool IsSolved => Samples is null;
    }

    private sealed record Recorded(RankedWiring Score) : IUnit
    {
        public static Recorded Read(string name, UnitReader record)
        {
            Quantity mean = record.Quantity();
            Quantity worst = record.Quantity();
            Quantity connected = record.Quantity();
            return new(new RankedWiring(name, mean, worst, connected));
        }

        public void Write(UnitWriter record)
        {
            record.Quantity(Score.MeanSuccess);
            record.Quantity(Score.WorstSuccess);
            record.Quantity(Score.Connected);
        }
    }
}
