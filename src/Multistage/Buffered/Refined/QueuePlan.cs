using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>What feeds a link: a source, or a queue. Those that behave alike share one.</summary>
/// <param name="Stage">0 for a source.</param>
/// <param name="Turn">The share of its node's packets that ask for this link.</param>
/// <param name="Load">A source's load; null for a queue.</param>
/// <param name="Inputs">For a queue, the links into its switch that carry anything.</param>
internal sealed record Feeder(int Stage, Expr Turn, Expr? Load, FeederCount[] Inputs)
{
    public int InputCount { get; } = Inputs.Sum(input => input.Count);

    /// <summary>How many there are.</summary>
    public int Copies { get; set; }

    /// <summary>How many of them send to a sink.</summary>
    public int IntoSinks { get; set; }

    /// <summary>Over all of them, the sum of the shares of packets that next ask for a failed direction.</summary>
    public Expr Stranded { get; set; } = 0;

    /// <summary>Whether some queue has one of them as an input.</summary>
    public bool FeedsQueue { get; set; }
}

/// <summary>So many links with the same feeder, which is given by its place in the plan.</summary>
internal readonly record struct FeederCount(int Feeder, int Count);

/// <summary>
/// The distinct sub-problems of a network with one path between a source and a sink, each after its inputs: a
/// <see cref="FlowPlan"/> with one stream on one channel for each direction.
/// </summary>
internal sealed class QueuePlan
{
    /// <summary>In place of a feeder, where no packet ever passes.</summary>
    public const int Unused = -1;

    private readonly Dictionary<int[], int> numbers = new(SequenceComparer.Instance);
    private readonly Dictionary<Expr, int> values = [];

    private QueuePlan(Expr? burst) => Burst = burst;

    public List<Feeder> Feeders { get; } = [];

    /// <summary>As <see cref="BufferedSwitches.Burst"/>.</summary>
    public Expr? Burst { get; }

    /// <summary>
    /// Whether nothing is offered. Each source then stands in the plan with the load 1, for the way of a lone packet.
    /// </summary>
    public bool IsIdle { get; private init; }

    /// <summary>By channel, its feeder or <see cref="Unused"/>.</summary>
    public int[] OfChannel { get; private init; } = [];

    public static QueuePlan Of(ClockedSystem system)
    {
        Scenario scenario = system.Scenario;
        bool isIdle = scenario.Offered.IsZero;
        Expr[] loads = isIdle ? Array.ConvertAll(scenario.Loads, Expr (_) => 1) : scenario.Loads;
        var flows = new FlowPlan(scenario, loads, own: null);
        var plan = new QueuePlan(system.Switches.Burst)
        {
            IsIdle = isIdle,
            OfChannel = new int[system.Network.Channels.Length],
        };
        List<int> ofPlace = [];
        flows.Directions.ForEach(direction => ofPlace.Add(plan.Add(direction, ofPlace)));
        for (int channel = 0; channel < plan.OfChannel.Length; channel++)
        {
            int place = flows.PlaceOf(channel);
            plan.OfChannel[channel] = place != FlowPlan.Unused && scenario.Working[channel] ? ofPlace[place] : Unused;
        }

        return plan;
    }

    /// <summary>One link of each stage of a delta network under uniform traffic, at a load above 0.</summary>
    public static QueuePlan OfDelta(int radix, int stages, Expr load)
    {
        var plan = new QueuePlan(burst: null);
        plan.Feeders.Add(new(0, 1, load, []) { Copies = 1 });
        for (int stage = 1; stage <= stages; stage++)
        {
            plan.Feeders[^1].FeedsQueue = true;
            plan.Feeders.Add(new(stage, Fraction.Of(1, radix), null, [new(stage - 1, radix)]) { Copies = 1 });
        }

        plan.Feeders[^1].IntoSinks = 1;
        return plan;
    }

    /// <summary>Its feeder, given those of the directions before it. A switch's failed direction has none.</summary>
    private int Add(PlannedDirection direction, List<int> ofPlace)
    {
        if (direction is { IsSource: false, Channels: 0 })
        {
            foreach (Feed feed in direction.Feeds)
            {
                Feeders[ofPlace[feed.From]].Stranded += direction.Copies * feed.Count * feed.Share;
            }

            return Unused;
        }

        int number = Add(
            direction.IsSource
                ? new Feeder(0, direction.Turn, direction.Load, [])
                : new Feeder(direction.Stage, direction.Feeds[0].Share, null, InputsOf(direction, ofPlace))
        );
        Feeders[number].Copies += direction.Copies;
        Feeders[number].IntoSinks += direction.Copies * direction.IntoSinks;
        Feeders[number].Stranded += direction.Channels == 0 ? direction.Copies : 0;
        return number;
    }

    private static FeederCount[] InputsOf(PlannedDirection direction, List<int> ofPlace)
    {
        var counts = new SortedDictionary<int, int>();
        foreach (Feed feed in direction.Feeds)
        {
            counts[ofPlace[feed.From]] = counts.GetValueOrDefault(ofPlace[feed.From]) + feed.Count;
        }

        return [.. counts.Select(input => new FeederCount(input.Key, input.Value))];
    }

    private int Add(Feeder feeder)
    {
        List<int> key = [NumberOf(feeder.Turn), NumberOf(feeder.Load ?? 0)];
        foreach ((int input, int count) in feeder.Inputs)
        {
            key.AddRange(input, count);
            Feeders[input].FeedsQueue = true;
        }

        int[] whole = [.. key];
        if (numbers.TryAdd(whole, Feeders.Count))
        {
            Feeders.Add(feeder);
        }

        return numbers[whole];
    }

    private int NumberOf(Expr value)
    {
        values.TryAdd(value, values.Count);
        return values[value];
    }
}
