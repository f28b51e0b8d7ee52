namespace Multistage.Sampling;

/// <summary>How an interval's width follows from a variance.</summary>
public enum StoppingRule
{
    /// <summary>By the central limit theorem, with Student's t for few samples.</summary>
    Normal,

    /// <summary>By Chebyshev's inequality, which assumes no shape of distribution and needs about five times the samples at 95%.</summary>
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

    /// <summary>For a system with memory, how long it runs before it is measured; by default judged from the system and the run.</summary>
    public long? Warmup { get; init; }

    /// <summary>One seed gives the same numbers on any machine and any number of threads.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>
    /// For intervals that must hold all at once (Bonferroni), because one will be picked by its estimate: the best of many is often a
    /// lucky one.
    /// </summary>
    internal SamplingOptions ForAllOf(int intervals) =>
        this with { Confidence = Math.Min(1 - ((1 - Confidence) / intervals), Math.BitDecrement(1.0)) };

    /// <summary>Checks the options, and finds which of <paramref name="results"/> the error is about.</summary>
    internal int Watched(params string[] results)
    {
        Require(Error > 0, "error", "above 0", Error);
        Require(Confidence is > 0 and < 1, "confidence", "strictly between 0 and 1, such as 95%", Confidence);
        Require(Cycles is null or > 0, "cycles", "at least 1", Cycles ?? 0);
        Require(Warmup is null or >= 0, "warmup", "0 or more", Warmup ?? 0);
        Limits.Require((double)(Cycles ?? 0) + (Warmup ?? 0), Limits.Cycles, "cycles");
        return ErrorOn is null ? 0 : Array.IndexOf(results, ErrorOn) is >= 0 and var index ? index
            : throw new InputException("error-on",
                $"must be one of {string.Join(", ", results.Take(8))}{(results.Length > 8 ? ", ..." : "")}, not '{ErrorOn}'");

        static void Require(bool holds, string parameter, string range, double value)
        {
            if (!holds)
            {
                throw new InputException(parameter, $"must be {range}, not {new Real(value)}");
            }
        }
    }
}
