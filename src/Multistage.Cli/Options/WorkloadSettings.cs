using Multistage.Networks;
using Multistage.Text;
using Multistage.Unbuffered;

namespace Multistage.Cli;

/// <summary>
/// The options for loads, destinations and failures. Each command takes those that it offers, in its own words where
/// they differ.
/// </summary>
internal static class WorkloadSettings
{
    private const int UsualFailureCount = 1;

    public static readonly Setting Load = Setting.Numbers(
        "load",
        "Each source's chance of sending in a cycle, from 0 to 1: 1/2, 0.1,0.2 or 0.1..1:0.1; "
            + "a name such as p gives a closed form. By default the file's, else 1."
    );

    public static readonly Setting SourceLoad = new(
        "source-load",
        SettingKind.List,
        "i0=1,i1=0",
        "The loads of single sources; a name gives a closed form."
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

    public static readonly Setting HotSink = new(
        "hot-sink",
        SettingKind.Text,
        "name",
        "The sink that --hot-spot is about, in place of the first."
    );

    public static readonly Setting Fail = new(
        "fail",
        SettingKind.List,
        "a,b:c",
        "Failed switches and channels; a:b:1 is the second channel from a to b, and a~b a cable, both ways."
    );

    public static readonly Setting Reroute = Setting.Flag(
        "reroute",
        "Find the directions anew after the failures, so that messages go round them."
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
        "CSV of destination weights, a row for each source. - is standard input."
    );

    public static readonly Setting Rates = new(
        "traffic-rates",
        SettingKind.Text,
        "file",
        "The same, of what each source sends to each sink: a row's sum is its source's load."
    );

    public static readonly Setting FailureCount = Setting.Numbers(
        "count",
        $"How many switches fail, every set being equally likely (default {UsualFailureCount})."
    );

    public static readonly Setting FailureRate = Setting.Numbers(
        "failure-rate",
        "Or each switch's own chance of failing; a name gives a polynomial."
    );

    public static readonly Setting Cables = Setting.Flag(
        "cables",
        "Cables fail in place of switches. Unless the network is folded, a cable is one channel."
    );

    /// <summary>The options that say where messages go. A run takes at most one.</summary>
    public static Setting[] Destinations => [Traffic, HotSpot, Pattern, Matrix];

    /// <summary>The options that <see cref="Conditions"/> reads.</summary>
    public static Setting[] OfNetwork =>
        [Load, SourceLoad, .. Destinations, Rates, HotSink, Fail, Reroute, SinkCapacity];

    /// <summary>Those that need the names of a network's parts.</summary>
    public static Setting[] OfWiring => [SourceLoad, Traffic, Matrix, Rates, HotSink, Fail, Reroute];

    /// <summary>The options that <see cref="Failures"/> reads.</summary>
    public static Setting[] RandomFailures => [FailureCount, FailureRate, Cables];

    public static Conditions Conditions(Point point, Session session) =>
        new()
        {
            Load = point.Value(Load),
            SourceLoads = point.Assignments(SourceLoad),
            Traffic = point.Assignments(Traffic),
            HotSpotChance = point.Value(HotSpot),
            HotSink = point.Text(HotSink) is { } sink ? Accents.Compose(sink) : null,
            Pattern = point.Choice<TrafficPattern>(Pattern),
            Matrix = point.Text(Matrix) is { } path ? session.Matrix(path) : null,
            Rates = point.Text(Rates) is { } rates ? session.Matrix(rates) : null,
            Failed = point.Items(Fail),
            Reroute = point.Flag(Reroute),
            SinkCapacity = point.Count(SinkCapacity),
        };

    public static Failures Failures(Point point) => HowManyFail(point) with { Cables = point.Flag(Cables) };

    /// <summary>The load that holds where no option sets it, so that a report always states it.</summary>
    /// <param name="point">The options.</param>
    /// <param name="network">Null for a family that was not built, which declares no loads.</param>
    public static Input[] ImpliedLoad(Point point, Network? network) =>
        point.Has(Load) || point.Has(Rates) || point.Has(NetworkSettings.MaxBlocking) ? [] : DeclaredLoad(network);

    /// <summary>The load that a network has by itself.</summary>
    /// <param name="network">Null for a family that was not built.</param>
    /// <param name="option">The command's name for a load, if that is not --load.</param>
    public static Input[] DeclaredLoad(Network? network, Setting? option = null)
    {
        string name = (option ?? Load).Name;
        Fraction[] loads = [.. (network?.DeclaredLoads ?? []).Select(load => load ?? 1).Distinct()];
        return loads switch
        {
            [] => [Input.Of(name, 1, asFraction: true)],
            [Fraction common] => [Input.Of(name, common, asFraction: true)],
            _ => [new Input(name, "as in the file")],
        };
    }

    /// <summary>Likewise, the number of switches that fail.</summary>
    public static Input[] ImpliedFailures(Point point) =>
        point.Has(FailureCount) || point.Has(FailureRate)
            ? []
            : [Input.Of(FailureCount.Name, UsualFailureCount, asFraction: true)];

    private static Failures HowManyFail(Point point)
    {
        if (point.Value(FailureRate) is not { } rate)
        {
            return Unbuffered.Failures.OfCount(point.Count(FailureCount, least: 0) ?? UsualFailureCount);
        }

        if (point.Has(FailureCount))
        {
            throw new InputException(FailureCount.Name, "and --failure-rate both say which switches fail: give one");
        }

        return Unbuffered.Failures.AtRate(rate);
    }
}
