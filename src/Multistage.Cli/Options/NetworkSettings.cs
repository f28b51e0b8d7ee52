namespace Multistage.Cli;

/// <summary>What the commands that take an unbuffered network share, beside their workload.</summary>
internal static class NetworkSettings
{
    public static readonly Operand OneNetwork = new(
        "NETWORK",
        "A file (JSON, edge list or Lisp), - for standard input, or a family such as crossbar:8, delta:64,radix=4, "
            + "delta:4^3, random:16,seed=3, fattree:64,radix=4 or leaf-spine:256,leaves=16,spines=4.",
        Many: false
    );

    public static readonly Operand Networks = new(
        OneNetwork.Name,
        $"{OneNetwork.Help} A family's numbers may be ranges, as in spines=2..16:2 or delta:2^3..8."
    )
    {
        SweepsFamilies = true,
    };

    public static readonly Setting ExactStages = Setting.Numbers(
        "exact-stages",
        "How many of the last stages --method hybrid solves exactly (default 1)."
    );

    public static readonly Setting MaxBlocking = Setting.Target(
        "max-blocking",
        "Find the largest load whose blocking is at most this, and report at that load."
    );

    public static readonly Setting Retry = Setting.Flag(
        "retry",
        "A source sends a blocked message again, to the same sink, in the next cycle. The methods are simulate and chain."
    );

    /// <summary>Those of the commands that solve one network as it stands.</summary>
    public static Setting[] All => [.. WorkloadSettings.OfNetwork, ExactStages, Common.Expand, MaxBlocking];

    public static Method[] Methods => [Method.Exact, Method.Float, Method.Simulate, Method.Hybrid, Method.Stratified];

    public static OptionUse[] Uses =>
        [
            new(SamplingSettings.Warmup, "a network without buffers has no state to warm up", occasion =>
                occasion.Point.Flag(Retry)
            ),
            new(ExactStages, "the method is not hybrid", occasion => occasion.IsBy(Method.Hybrid)),
        ];

    /// <summary>People expect --seed to change a random wiring, so the note says what does.</summary>
    public static OptionUse SeedUse =>
        new(
            SamplingSettings.Seed,
            "nothing was sampled, and a random wiring has a seed of its own, as in random:16,seed=3",
            SamplingSettings.DrawsFromSeed
        );
}
