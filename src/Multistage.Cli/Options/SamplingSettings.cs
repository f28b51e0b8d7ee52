using Multistage.Sampling;

namespace Multistage.Cli;

/// <summary>The options of every command that can estimate.</summary>
internal static class SamplingSettings
{
    public static readonly Setting Error = Setting.Numbers(
        "error",
        "An estimate runs until its interval is within this share of it (default 1%)."
    );

    public static readonly Setting ErrorOn = new(
        "error-on",
        SettingKind.Text,
        "name",
        "The result that --error is about; by default the first."
    );

    public static readonly Setting Confidence = Setting.Numbers(
        "confidence",
        "The chance that an interval holds the true value (default 95%)."
    );

    public static readonly Setting Stopping = new(
        "stopping",
        SettingKind.Words,
        "normal|chebyshev",
        "The rule for intervals; chebyshev is more cautious."
    );

    public static readonly Setting Cycles = Setting.Numbers("cycles", "A fixed length of run, in place of --error.");

    public static readonly Setting Warmup = Setting.Numbers(
        "warmup",
        "How long a system with memory runs before it is measured."
    );

    public static readonly Setting Seed = Setting.Numbers("seed", "The same seed gives the same output (default 1).");

    public static Setting[] All => [Error, ErrorOn, Confidence, Stopping, Cycles, Warmup, Seed];

    /// <summary>What each needs but the seed, which has other uses too.</summary>
    public static OptionUse[] Uses =>
        [
            .. All.Except([Seed])
                .Select(setting => new OptionUse(setting, "nothing was estimated", occasion => occasion.IsEstimate)),
            new(ErrorOn, "--cycles fixes the length of the run", occasion => !occasion.Has(Cycles)),
        ];

    /// <summary>Whether a run drew random numbers, to sample or for its traffic.</summary>
    public static bool DrawsFromSeed(Occasion occasion) =>
        occasion.IsEstimate || occasion.Chose(WorkloadSettings.Pattern, "random-permutation");

    public static SamplingOptions Read(Point point)
    {
        if (point.Has(Error) && point.Has(Cycles))
        {
            throw new InputException(Cycles.Name, "and --error both say when to stop: give one");
        }

        var usual = new SamplingOptions();
        return new SamplingOptions
        {
            Error = point.Number(Error)?.ToDouble() ?? usual.Error,
            ErrorOn = point.Text(ErrorOn),
            Confidence = point.Number(Confidence)?.ToDouble() ?? usual.Confidence,
            Stopping = point.Choice<StoppingRule>(Stopping) ?? usual.Stopping,
            Cycles = point.Whole(Cycles, least: 1),
            Warmup = point.Whole(Warmup, least: 0),
            Seed = point.Whole(Seed, least: 0) ?? usual.Seed,
        };
    }
}
