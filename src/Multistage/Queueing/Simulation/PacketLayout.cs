using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Queueing;

/// <summary>One direction of a node.</summary>
/// <param name="FirstChannel">Its working channels are numbered from this.</param>
/// <param name="Channels">How many work. With none, it loses the packets that ask for it.</param>
/// <param name="Stage">From 0; -1 at a source. A packet's next outlet is of a later stage.</param>
internal readonly record struct Outlet(int FirstChannel, int Channels, int Stage);

/// <summary>A wiring and its traffic in flat arrays, which the replicas of a simulation share.</summary>
internal sealed class PacketLayout
{
    /// <summary>The target of a channel into a sink.</summary>
    public const int Sink = -1;

    /// <summary>By node, with the sources first and without the sinks.</summary>
    public required Router[] Routers { get; init; }

    /// <summary>Those of the switches, and then those of the sources.</summary>
    public required Outlet[] Outlets { get; init; }

    /// <summary>Those of the switches, stage by stage, as their queues are reported.</summary>
    public required int[] SwitchOutlets { get; init; }

    /// <summary>
    /// Outlets of one node and stage that all lead to some sink. Forks are numbered on from the last outlet.
    /// </summary>
    public int[][] Forks { get; init; } = [];

    /// <summary>By working channel, the node that it leads to.</summary>
    public required int[] Targets { get; init; }

    /// <summary>By source; null for one that sends nothing.</summary>
    public required SinkDraw?[] Sinks { get; init; }

    /// <summary>Draws the source of a packet; null if all send at one rate.</summary>
    public WeightedChoice? Senders { get; init; }

    /// <param name="scenario">The wiring, its failures and its destinations.</param>
    /// <param name="rates">By source.</param>
    public static PacketLayout Of(Scenario scenario, double[] rates)
    {
        Network network = scenario.Network;
        var codes = new SinkCodes(network);
        var routers = new Router[network.FirstSink];
        List<Outlet> outlets = [];
        List<int> targets = [];
        List<int[]> forks = [];
        int firstFork = network.Directions.Sum(directions => directions.Length);
        AddNodes(network.SourceCount, network.FirstSink);
        int switchOutlets = outlets.Count;
        AddNodes(0, network.SourceCount);
        Func<int, SinkDraw> sinksOf = SinkDraw.BySource(scenario, codes);
        return new()
        {
            Routers = routers,
            Outlets = [.. outlets],
            SwitchOutlets = [.. Enumerable.Range(0, switchOutlets).OrderBy(outlet => outlets[outlet].Stage)],
            Forks = [.. forks],
            Targets = [.. targets],
            Sinks = [.. rates.Select((rate, source) => rate > 0 ? sinksOf(source) : null)],
            Senders = rates.AsSpan().ContainsAnyExcept(rates[0]) ? new(rates.Index()) : null,
        };

        void AddNodes(int first, int end)
        {
            for (int node = first; node < end; node++)
            {
                Direction[] directions = network.Directions[node];
                routers[node] = Signposts.HasFork(network, node)
                    ? Router.Of([.. Signposts.Ways(network, node).Select(Numbered)])
                    : Router.Of(outlets.Count, Array.ConvertAll(directions, CodesOf));
                for (int direction = 0; direction < directions.Length; direction++)
                {
                    int[] channels = scenario.WorkingChannels(node, direction);
                    outlets.Add(new(targets.Count, channels.Length, network.StageOf(node, direction) - 1));
                    targets.AddRange(Array.ConvertAll(channels, TargetOf));
                }
            }
        }

        // For the node whose outlets come next.
        (int, PacketRange[]) Numbered((int[] Directions, int[] Sinks) way)
        {
            int[] own = Array.ConvertAll(way.Directions, direction => outlets.Count + direction);
            if (own is [int only])
            {
                return (only, codes.RangesOf(way.Sinks));
            }

            forks.Add(own);
            return (firstFork + forks.Count - 1, codes.RangesOf(way.Sinks));
        }

        PacketRange[] CodesOf(Direction direction) => codes.RangesOf(direction.SinkSet);

        int TargetOf(int channel)
        {
            int node = network.Channels[channel].To;
            return node < network.FirstSink ? node : Sink;
        }
    }

    /// <summary>
    /// The omega network under uniform traffic, from its size alone: it may be too large for a <see cref="Network"/>.
    /// A sink's code is its number, and each stage moves one more of its digits to the end of the packet's port.
    /// </summary>
    public static PacketLayout Omega(int radix, int stages, int ports)
    {
        int switchesInStage = ports / radix;
        int switchOutlets = stages * ports;
        var routers = new Router[ports + (stages * switchesInStage)];
        var outlets = new Outlet[switchOutlets + ports];
        int[] targets = new int[outlets.Length];
        for (int source = 0; source < ports; source++)
        {
            routers[source] = new(switchOutlets + source, low: 0, width: uint.MaxValue);
            Connect(switchOutlets + source, stage: -1, source);
        }

        int reached = ports;
        for (int stage = 0; stage < stages; stage++)
        {
            for (int port = 0; port < ports; port++)
            {
                Connect((stage * ports) + port, stage, port);
            }

            for (int row = 0; row < switchesInStage; row++)
            {
                int lowestSink = row % (ports / reached) * reached;
                int firstOutlet = (stage * ports) + (row * radix);
                routers[SwitchAt(stage, row)] = new(firstOutlet, (uint)lowestSink, (uint)(reached / radix));
            }

            reached /= radix;
        }

        return new()
        {
            Routers = routers,
            Outlets = outlets,
            SwitchOutlets = [.. Enumerable.Range(0, switchOutlets)],
            Targets = targets,
            Sinks = [.. Enumerable.Repeat(SinkDraw.Among(ports), ports)],
        };

        int SwitchAt(int stage, int row) => ports + (stage * switchesInStage) + row;

        void Connect(int outlet, int stage, int port)
        {
            outlets[outlet] = new(FirstChannel: outlet, Channels: 1, stage);
            targets[outlet] = stage == stages - 1 ? Sink : SwitchAt(stage + 1, port % switchesInStage);
        }
    }
}
