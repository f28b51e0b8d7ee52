using Multistage.Buffered;

namespace Multistage.Cli;

/// <summary>The options that say how the switches and sources of a clocked network hold packets.</summary>
internal static class SwitchSettings
{
    public static readonly Setting Buffer = Setting.Numbers(
        "buffer",
        "The places in a queue for each channel, the one in service included: 1 for no buffer, more, or inf."
    );

    public static readonly Setting MaxLoss = Setting.Target(
        "max-loss",
        "In place of --buffer: find the least whose loss is at most this."
    );

    public static readonly Setting Queues = new(
        "queues",
        SettingKind.Words,
        "output|input",
        "Where a switch keeps its packets (default output). Only the head of an input queue can move."
    );

    public static readonly Setting WhenFull = new(
        "when-full",
        SettingKind.Words,
        "drop|block",
        "A packet whose next queue is full is lost (the default), or stays where it is."
    );

    public static readonly Setting SourceBuffer = Setting.Numbers(
        "source-buffer",
        "With --when-full block or --trace, the packets that a source keeps, or inf (default 1)."
    );

    public static readonly Setting Burst = Setting.Numbers(
        "burst",
        "Sources send in bursts of this mean length, at the same load."
    );

    public static readonly Setting Trains = Setting.Flag("trains", "All packets of a burst go to one sink.");

    public static readonly Setting Trace = new(
        "trace",
        SettingKind.Text,
        "file",
        "CSV of the packets to send, in place of loads and destinations: cycle, source, destination. - is standard input."
    );

    public static readonly Setting Variant = new(
        "variant",
        SettingKind.Words,
        "refined|published",
        "The model of output queues that drop. With a NETWORK it is refined by default; published is the paper's."
    );

    /// <summary>All but <see cref="Buffer"/> and <see cref="MaxLoss"/>.</summary>
    public static Setting[] Discipline => [Queues, WhenFull, SourceBuffer, Burst, Trains, Trace, Variant];

    public static OptionUse[] Uses =>
        [
            OptionUse.OfModel(Variant),
            new(Variant, "the system's own chain was solved", occasion => !occasion.IsBy(Method.Chain)),
            new(SamplingSettings.Warmup, "a trace starts from empty queues", occasion => !occasion.Has(Trace)),
        ];

    /// <summary>The buffer is unlimited if none is given.</summary>
    public static BufferedSwitches Read(Point point, Session session) =>
        new()
        {
            Buffer = Places(point, Buffer, closedForm: "--radix 2 and --stages"),
            Queues = point.Choice<QueueSide>(Queues) ?? QueueSide.Output,
            WhenFull = point.Choice<WhenFull>(WhenFull) ?? Multistage.WhenFull.Drop,
            SourceBuffer = point.IsInfinite(SourceBuffer) ? null : point.Count(SourceBuffer) ?? 1,
            Burst = point.Value(Burst),
            Trains = point.Flag(Trains),
            Trace = point.Text(Trace) is { } path ? session.Trace(path) : null,
            Variant = point.Choice<BufferedVariant>(Variant) ?? BufferedVariant.Refined,
        };

    public static void RequireBufferOrTarget(Point point, Setting buffer)
    {
        if (!point.Has(buffer) && !point.Has(MaxLoss))
        {
            throw Point.Missing(buffer);
        }

        if (point.Has(buffer) && point.Has(MaxLoss))
        {
            throw new InputException(MaxLoss.Name, "finds the buffer, so no --buffer may be given with it");
        }
    }

    /// <summary>The places of a queue on a wiring; null if they are unlimited or not given.</summary>
    /// <param name="point">The options.</param>
    /// <param name="buffer">The command's option for them.</param>
    /// <param name="closedForm">The options with which the command takes a symbol for them.</param>
    public static int? Places(Point point, Setting buffer, string closedForm)
    {
        if (point.IsInfinite(buffer))
        {
            return null;
        }

        if (point.Value(buffer) is { AsFraction: null } symbol)
        {
            throw new InputException(
                buffer.Name,
                $"must be a number or inf on a wiring, not '{symbol}': the states of its queues are listed one by one. "
                    + $"Only the paper's model, of {closedForm}, has a closed form in the buffer"
            );
        }

        return (int?)point.Whole(buffer, 1, Limits.QueuePlaces);
    }
}
