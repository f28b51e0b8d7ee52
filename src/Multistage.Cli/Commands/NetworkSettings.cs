using Multistage.Networks;
using Multistage.Unbuffered;

namespace Multistage.Cli;

/// <summary>The options of the commands that take an unbuffered network.</summary>
internal static class NetworkSettings
{
    public static readonly Operand Networks = new(
        "NETWORK",
        "A file (JSON, edge list or Lisp), - for standard input, or a family such as crossbar:8, delta:64,radix=4 or random:16,seed=3."
    );

    public static readonly Setting Load = Setting.Numbers(
        "load",
        "Each source's chance of sending in a cycle, from 0 to 1: 1/2, 0.1,0.2 or 0.1..1:0.1; a name such as p gives a closed form. By "
            + "default the file's, else 1."
    );

    public static readonly Setting SourceLoad = new(
        "source-load",
        SettingKind.List,
        "i0=1,i1=0",
        "The loads of single sources."
    );

    public static readonly Setting Traffic = new(
        "traffic",
        SettingKind.List,
        "o0=5,o3=2",
        "Destination weights; a sink that is not named weighs 1."
    );

    public static readonly Setting HotSpot = Setting.Numbers(
        "hot-spot",
        "The chance of going to the first output; the others share the rest."
    );

    public static readonly Setting Fail = new(
        "fail",
        SettingKind.List,
        "a,b:c",
        "Failed switches and channels; a:b:1 is the second channel from a to b."
    );

    public static readonly Setting SinkCapacity = Setting.Numbers(
        "sink-capacity",
        "The most messages that a sink takes in a cycle; by default all."
    );

    public static readonly Setting Pattern = new(
        "pattern",
        SettingKind.Words,
        "bit-reversal|transpose|shuffle|complement|neighbor|tornado|random-permutation",
        "Each source sends to one sink of its own."
    );

    public static readonly Setting Matrix = new(
        "traffic-matrix",
        SettingKind.Text,
        "file",
        "CSV of destination weights, a row for each source."
    );

    public static readonly Setting ExactStages = Setting.Numbers(
        "exact-stages",
        "How many of the last stages --method hybrid solves exactly (default 1)."
    );

    public static readonly Setting MaxBlocking = Setting.Numbers(
        "max-blocking",
        "Find the largest load whose blocking is at most this, and report at that load."
    );

    public static Setting[] All =>
        [Load, SourceLoad, Traffic, HotSpot, Pattern, Matrix, Fail, SinkCapacity, ExactStages, Common.Expand];

    public static Method[] Methods => [Method.Exact, Method.Float, Method.Simulate, Method.Hybrid, Method.Stratified];

    public static OptionUse[] Uses =>
        [
            new(SamplingSettings.Warmup, "a network without buffers has no state to warm up", _ => false),
            new(ExactStages, "the method is not hybrid", occasion => occasion.IsBy(Method.Hybrid)),
        ];

    /// <summary>People expect --seed to change a random wiring, so the note says what does.</summary>
    public static OptionUse SeedUse =>
        new(
            SamplingSettings.Seed,
            "nothing was sampled, and a random wiring has a seed of its own, as in random:16,seed=3",
            SamplingSettings.DrawsFromSeed
        );

    public static Conditions Conditions(Point point, Session session) =>
        new()
        {
            Load = point.Value(Load),
            SourceLoads = point.Assignments(SourceLoad),
            Traffic = point.Assignments(Traffic),
            HotSpot = point.Value(HotSpot),
            Pattern = point.Choice<TrafficPattern>(Pattern),
            Matrix = point.Text(Matrix) is { } path ? session.Matrix(path) : null,
            Failed = point.Items(Fail),
            SinkCapacity = point.Count(SinkCapacity),
        };

    /// <summary>The load that holds where the option is absent, so that a report always states it.</summary>
    public static Input[] ImpliedLoad(Point point, Network? network) =>
        (point.Text(Load) ?? point.Text(MaxBlocking)) is not null ? []
        : (network?.DeclaredLoads ?? []).Select(load => load ?? 1).DefaultIfEmpty(1).Distinct().ToArray()
            is [Fraction common]
            ? [Input.Of(Load.Name, common, asFraction: true)]
        : [new Input(Load.Name, "as in the file")];
}
