using System.Runtime.CompilerServices;
using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Workloads;
using Lanes = System.Runtime.Intrinsics.Vector512<uint>;

namespace Multistage.Buffered;

/// <summary>One direction of a node.</summary>
/// <param name="Range">The packets that ask for it.</param>
/// <param name="MoreRanges">Further such packets, if their sinks' codes are not consecutive.</param>
/// <param name="Queues">
/// Its output queue, or else the queue that each working channel leads to. It has none if it has failed.
/// </param>
internal readonly record struct Outlet(PacketRange Range, PacketRange[] MoreRanges, LaneQueue[] Queues)
{
    /// <summary>The first of the queues, without a look-up.</summary>
    public readonly LaneQueue First = Queues.FirstOrDefault();

    /// <summary>Whether it has one range and one queue.</summary>
    public bool IsPlain { get; } = MoreRanges.Length == 0 && Queues.Length == 1;

    /// <summary>Those of the packets that ask for it, and 0 in the other lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Own<T>(Lanes packets)
        where T : struct, IGenerality
    {
        Lanes own = LaneMath.Only(Range.Holds(packets), packets);
        if (T.IsGeneral)
        {
            foreach (PacketRange range in MoreRanges)
            {
                own |= LaneMath.Only(range.Holds(packets), packets);
            }
        }

        return own;
    }
}

/// <summary>The directions that a node has in one stage. A switch of a folded network has some in two.</summary>
/// <param name="Lines">The cells that they take packets from.</param>
/// <param name="Outlets">The directions.</param>
/// <param name="Table">For a <see cref="Dealer"/>, if it is wide.</param>
/// <param name="LastRead">The lines that no earlier stage reads, which steps later.</param>
/// <param name="Routes">What the outlets make of the packets on the lines.</param>
internal readonly record struct LaneSwitch(
    int[] Lines,
    Outlet[] Outlets,
    OutletTable? Table,
    int[] LastRead,
    Routes Routes
)
{
    public readonly PairSwitch Pair = Routes == Routes.OneEach ? new(Lines, Outlets) : default;

    public readonly RisingPair Rising =
        Routes == Routes.AtMostOne && LastRead.Length == Lines.Length ? new(Lines, Outlets) : default;
}

/// <summary>How many outlets of a <see cref="LaneSwitch"/> a packet on its lines can ask for.</summary>
internal enum Routes
{
    OneEach,

    /// <summary>Some packets are for the node's directions in another stage.</summary>
    AtMostOne,

    /// <summary>The outlets overlap, so a <see cref="Chooser"/> decides.</summary>
    Several,
}

/// <summary>
/// A network laid out in the cells of a simulator. A channel that neither starts nor ends in a queue is a wire: a queue
/// of one place, which is emptied in every cycle. Immutable, so replicas share it.
/// </summary>
internal sealed class SwitchPlan
{
    /// <summary>From so many lines, a <see cref="Dealer"/> is quicker.</summary>
    public const int WideLines = 48;

    // Past so many places a backlog is quicker than a shift register. A large network has fewer, to save memory.
    private const int MostShifted = 64;
    private const int FewestShifted = 4;
    private const int CellsToSpare = 1 << 20;

    private readonly ClockedSystem system;

    // By working channel: the queue at its end or a wire, if it has no output queue; and its line.
    private readonly LaneQueue[] queueOf;
    private readonly int[] lineOf;

    // By the sink sets of a switch's directions.
    private readonly Dictionary<int[], OutletTable> tables = new(SequenceComparer.Instance);

    /// <param name="system">What to lay out.</param>
    /// <param name="at">Its tallies get the first cells, for their losses.</param>
    public SwitchPlan(ClockedSystem system, CycleCounters at)
    {
        this.system = system;
        Network network = system.Network;
        Codes = new SinkCodes(network);
        QueuesAtOutputs = system.Switches.Queues == QueueSide.Output;
        queueOf = new LaneQueue[network.Channels.Length];
        lineOf = new int[network.Channels.Length];
        UnroutedCell = at.Tallies;
        Cells = UnroutedCell + 1;
        Queues = [.. system.Queues.Select((site, queue) => Place(site, at.TallyOf(queue, site.Stage)))];

        List<(int Line, int Head)> sourceWires = [];
        for (int channel = 0; channel < network.Channels.Length; channel++)
        {
            int from = network.Channels[channel].From;
            if (!system.IsUsed(channel) || lineOf[channel] != 0)
            {
                continue;
            }

            if (OffersOnItsOwnLine(from))
            {
                lineOf[channel] = Queues[from].Head;
                continue;
            }

            LaneQueue wire = Place(new QueueSite(0, from, [channel], Capacity: 1), UnroutedCell);
            if (QueuesAtOutputs)
            {
                sourceWires.Add((wire.Head, Queues[from].Head));
            }
        }

        SourceWires = [.. sourceWires];
        IEnumerable<int> routing = Enumerable.Range(0, network.SourceCount).Where(node => !OffersOnItsOwnLine(node));
        Sources = [.. routing.Select(Source)];
        Switches =
        [
            [],
            .. network.DirectionsByStage.Skip(1).Select(SwitchesOf),
        ];
        SinkLines = [.. Enumerable.Range(network.FirstSink, network.SinkCount).SelectMany(LinesInto)];
    }

    public SinkCodes Codes { get; }

    /// <summary>The most lines that are put in a random order as vectors.</summary>
    public int MostShuffled =>
        Switches
            .SelectMany(stage => stage)
            .Where(node => node.Table is null)
            .Select(node => node.Lines.Length)
            .DefaultIfEmpty()
            .Max();

    public bool QueuesAtOutputs { get; }

    public bool Blocks => system.Switches.Blocks;

    public int Cells { get; private set; }

    /// <summary>Counts the packets that ask for a failed direction.</summary>
    public int UnroutedCell { get; }

    /// <summary>As <see cref="ClockedSystem.Queues"/>.</summary>
    public LaneQueue[] Queues { get; }

    /// <summary>Each as a switch with input queues and one input, unless its head is itself a channel's line.</summary>
    public LaneSwitch[] Sources { get; }

    /// <summary>By stage; stage 0 has none.</summary>
    public LaneSwitch[][] Switches { get; }

    /// <summary>The wires from which a packet that was not taken goes back to the head of its source.</summary>
    public (int Line, int Head)[] SourceWires { get; }

    public int[] SinkLines { get; }

    private bool OffersOnItsOwnLine(int node) =>
        QueuesAtOutputs
        && system.Network.Directions[node] is [{ Channels: [int only] }]
        && system.Scenario.Working[only];

    private LaneQueue Place(QueueSite site, int lostCell)
    {
        uint capacity = (uint)Math.Min(site.Capacity ?? uint.MaxValue, uint.MaxValue);
        int shifted = Math.Clamp(CellsToSpare / system.Queues.Length, FewestShifted, MostShifted);
        int depth = (int)Math.Min(capacity, Math.Max(shifted, 2 * site.Heads));
        var queue = new LaneQueue(Cells, depth, site.Heads, capacity, lostCell);
        Cells += 1 + depth;
        for (int head = 0; head < site.Channels.Length; head++)
        {
            queueOf[site.Channels[head]] = queue;
            lineOf[site.Channels[head]] = queue.Head + head;
        }

        return queue;
    }

    private int[] LinesInto(int node) => LinesOf(system.Network.Inputs[node].Where(system.IsUsed));

    private int[] LinesOf(IEnumerable<int> channels) => [.. channels.Select(channel => lineOf[channel])];

    private int[] UsedDirections(int node) =>
        [
            .. Enumerable
                .Range(0, system.Network.Directions[node].Length)
                .Where(way => system.Network.SinksOf(node, way).Length > 0),
        ];

    private LaneSwitch Source(int node)
    {
        int[] head = [Queues[node].Head];
        return Switch(node, UsedDirections(node), head, head, Routes.OneEach);
    }

    private LaneSwitch[] SwitchesOf((int Node, int Direction)[] stage) =>
        [
            .. stage
                .Where(one => system.Network.SinksOf(one.Node, one.Direction).Length > 0)
                .GroupBy(one => one.Node, one => one.Direction)
                .Select(node => Switch(node.Key, [.. node])),
        ];

    private LaneSwitch Switch(int node, int[] directions)
    {
        Network network = system.Network;
        int stage = network.StageOf(node, directions[0]);
        int[] all = UsedDirections(node);
        int[] earlier = Array.FindAll(all, direction => network.StageOf(node, direction) < stage);
        int[] inputs = Array.FindAll(system.Scenario.WorkingInputs(node), input => FeedsAny(input, directions));
        int[] lastRead = LinesOf(inputs.Where(input => !FeedsAny(input, earlier)));
        Routes routes = directions.Length == all.Length ? Routes.OneEach : Routes.AtMostOne;
        return Switch(node, directions, LinesOf(inputs), lastRead, routes);

        bool FeedsAny(int input, int[] ways) => Array.Exists(ways, way => network.Feeds(input, way));
    }

    private LaneSwitch Switch(int node, int[] directions, int[] lines, int[] lastRead, Routes routes)
    {
        Outlet[] outlets = Array.ConvertAll(directions, direction => OutletOf(node, direction));
        if (system.Network.HasChoices && Overlap(node, directions))
        {
            RequireCountablePlaces(node, directions);
            return new(lines, [.. outlets.SelectMany(ByQueue)], Table: null, lastRead, Routes.Several);
        }

        return new(lines, outlets, lines.Length >= WideLines ? Table() : null, lastRead, routes);

        OutletTable Table()
        {
            int[] sets = Array.ConvertAll(directions, direction => system.Network.Directions[node][direction].SinkSet);
            if (!tables.TryGetValue(sets, out OutletTable? table))
            {
                table = OutletTable.Of(outlets, Codes.BirthBits);
                tables[sets] = table;
            }

            return table;
        }

        static IEnumerable<Outlet> ByQueue(Outlet outlet) =>
            outlet.Queues.Length == 0
                ? [outlet]
                : outlet.Queues.Select(queue => new Outlet(outlet.Range, outlet.MoreRanges, [queue]));
    }

    private bool Overlap(int node, int[] directions)
    {
        HashSet<int> seen = [];
        return !directions.SelectMany(direction => system.Network.SinksOf(node, direction)).All(seen.Add);
    }

    /// <summary>A <see cref="Chooser"/> draws among them in 32 bits.</summary>
    private void RequireCountablePlaces(int node, int[] directions)
    {
        double channels = directions.Sum(direction => system.Scenario.WorkingChannels(node, direction).Length);
        double placesEach = QueuesAtOutputs ? system.Switches.Buffer ?? 1 : 1;
        Limits.Require(channels * placesEach, int.MaxValue, "places among which a rerouted packet chooses");
    }

    private Outlet OutletOf(int node, int direction)
    {
        bool hasOutputQueue = QueuesAtOutputs && node >= system.Network.SourceCount;
        PacketRange[] ranges = RangesOf(system.Network.Directions[node][direction].SinkSet);
        int[] channels = system.Scenario.WorkingChannels(node, direction);
        LaneQueue[] queues = Array.ConvertAll(channels, channel => queueOf[channel]);
        return new(ranges[0], ranges[1..], hasOutputQueue ? [.. queues.Take(1)] : queues);
    }

    /// <summary>
    /// A rising direction leads to all sinks but a range. That is one range which wraps round, past the words that
    /// stand for no sink.
    /// </summary>
    private PacketRange[] RangesOf(int sinkSet)
    {
        PacketRange[] ranges = Codes.RangesOf(sinkSet);
        if (system.Network.IsLayered || ranges is not [PacketRange first, .., PacketRange last])
        {
            return ranges;
        }

        uint step = 1u << Codes.BirthBits;
        bool wraps = first.Low == step && last.Low + last.Width == step * (uint)(system.Network.SinkCount + 1);
        return wraps ? [last with { Width = first.Low + first.Width - last.Low }, .. ranges[1..^1]] : ranges;
    }
}
