namespace Multistage.Sampling;

/// <summary>A simulated system with memory. One thread uses an instance at a time.</summary>
internal interface ISteadySimulator
{
    /// <summary>
    /// Runs on for this many steps (cycles or events) and adds what happened to the counters. Two short calls must equal one long one.
    /// </summary>
    void Advance(long steps, Span<double> counters);
}

/// <summary>What <see cref="SteadyRun"/> must know of a system.</summary>
/// <param name="Start">Makes a replica in its starting state.</param>
/// <param name="Counters">How many sums it keeps.</param>
/// <param name="StepCost">The operations of one step.</param>
/// <param name="Relaxation">The steps that it takes to forget a state: the default warm-up, and the shortest batch.</param>
/// <param name="Bytes">The memory of one replica.</param>
internal sealed record SteadySystem(Func<RandomStream, ISteadySimulator> Start, int Counters, double StepCost, double Relaxation,
    double Bytes);

/// <summary>
/// Batch means over independent replicas. Every estimate is a ratio of two counters, and its variance comes from the batches. A longer run
/// merges neighbouring batches, so memory stays fixed. The number of replicas follows from the options, never from the threads.
/// </summary>
internal sealed class SteadyRun : ISequential
{
    private const int Batches = 32;

    // A fixed run is split into more replicas while each stays this many warm-ups long.
    private const double WarmupsPerReplica = 100;

    // Cancellation is noticed after about this many operations.
    private const double SliceOperations = 2e7;

    private readonly SteadySystem system;
    private readonly SamplingOptions sampling;
    private readonly Func<SteadyRun, Interval> watched;
    private readonly Replica[] replicas;
    private readonly long warmup;
    private (long Samples, double Value) multiplier = (-1, 0);

    private SteadyRun(SteadySystem system, SolveOptions options, Func<SteadyRun, Interval> watched)
    {
        (this.system, this.watched, sampling) = (system, watched, options.Sampling);
        double settling = sampling.Warmup ?? Math.Ceiling(system.Relaxation);
        int count = 2;
        while (count < Batches && sampling.Cycles / (2.0 * count) >= WarmupsPerReplica * settling)
        {
            count *= 2;
        }

        double bytes = (2 * system.Bytes) + (2.0 * Batches * system.Counters * sizeof(double));
        options.Budget.Require("warming this simulation up", sampling.Warmup is null ? 2 * settling * system.StepCost : 0, bytes);
        Guard.Whole(sampling.Cycles ?? Batches, Batches, long.MaxValue, "cycles");
        warmup = (long)settling;
        replicas = [.. Enumerable.Range(0, count).Select(_ => new Replica())];
    }

    public long Samples => All.Skip(1).Any() ? All.Sum(batch => batch.Steps) : 0;

    public long FirstSamples => Batches * (long)Math.Min(Limits.Cycles, Math.Max(1, Math.Ceiling(system.Relaxation)));

    public double SampleCost => system.StepCost;

    public Interval Watched => watched(this);

    private IEnumerable<Batch> All => replicas.SelectMany(replica => replica.Batches).Where(batch => batch.Steps > 0);

    private double Multiplier =>
        (multiplier = multiplier.Samples == Samples ? multiplier : (Samples, Interval.Multiplier(sampling, All.Count()))).Value;

    /// <summary>
    /// Simulates until the <paramref name="watched"/> estimate meets the stopping rule, then has <paramref name="report"/> read the
    /// results.
    /// </summary>
    public static T Estimate<T>(SteadySystem system, SolveOptions options, Func<SteadyRun, Interval> watched, Func<SteadyRun, T> report)
        where T : Result
    {
        var run = new SteadyRun(system, options, watched);
        string? shortfall = Stopping.Run(run, options);
        T result = report(run).Estimated(run, shortfall, options.Sampling);
        return run.Samples >= run.FirstSamples ? result : (T)((Result)result with
        {
            Notes = [.. result.Notes,
                "The run is short for this system, so its intervals may be too narrow: it needs about "
                + $"{Limits.Describe(run.FirstSamples)} cycles."],
        });
    }

    /// <summary>The total of a counter, or of any sum of counters.</summary>
    public double Total(Func<double[], double> counter) => All.Aggregate(0.0, (sum, batch) => sum + counter(batch.Counters));

    /// <summary>A mean that cannot be negative, such as a delay: one counter over another.</summary>
    /// <exception cref="LimitException">Nothing was counted to average over.</exception>
    public Interval Mean(Func<double[], double> top, Func<double[], double> bottom)
    {
        (double ratio, double variance, double count) = Ratio(top, bottom);
        double reach = Multiplier * Math.Sqrt(variance);
        return count == 0 ? throw new LimitException("the simulation saw nothing to measure: give it more --cycles")
            : ratio == 0 ? new(0, 0, Interval.OfBounded(0, 0, 1, Math.Min(count, Samples), Multiplier).High)
            : new(ratio, Math.Max(0, ratio - reach), ratio + reach);
    }

    /// <summary>A share between 0 and 1, such as a loss or a probability. One that was never seen still has an interval.</summary>
    public Interval Share(Func<double[], double> top, Func<double[], double> bottom)
    {
        (double ratio, double variance, double count) = Ratio(top, bottom);
        return count == 0 ? new(0, 0, 1) : Interval.OfBounded(ratio, variance, 1, Math.Min(count, Samples), Multiplier);
    }

    /// <summary>
    /// The 50th, 95th and 99th percentiles of the histogram in the counters <paramref name="bins"/>. <paramref name="read"/> is given the
    /// number of each one's bin, and of the bins where the interval of the distribution function passes its level.
    /// </summary>
    public Dictionary<int, Quantity> Percentiles(Range bins, Func<(int Bin, int Low, int High), Quantity> read)
    {
        int count = bins.GetOffsetAndLength(system.Counters).Length;
        Dictionary<double[], double[]> upTo = All.ToDictionary(batch => batch.Counters, batch => RunningSums(batch.Counters[bins]));
        return ((int[])[50, 95, 99]).ToDictionary(percent => percent, percent => read(Find(percent / 100.0)));

        (int Bin, int Low, int High) Find(double level) =>
            (First(level, share => share.Value), First(level, share => share.High), First(level, share => share.Low));

        int First(double level, Func<Interval, double> side)
        {
            (int low, int high) = (0, count - 1);
            while (low < high)
            {
                int middle = (low + high) / 2;
                bool reached = side(Share(counters => upTo[counters][middle], counters => upTo[counters][^1])) >= level;
                (low, high) = reached ? (low, middle) : (middle + 1, high);
            }

            return low;
        }
    }

    public void Extend(long samples, SolveOptions options)
    {
        Action<double>? advance = options.Meter(samples - Samples);
        if (options.Share is not { IsOver: false })
        {
            (options with { Cancellation = default }).ForEach(replicas.Length, Run);
            return;
        }

        Expr[][] recorded = (options with { Progress = null }).Gather(replicas.Length, shared: true, (i, _) =>
        {
            Run(i);
            return [.. replicas[i].Batches.SelectMany(batch => batch.Pack())];
        });
        foreach ((Replica replica, Expr[] numbers) in replicas.Zip(recorded))
        {
            replica.Batches.Clear();
            replica.Batches.AddRange(numbers.Chunk(1 + system.Counters).Select(Batch.Unpack));
        }

        void Run(int i)
        {
            Replica replica = replicas[i];
            int own = Batches / replicas.Length;
            if (replica.Simulator is null && !options.Cancellation.IsCancellationRequested)
            {
                replica.Simulator = system.Start(new RandomStream(sampling.Seed, i));
                replica.BatchSteps = Math.Max(1, samples / Batches);
                Advance(replica, warmup, null, options);
            }

            // A fixed run's first batches take the steps that do not divide evenly.
            while (!options.Cancellation.IsCancellationRequested
                && (sampling.Cycles is null ? replica.Batches
                    .Sum(batch => batch.Steps) * replicas.Length < samples : replica.Batches.Count < own))
            {
                replica.MergeIfFull(2 * own);
                long extra = (i * own) + replica.Batches.Count < sampling.Cycles % Batches ? 1 : 0;
                replica.Batches.Add(Advance(replica, replica.BatchSteps + extra, advance, options));
            }

            replica.Simulator = sampling.Cycles is null ? replica.Simulator : null;
        }
    }

    private static double[] RunningSums(double[] values)
    {
        for (int i = 1; i < values.Length; i++)
        {
            values[i] += values[i - 1];
        }

        return values;
    }

    private Batch Advance(Replica replica, long steps, Action<double>? advance, SolveOptions options)
    {
        double[] counters = new double[system.Counters];
        long done = 0;
        for (long slice; done < steps && !options.Cancellation.IsCancellationRequested; done += slice)
        {
            slice = Math.Min(steps - done, (long)Math.Ceiling(SliceOperations / system.StepCost));
            replica.Simulator!.Advance(slice, counters);
            advance?.Invoke(slice);
        }

        return new Batch(done, counters);
    }

    private (double Ratio, double Variance, double Count) Ratio(Func<double[], double> top, Func<double[], double> bottom)
    {
        (double Top, double Bottom)[] parts = [.. All.Select(batch => (top(batch.Counters), bottom(batch.Counters)))];
        double count = parts.Sum(part => part.Bottom), ratio = count == 0 ? 0 : parts.Sum(part => part.Top) / count;
        double squares = parts.Select(part => part.Top - (ratio * part.Bottom)).Sum(deviation => deviation * deviation);
        return (ratio, squares * parts.Length / (parts.Length - 1) / count / count, count);
    }

    private sealed record Batch(long Steps, double[] Counters)
    {
        public static Batch Unpack(Expr[] numbers) =>
            new((long)numbers[0].AsFraction!.Value.Numerator, Array.ConvertAll(numbers[1..], number => number.ToDouble()));

        /// <summary>As exact numbers, which a shard can record.</summary>
        public Expr[] Pack() => [Steps, .. Counters.Select(counter => (Expr)Rounding.ToFraction(counter))];
    }

    private sealed class Replica
    {
        public ISteadySimulator? Simulator { get; set; }

        public long BatchSteps { get; set; }

        public List<Batch> Batches { get; private set; } = [];

        public void MergeIfFull(int full)
        {
            if (Batches.Count == full)
            {
                Batches = [.. Batches.Chunk(2).Select(pair =>
                    new Batch(pair[0].Steps + pair[1].Steps, [.. pair[0].Counters.Zip(pair[1].Counters, (a, b) => a + b)]))];
                BatchSteps *= 2;
            }
        }
    }
}
