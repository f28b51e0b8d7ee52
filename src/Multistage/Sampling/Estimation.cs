using Multistage.Sharding;

namespace Multistage.Sampling;

/// <summary>
/// What every estimator does: it samples until the error is met, has <paramref name="report"/> read the result, and
/// says how that was obtained. It looks at the interval only between rounds whose lengths follow from the data, so the
/// result does not depend on threads or on the clock.
/// </summary>
internal sealed class Estimation<T>(ISampler sampler, SolveOptions options, Func<T> report) : IDivisible<T>
    where T : Result
{
    // A round aims this much past the projected need.
    private const double Margin = 1.05;

    // A round grows the run by a factor within these bounds.
    private const double LeastGrowth = 1.1;
    private const double MostGrowth = 8;

    // A run that has not settled is this many times as long before it is judged again.
    private const double SettlingGrowth = 2;

    private const string Interrupted = "Unfinished: interrupted. The intervals are those reached so far.";

    private readonly SamplingOptions sampling = options.Sampling;

    public DividedWork Divide(int shards)
    {
        if (sampling.Cycles is not { } cycles)
        {
            throw new InputException(
                "cycles",
                "is needed to shard a simulation: no shard can tell by itself when `Error` is met"
            );
        }

        return sampler.Divide(cycles, shards, options);
    }

    public T Solve()
    {
        string? shortfall = sampling.Cycles is { } cycles ? SampleTo(cycles) : SampleUntilPrecise();
        Result result = report();
        string[] own = shortfall is null ? [Provenance()] : [shortfall, Provenance()];
        Result described = result with
        {
            Samples = sampler.Samples,
            IsComplete = shortfall is null,
            Notes = [.. own, .. result.Notes],
        };
        return (T)described;
    }

    private static string Percent(double share, int digits = 3) =>
        Rounding.ToDecimal(100 * Rounding.ToFraction(share), digits) + "%";

    /// <summary>Returns why it stopped short, or null if it did not.</summary>
    private string? SampleTo(long cycles)
    {
        // A merge has been handed all its samples.
        if (sampler.Samples < cycles)
        {
            sampler.Extend(cycles, options);
        }

        return WasInterrupted() ? Interrupted : null;
    }

    /// <summary>
    /// Goes on until the error is met and the run has settled. Returns why the error was not met, or null if it was.
    /// </summary>
    private string? SampleUntilPrecise()
    {
        double affordable = Math.Min(Limits.Cycles, options.Budget.Operations / sampler.SampleCost);

        // The projected length of the whole run, and the length that the next round takes it to.
        double need = sampler.FirstSamples;
        double target = need;
        options.Budget.Require("the shortest simulation", need * sampler.SampleCost);
        while (true)
        {
            double whole = Math.Max(need, target);
            sampler.Extend((long)target, options.Within(sampler.Samples / whole, target / whole));
            if (WasInterrupted())
            {
                return Interrupted;
            }

            // The error that was reached, over the one that was asked for.
            double excess = sampler.Watched.RelativeError / sampling.Error;
            if (excess <= 1 && !sampler.NeedsLonger)
            {
                return null;
            }

            if (target >= affordable || sampler.Samples >= affordable)
            {
                return excess <= 1 ? null : OverBudget(excess);
            }

            // The error falls as the square root of the samples.
            double growth = excess <= 1 ? SettlingGrowth : excess * excess * Margin;
            need = Math.Min(affordable, sampler.Samples * growth);
            double nextRound = Math.Clamp(need, sampler.Samples * LeastGrowth, sampler.Samples * MostGrowth);
            target = Math.Min(affordable, nextRound);
        }
    }

    /// <exception cref="OperationCanceledException">It was, before there was anything to report.</exception>
    private bool WasInterrupted()
    {
        if (sampler.Samples == 0)
        {
            options.Cancellation.ThrowIfCancellationRequested();
        }

        return options.Cancellation.IsCancellationRequested;
    }

    private string OverBudget(double excess)
    {
        string reached = double.IsFinite(excess)
            ? $"which reached {Percent(excess * sampling.Error)}"
            : "since the estimate is still 0";
        return $"Unfinished: the error of {Percent(sampling.Error)} was not met within the budget, {reached}. "
            + "The intervals are those reached so far; `Budget` allows a longer run.";
    }

    private string Provenance()
    {
        string confidence = Percent(sampling.Confidence, digits: 9);
        string rule = sampling.Stopping.ToString().ToLowerInvariant();
        return FormattableString.Invariant(
            $"Intervals are at {confidence} confidence ({rule} rule), from seed {sampling.Seed}."
        );
    }
}
