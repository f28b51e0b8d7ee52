namespace Multistage.Sampling;

/// <summary>How an interval's width follows from a variance.</summary>
public enum StoppingRule
{
    /// <summary>By the central limit theorem, with Student's t for few samples.</summary>
    Normal,

    /// <summary>
    /// By Chebyshev's inequality, which assumes no shape of distribution and needs about five times the samples at 95%.
    /// </summary>
    Chebyshev,
}

/// <summary>How long an estimator runs and what its intervals mean. Exact methods ignore these.</summary>
public sealed record SamplingOptions
{
    /// <summary>Sampling stops once the interval reaches no further than this share of the estimate. Above 0.</summary>
    public double Error { get; init; } = 0.01;

    /// <summary>The result that <see cref="Error"/> is about, by its name in reports; by default the first.</summary>
    public string? ErrorOn { get; init; }

    /// <summary>The chance that an interval holds the true value, strictly between 0 and 1.</summary>
    public double Confidence { get; init; } = 0.95;

    /// <summary>The rule for intervals, and so for stopping.</summary>
    public StoppingRule Stopping { get; init; }

    /// <summary>A fixed length of run, in place of <see cref="Error"/>. At least 1.</summary>
    public long? Cycles { get; init; }

    /// <summary>
    /// For a system with memory, how long it runs before it is measured; by default judged from the system and the run.
    /// </summary>
    public long? Warmup { get; init; }

    /// <summary>One seed gives the same numbers on any machine and any number of threads.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>
    /// For intervals that must hold all at once (Bonferroni), because one will be picked by its estimate: the best of
    /// many is often a lucky one.
    /// </summary>
    internal SamplingOptions ForAllOf(int intervals)
    {
        double missEach = (1 - Confidence) / intervals;
        return this with { Confidence = Math.Min(1 - missEach, Math.BitDecrement(1.0)) };
    }

    /// <summary>This record's part of <see cref="SolveOptions.Check"/>.</summary>
    internal void Check()
    {
        Guard.Require(Error, Error > 0, "error", "above 0");
        Guard.Require(Confidence, Confidence is > 0 and < 1, "confidence", "strictly between 0 and 1, such as 95%");
        Guard.Require(Cycles ?? 0, Cycles is null or > 0, "cycles", "at least 1");
        Guard.Require(Warmup ?? 0, Warmup is null or >= 0, "warmup", "0 or more");
        Guard.Require((int)Stopping, Enum.IsDefined(Stopping), "stopping", "normal or chebyshev");
        Limits.Require((double)(Cycles ?? 0) + (Warmup ?? 0), Limits.Cycles, "cycles");
    }

    /// <summary>The one of <paramref name="results"/> that the error is about.</summary>
    /// <exception cref="InputException"><see cref="ErrorOn"/> is none of them.</exception>
    internal string Watched(params string[] results)
    {
        const int Listed = 8;
        if (ErrorOn is not null && Array.IndexOf(results, ErrorOn) < 0)
        {
            string names = string.Join(", ", results.Take(Listed)) + (results.Length > Listed ? ", ..." : "");
            throw new InputException("error-on", $"must be one of {names}, not '{ErrorOn}'");
        }

        return ErrorOn ?? results[0];
    }
}
