namespace Multistage.Sampling;

/// <summary>An estimator that can be run for longer.</summary>
internal interface ISequential
{
    /// <summary>The length of the run so far.</summary>
    long Samples { get; }

    /// <summary>The shortest run whose variance can be trusted.</summary>
    long FirstSamples { get; }

    /// <summary>In the operations of a <see cref="Budget"/>.</summary>
    double SampleCost { get; }

    /// <summary>The estimate that the error is about.</summary>
    Interval Watched { get; }

    /// <summary>Whether the run so far is too short for its intervals to be trusted, however narrow they are.</summary>
    bool NeedsLonger => false;

    /// <summary>Runs on to about this length, or until cancelled. What was sampled before a cancellation is kept.</summary>
    void Extend(long samples, SolveOptions options);
}

/// <summary>
/// Decides how long to sample. It looks at the interval only between rounds whose lengths follow from the data, so the result does not
/// depend on threads or on the clock.
/// </summary>
internal static class Stopping
{
    // A round aims a little past the projected need, and grows the run by a factor within these bounds.
    private const double Margin = 1.05, LeastGrowth = 1.1, MostGrowth = 8;

    // A run that has not settled is this many times as long before it is judged again.
    private const double SettlingGrowth = 2;

    /// <summary>Samples until the error is met and the run has settled. Returns why the error was not met, or null if it was.</summary>
    public static string? Run(ISequential estimator, SolveOptions options)
    {
        SamplingOptions sampling = options.Sampling;
        double affordable = Math.Min(Limits.Cycles, options.Budget.Operations / estimator.SampleCost),
            need = sampling.Cycles ?? estimator.FirstSamples;
        if (sampling.Cycles is null)
        {
            if (options.Share is { IsOver: false })
            {
                throw new InputException("cycles", "is needed to shard a simulation: no shard can tell by itself when `Error` is met");
            }

            options.Budget.Require("the shortest simulation", need * estimator.SampleCost);
        }

        double target = need;
        while (true)
        {
            double whole = Math.Max(need, target);
            estimator.Extend((long)target, options.Within(estimator.Samples / whole, target / whole));
            if (options.Cancellation.IsCancellationRequested)
            {
                return estimator.Samples > 0 ? "Unfinished: interrupted. The intervals are those reached so far."
                    : throw new OperationCanceledException(options.Cancellation);
            }

            double excess = estimator.Watched.RelativeError / sampling.Error;
            if (sampling.Cycles is not null || (excess <= 1 && !estimator.NeedsLonger))
            {
                return null;
            }

            if (target >= affordable || estimator.Samples >= affordable)
            {
                return excess <= 1 ? null : OverBudget(sampling.Error, excess);
            }

            double growth = excess <= 1 ? SettlingGrowth : excess * excess * Margin;
            need = Math.Min(affordable, estimator.Samples * growth);
            target = Math.Min(affordable, Math.Clamp(need, estimator.Samples * LeastGrowth, estimator.Samples * MostGrowth));
        }
    }

    /// <summary>A result with what every estimate must say of itself.</summary>
    public static T Estimated<T>(this T result, ISequential estimator, string? shortfall, SamplingOptions sampling)
        where T : Result => (T)((Result)result with
        {
            Samples = estimator.Samples,
            IsComplete = shortfall is null,
            Notes =
            [
                .. shortfall is null ? [] : (string[])[shortfall],
                $"Intervals are at {Percent(sampling.Confidence, 9)} confidence ({sampling.Stopping.ToString().ToLowerInvariant()} rule), "
                    + FormattableString.Invariant($"from seed {sampling.Seed}."),
                .. result.Notes,
            ],
        });

    private static string OverBudget(double error, double excess) => $"Unfinished: the error of {Percent(error)} was not met within the budget"
        + (double.IsFinite(excess) ? $", which reached {Percent(excess * error)}" : ", since the estimate is still 0")
        + ". The intervals are those reached so far; `Budget` allows a longer run.";

    private static string Percent(double share, int digits = 3) => Rounding.ToDecimal(100 * Rounding.ToFraction(share), digits) + "%";
}
