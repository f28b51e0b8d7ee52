using Multistage.Queueing;
using Multistage.Workloads;

namespace Multistage.Cli;

/// <summary>The options of networks with queues in continuous time.</summary>
internal static class QueueingSettings
{
    private const string Variants = "refined|conserving|published";

    public static readonly Setting Buffer = Setting.Numbers(
        "buffer",
        "The places in a queue for each channel, the one in service included: from 1, or inf."
    );

    public static readonly Setting ArrivalRate = Setting.Numbers(
        "arrival-rate",
        "Packets from one source in unit time. With a NETWORK, by default its file's loads, else 1."
    );

    public static readonly Setting Load = WorkloadSettings.Load.Reworded("Another name for --arrival-rate.");

    public static readonly Setting ServiceRate = Setting.Numbers(
        "service-rate",
        "Packets that a busy output serves in unit time, above 0.",
        "1"
    );

    public static readonly Setting Service = new(
        "service",
        SettingKind.Words,
        "exponential|fixed",
        "The law of a service time (default exponential)."
    );

    public static readonly Setting WhenFull = SwitchSettings.WhenFull.Reworded(
        "A served packet whose next queue is full is lost (the default), or keeps its server until there is room."
    );

    public static readonly Setting Variant = new(
        "variant",
        SettingKind.Words,
        Variants,
        "What the model hands down a link: its queue's chain (the default with a NETWORK), "
            + "a Poisson stream of the packets that it accepted, or the paper's eq 5."
    );

    public static readonly Setting Flow = new(
        "flow",
        SettingKind.Words,
        Variants,
        "The older name of --variant. Its default is for the paper's question alone.",
        "conserving"
    )
    {
        DropsDefault = request =>
            request.Operands.Length > 0 || OfWiring.Append(Variant).Any(request.Given.ContainsKey),
    };

    /// <summary>Those that the paper's question has no place for.</summary>
    public static Setting[] OfWiring =>
        [WorkloadSettings.HotSpot, WorkloadSettings.Pattern, .. WorkloadSettings.OfWiring, Service, WhenFull];

    /// <summary>Whichever of its names the variant was given by.</summary>
    public static Setting VariantName(Point point) => Either(point, Variant, Flow);

    /// <summary>The arrival rate, by either of its names.</summary>
    public static Expr? Rate(Point point)
    {
        Setting name = Either(point, ArrivalRate, Load);
        return point.Value(name) is { } rate ? Guard.NonNegative(rate, name.Name) : null;
    }

    /// <summary>The buffer is unlimited if none is given.</summary>
    public static QueueingSwitches Switches(Point point) =>
        new()
        {
            Buffer = SwitchSettings.Places(point, Buffer, closedForm: "--radix and --stages"),
            ServiceRate = point.Value(ServiceRate)!,
            Service = point.Choice<ServiceTime>(Service) ?? ServiceTime.Exponential,
            WhenFull = point.Choice<WhenFull>(WhenFull) ?? Multistage.WhenFull.Drop,
            Variant = point.Choice<QueueingVariant>(VariantName(point)) ?? QueueingVariant.Refined,
        };

    public static Workload Workload(Point point, Session session) =>
        (WorkloadSettings.Conditions(point, session) with { Load = Rate(point) }).InUnit(LoadUnit.Rate);

    private static Setting Either(Point point, Setting usual, Setting other)
    {
        if (point.Has(usual) && point.Has(other))
        {
            throw new InputException(other.Name, $"is another name for {usual.Option}: give one of them");
        }

        return point.Has(other) ? other : usual;
    }
}
