using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>A network with its workload and its queues, all checked: what every method starts from.</summary>
internal sealed class ClockedSystem
{
    /// <exception cref="InputException">A setting is out of range, or does not go with another.</exception>
    public ClockedSystem(Network network, BufferedSwitches switches, Workload workload, long seed)
    {
        switches.Check();
        Check(workload, switches);
        Intact = network;
        Switches = switches;
        Workload = workload;

        // A trace says itself what is sent.
        Scenario = new Scenario(network, switches.Trace is null ? workload : workload with { Load = 0 }, seed);
        Scenario.RequireSender();
        Packets = switches.Trace?.PacketsFor(network);
        RequireLongBursts();
        IEnumerable<QueueSite> atSwitches = switches.Queues == QueueSide.Output ? AtOutputs() : AtInputs();
        Queues = [.. AtSources(), .. atSwitches];
    }

    public BufferedSwitches Switches { get; }

    public Workload Workload { get; }

    public Scenario Scenario { get; }

    /// <summary>With the directions that packets follow, which rerouting changes.</summary>
    public Network Network => Scenario.Network;

    /// <summary>The network as it was given, from which to make a system with other settings.</summary>
    public Network Intact { get; }

    /// <summary>Those of the trace, if there is one.</summary>
    public TracedPacket[]? Packets { get; }

    /// <summary>
    /// One for each source, in their order, and then stage by stage. What has failed or lies on no path has no queue.
    /// </summary>
    public QueueSite[] Queues { get; }

    /// <summary>By stage from 0, its part of the <see cref="Queues"/>.</summary>
    public Range[] StageRanges
    {
        get
        {
            ILookup<int, QueueSite> byStage = Queues.ToLookup(site => site.Stage);
            var ranges = new Range[Network.Stages + 1];
            int start = 0;
            for (int stage = 0; stage < ranges.Length; stage++)
            {
                ranges[stage] = start..(start + byStage[stage].Count());
                start = ranges[stage].End.Value;
            }

            return ranges;
        }
    }

    /// <summary>The numbers of switches that a path may have. In a folded network it may turn at any level.</summary>
    public IEnumerable<int> PathLengths =>
        Network.IsFolded
            ? Enumerable.Range(1, Network.Levels).Select(level => (2 * level) - 1)
            : Network
                .Channels.Where(channel => channel.To >= Network.FirstSink)
                .Select(channel => Network.Depth[channel.From])
                .Distinct();

    /// <summary>Where the <see cref="Queues"/> that are reported start.</summary>
    public int FirstListed => Switches.WaitsAtSources ? 0 : Network.SourceCount;

    /// <summary>Whether a load, a weight or the length of bursts is no fraction.</summary>
    public bool IsSymbolic => Scenario.IsSymbolic || Switches.Burst is { AsFraction: null };

    public static void RequireArrivals(bool someArrive)
    {
        if (!someArrive)
        {
            throw new InputException(
                "fail",
                "leaves no path for any packet: all are lost, and none has a transit time"
            );
        }
    }

    /// <summary>Whether a source sends in exactly every second cycle.</summary>
    public bool Alternates(int source) =>
        Switches.Burst?.AsFraction == 1 && Scenario.Loads[source].AsFraction == Fraction.Of(1, 2);

    /// <summary>Whether a channel works and lies on a path.</summary>
    public bool IsUsed(int channel) => Scenario.Working[channel] && Network.IsOnAPath(channel);

    /// <summary>The directions that a packet on a channel can ask for next; none if it ends at a sink.</summary>
    public IEnumerable<int> DirectionsAfter(int channel) =>
        Enumerable
            .Range(0, Network.Directions[Network.Channels[channel].To].Length)
            .Where(direction => Network.Feeds(channel, direction));

    /// <summary>The packets of a trace past what their source can keep of one cycle's.</summary>
    public int Surplus()
    {
        var latest = new (long Cycle, int Made)[Network.SourceCount];
        int surplus = 0;
        foreach ((long cycle, int source, _) in Packets ?? [])
        {
            latest[source] = (cycle, latest[source].Cycle == cycle ? latest[source].Made + 1 : 1);
            surplus += latest[source].Made > Switches.SourceBuffer ? 1 : 0;
        }

        return surplus;
    }

    private static void Check(Workload workload, BufferedSwitches switches)
    {
        if (workload.SinkCapacity is not null)
        {
            throw new InputException("sink-capacity", "is for networks without buffers: here a sink always has room");
        }

        bool setsTraffic =
            workload.Load is not null
            || workload.SourceLoads.Count > 0
            || workload.Destinations != Destinations.AsDeclared;
        if (setsTraffic && switches.Trace is not null)
        {
            throw new InputException("trace", "lists every packet, so no load or destinations may be given with it");
        }
    }

    /// <summary>A pause ends with chance p/(L (1 - p)), which cannot pass 1.</summary>
    private void RequireLongBursts()
    {
        if (Switches.Burst is not { Symbols: [] } burst)
        {
            return;
        }

        foreach (Expr load in Scenario.Loads.Distinct().Where(load => load.Symbols.Count == 0))
        {
            if (load.AsFraction == 1)
            {
                throw new InputException("burst", "needs a `Load` below 1: at load 1 a source never pauses");
            }

            Expr shortest = load / (1 - load);
            if (new Condition(burst - shortest, Demand.AtLeast, 0).Holds() == false)
            {
                throw new InputException(
                    "burst",
                    $"of {burst} is too short for the load {load}: a pause takes a cycle or more, "
                        + $"so bursts must average at least {shortest}"
                );
            }
        }
    }

    private IEnumerable<QueueSite> AtSources() =>
        Enumerable.Range(0, Network.SourceCount).Select(source => new QueueSite(0, source, [], Switches.SourceBuffer));

    private IEnumerable<QueueSite> AtOutputs() =>
        QueueSite.AtOutputs(Scenario, Switches.Buffer).Where(site => IsUsed(site.Channels[0]));

    /// <summary>Each is in the stage after that of its channel, which is the first that could take its packets.</summary>
    private IEnumerable<QueueSite> AtInputs() =>
        from node in Enumerable.Range(Network.SourceCount, Network.Switches.Count)
        from channel in Network.Inputs[node]
        where IsUsed(channel)
        let stage = Network.StageOf(channel) + 1
        orderby stage
        select new QueueSite(stage, node, [channel], Switches.Buffer);
}
