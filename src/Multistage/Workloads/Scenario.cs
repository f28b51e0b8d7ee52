using Multistage.Networks;

namespace Multistage.Workloads;

/// <summary>
/// A network with a workload resolved to its numbered nodes: what every solver and simulator starts from.
/// </summary>
internal sealed class Scenario
{
    // By the network's sets of sinks, the total weight of each.
    private readonly Expr[] setWeights;

    // Thousands of directions have the same two weights, and so can hold one quotient.
    private readonly Dictionary<(Expr Part, Expr Whole), Expr> turnChances = [];

    /// <exception cref="InputException">
    /// The workload names what the network lacks, or sends where no path leads.
    /// </exception>
    public Scenario(Network network, Workload workload, long seed = 1, LoadUnit unit = LoadUnit.Chance)
    {
        Network = network;
        Loads = ResolveLoads(workload.Checked(unit), unit);
        Weights = workload.Destinations.Weights(network);
        if (Array.TrueForAll(Weights, weight => weight.IsZero))
        {
            throw new InputException("traffic", "must give some sink a weight above 0");
        }

        SinkCapacity = workload.SinkCapacity ?? int.MaxValue;
        (FailedNodes, Working) = ResolveFailures(workload.Failed);
        if (workload.Reroute && Array.IndexOf(Working, false) >= 0)
        {
            Network = PathRouting.Around(network, Working);
        }

        setWeights = Array.ConvertAll(Network.SinkSets, sinks => Total(sinks.Select(sink => Weights[sink])));
        OwnDestinations = workload.Destinations.BySource(network, seed) ?? (Network.HasWholeShares ? null : SpeltOut());
        RequirePaths();
        RequireDestinations();
    }

    /// <summary>If the workload reroutes, it has the directions that the failures leave.</summary>
    public Network Network { get; }

    /// <summary>By source.</summary>
    public Expr[] Loads { get; }

    /// <summary>By sink.</summary>
    public Expr[] Weights { get; }

    /// <summary>
    /// By source, its sinks and their chances; null unless destinations depend on the source, or the network lacks
    /// <see cref="Network.HasWholeShares"/>.
    /// </summary>
    public Destination[][]? OwnDestinations { get; }

    public int SinkCapacity { get; }

    public bool[] FailedNodes { get; }

    /// <summary>By channel: neither it nor a node at its ends has failed.</summary>
    public bool[] Working { get; }

    /// <summary>The expected number of messages offered in a cycle.</summary>
    public Expr Offered => Total(Loads);

    public bool IsSymbolic => Loads.Concat(Weights).Any(value => value.AsFraction is null);

    public bool HasDestination(int source) =>
        OwnDestinations is { } own ? own[source].Length > 0 : !setWeights[Network.Reach[source]].IsZero;

    /// <summary>The sources that send; at load 0, those that could.</summary>
    public int[] Senders()
    {
        bool isIdle = Offered.IsZero;
        return [.. Enumerable.Range(0, Network.SourceCount).Where(Sends)];

        bool Sends(int source) => isIdle ? HasDestination(source) : !Loads[source].IsZero;
    }

    /// <summary>By source, the load 1 for each of the <see cref="Senders"/>, and else 0.</summary>
    public Expr[] LoneLoads()
    {
        Expr[] loads = [.. Enumerable.Repeat((Expr)0, Network.SourceCount)];
        Array.ForEach(Senders(), source => loads[source] = 1);
        return loads;
    }

    /// <summary>For a model that times its packets, even at load 0.</summary>
    public void RequireSender()
    {
        if (Senders().Length == 0)
        {
            throw new InputException("every destination has the weight 0, so no packet has a time to measure");
        }
    }

    /// <summary>Whether it is one intact switch with a channel to each port, at load 1 and with uniform traffic.</summary>
    public bool IsSaturatedSwitch()
    {
        bool isOneSwitch =
            Network.Switches.Count == 1
            && Network.Inputs[Network.SourceCount].Length == Network.SourceCount
            && Network.Directions[Network.SourceCount].Length == Network.SinkCount
            && Network.Channels.Length == Network.SourceCount + Network.SinkCount;
        bool isUniform = OwnDestinations is null && Weights.Distinct().Count() == 1;
        return Network.SourceCount > 1
            && isOneSwitch
            && isUniform
            && Loads.All(load => load.AsFraction == 1)
            && Working.All(working => working);
    }

    /// <summary>The sinks that a source may send to, and their chances, where the weights are numbers.</summary>
    public Destination[] DestinationsOf(int source)
    {
        if (OwnDestinations is { } own)
        {
            return own[source];
        }

        int reach = Network.Reach[source];
        IEnumerable<int> wanted = Network.SinkSets[reach].Where(sink => !Weights[sink].IsZero);
        return
        [
            .. wanted.Select(sink => new Destination(
                sink,
                Scalars.Convert<Fraction>(Weights[sink] / setWeights[reach])
            )),
        ];
    }

    /// <summary>The most messages that a sink can take in a cycle.</summary>
    public int SinkWidth(int sink) => Math.Min(SinkCapacity, Network.Inputs[Network.FirstSink + sink].Length);

    /// <summary>
    /// The chance that a message at a node takes a direction: Sobalvarro's eq 3.7, on the intact network. Unless the
    /// network <see cref="Network.IsLayered"/>, only a source has one.
    /// </summary>
    public Expr TurnChance(int node, int direction)
    {
        if (node >= Network.SourceCount && !Network.IsLayered)
        {
            throw new InvalidOperationException("here a turn depends on the channel by which a message came");
        }

        return ShareOf(Network.Directions[node][direction].SinkSet, Network.Reach[node]);
    }

    /// <summary>
    /// The chance that a message on a channel takes a direction of the switch at its end, where there are no
    /// <see cref="OwnDestinations"/>: the weight of the direction's sinks over that of the channel's.
    /// </summary>
    public Expr TurnChanceFrom(int channel, int direction)
    {
        int wanted = Network.Directions[Network.Channels[channel].To][direction].SinkSet;
        return Network.Feeds(channel, direction) ? ShareOf(wanted, Network.Carried(channel)) : 0;
    }

    /// <summary>The channels into a node that still work.</summary>
    public int[] WorkingInputs(int node) => Array.FindAll(Network.Inputs[node], channel => Working[channel]);

    /// <summary>The channels of a direction that still work.</summary>
    public int[] WorkingChannels(int node, int direction)
    {
        int[] channels = Network.Directions[node][direction].Channels;
        foreach (int channel in channels)
        {
            if (!Working[channel])
            {
                return Array.FindAll(channels, c => Working[c]);
            }
        }

        return channels;
    }

    /// <summary>Counts equal terms first: most are the same object, many thousand times.</summary>
    private static Expr Total(IEnumerable<Expr> terms) =>
        Sum.Of(terms.CountBy(term => term).Select(group => group.Value * group.Key));

    private Expr ShareOf(int partSet, int wholeSet)
    {
        Expr part = setWeights[partSet];
        Expr whole = setWeights[wholeSet];
        lock (turnChances)
        {
            if (!turnChances.TryGetValue((part, whole), out Expr? chance))
            {
                chance = part.IsZero ? 0 : part / whole;
                turnChances[(part, whole)] = chance;
            }

            return chance;
        }
    }

    /// <summary>The shared weights as each source's own destinations.</summary>
    private Destination[][] SpeltOut()
    {
        if (Array.Find(Weights, weight => weight.AsFraction is null) is { } symbolic)
        {
            throw new InputException(
                $"the traffic needs a number for {string.Join(", ", symbolic.Symbols)}: "
                    + "in this network, where a message is going depends on the way that it came"
            );
        }

        IEnumerable<int> sources = Enumerable.Range(0, Network.SourceCount);
        Dictionary<int, Destination[]> byReach = sources
            .DistinctBy(source => Network.Reach[source])
            .ToDictionary(source => Network.Reach[source], DestinationsOf);
        return [.. sources.Select(source => byReach[Network.Reach[source]])];
    }

    private Expr[] ResolveLoads(Workload workload, LoadUnit unit)
    {
        var loads = new Expr[Network.SourceCount];
        Array.Fill(loads, workload.Load ?? 1);
        if (workload.Load is null)
        {
            Fraction?[] own = workload.Destinations.Loads(Network, unit);
            for (int source = 0; source < own.Length; source++)
            {
                if (own[source] is { } declared)
                {
                    loads[source] = declared;
                }
            }
        }

        foreach ((string name, Expr load) in workload.SourceLoads)
        {
            loads[PartNames.Source(Network, name, "source-load")] = load;
        }

        return loads;
    }

    private (bool[] FailedNodes, bool[] Working) ResolveFailures(IReadOnlyList<string> failed)
    {
        bool[] failedNodes = new bool[Network.Names.Length];
        List<int> failedChannels = [];
        foreach (string name in failed)
        {
            int node = Network.Find(name);
            if (node >= 0)
            {
                // A host fails as a source and as a sink.
                failedNodes[node] = true;
                failedNodes[Network.FindTarget(name)] = true;
            }
            else
            {
                failedChannels.AddRange(PartNames.Channels(Network, name, "fail"));
            }
        }

        bool[] working = Array.ConvertAll(Network.Channels, channel =>
            !failedNodes[channel.From] && !failedNodes[channel.To]
        );
        failedChannels.ForEach(channel => working[channel] = false);
        return (failedNodes, working);
    }

    private void RequirePaths()
    {
        if (OwnDestinations is null)
        {
            return;
        }

        IEnumerable<int> sources = Enumerable.Range(0, OwnDestinations.Length);
        foreach (int source in sources.DistinctBy(source => (OwnDestinations[source], Network.Reach[source])))
        {
            int[] reached = Network.SinkSets[Network.Reach[source]];
            foreach (Destination destination in OwnDestinations[source])
            {
                if (Array.BinarySearch(reached, destination.Sink) < 0)
                {
                    string sink = Network.Sinks[destination.Sink];
                    throw new InputException(
                        $"source '{Network.Names[source]}' has traffic for '{sink}', which no path leads to"
                    );
                }
            }
        }
    }

    private void RequireDestinations()
    {
        for (int source = 0; source < Network.SourceCount; source++)
        {
            if (!Loads[source].IsZero && !HasDestination(source))
            {
                throw new InputException(
                    $"source '{Network.Names[source]}' has nowhere to send: every sink that it reaches has weight 0. "
                        + "Set its load to 0 if it is idle"
                );
            }
        }
    }
}
