using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Circuit;

/// <summary>
/// Any network under a workload. Sinks are numbered by their <see cref="SinkCodes"/>, so that the table of a node is
/// about as long as it has sinks, and nodes with the same directions share one.
/// </summary>
internal sealed class NetworkLayout : Layout
{
    // A simulation keeps some hundred sums for each link that it lists.
    public const int MostListed = 1 << 15;

    private readonly Scenario scenario;
    private readonly Network network;
    private readonly int[] senders;
    private readonly int[] codes;
    private readonly Table[] tableOfNode;
    private readonly List<Table> tables = [];
    private readonly int[] classOfChannel;

    public NetworkLayout(Scenario scenario, string[] notes)
    {
        this.scenario = scenario;
        network = scenario.Network;
        senders = [.. Enumerable.Range(0, network.SourceCount).Where(scenario.HasDestination)];
        var sinkCodes = new SinkCodes(network);
        codes =
        [
            .. Enumerable
                .Range(0, network.SinkCount)
                .Select(sink => (int)(sinkCodes.PacketFor(sink) >> sinkCodes.BirthBits) - 1),
        ];
        Dictionary<int[], Table> known = new(SequenceComparer.Instance);
        tableOfNode = [.. Enumerable.Range(0, network.FirstSink).Select(node => TableOf(node, known))];
        classOfChannel = new int[network.Channels.Length];
        Classes = ListsEachLink(network) ? EachLink() : EachStage();
        Dilation = network.Directions.SelectMany(ofNode => ofNode).Max(direction => direction.Channels.Length);
        HasDeadEnds = DeadEnds.AreIn(scenario);
        Notes = notes;
    }

    public override int Inputs => senders.Length;

    public override long Links => network.Channels.Length;

    public override int LongestPath => network.Stages + 1;

    public override int Dilation { get; }

    public override long Turns => tables.Sum(table => (long)table.Length);

    public override IReadOnlyList<LinkClass> Classes { get; }

    public override bool HasDeadEnds { get; }

    public override string[] Notes { get; }

    public static bool ListsEachLink(Network network) => network.Channels.Length <= MostListed;

    public override SinkChoice[] Destinations()
    {
        if (scenario.OwnDestinations is not null)
        {
            return Array.ConvertAll(senders, ChoiceOf);
        }

        Dictionary<int, SinkChoice> byReach = senders
            .DistinctBy(source => network.Reach[source])
            .ToDictionary(source => network.Reach[source], ChoiceOf);
        return Array.ConvertAll(senders, source => byReach[network.Reach[source]]);
    }

    public override Wiring Build()
    {
        Limits.Require(Turns, Array.MaxLength, "entries in the routing tables");
        List<int> turns = [];

        // Tables with the same entries are kept once, so that more of them stay in the cache.
        Dictionary<int[], int> kept = new(SequenceComparer.Instance);
        Dictionary<Table, int> starts = [];
        foreach (Table table in tables)
        {
            int[] entries = Entries(table);
            if (kept.TryAdd(entries, turns.Count))
            {
                turns.AddRange(entries);
            }

            starts[table] = kept[entries];
        }

        Junction[] junctions = [.. Enumerable.Repeat(Junction.Sink, network.Names.Length)];
        int first = 0;
        for (int node = 0; node < network.FirstSink; node++)
        {
            junctions[node] = new(first, starts[tableOfNode[node]] - tableOfNode[node].LowestSink);
            first += network.Directions[node].Sum(direction => direction.Channels.Length);
        }

        Link[] links = [.. network.Directions.SelectMany(ofNode => ofNode).SelectMany(LinksOf)];
        return new(Array.ConvertAll(senders, source => junctions[source]), links, [.. turns]);

        IEnumerable<Link> LinksOf(Direction direction)
        {
            int working = direction.Channels.Count(channel => scenario.Working[channel]);
            return direction
                .Channels.OrderByDescending(channel => scenario.Working[channel])
                .Select(
                    (channel, i) =>
                        new Link(
                            junctions[network.Channels[channel].To],
                            i == 0 ? working : -i,
                            classOfChannel[channel]
                        )
                );
        }
    }

    private SinkChoice ChoiceOf(int source)
    {
        Destination[] wanted = scenario.DestinationsOf(source);
        bool isEven = Array.TrueForAll(wanted, one => one.Chance == wanted[0].Chance);
        return new(
            Array.ConvertAll(wanted, one => codes[one.Sink]),
            isEven ? null : Array.ConvertAll(wanted, one => one.Chance)
        );
    }

    private Table TableOf(int node, Dictionary<int[], Table> known)
    {
        Direction[] directions = network.Directions[node];
        int[] key = [.. directions.Select(one => one.SinkSet), .. directions.Select(one => one.Channels.Length)];
        if (!known.TryGetValue(key, out Table? table))
        {
            IEnumerable<int> reached = network.SinkSets[network.Reach[node]].Select(sink => codes[sink]);
            int lowest = reached.Min();
            table = new Table(directions, lowest, Length: reached.Max() - lowest + 1);
            known[key] = table;
            tables.Add(table);
        }

        return table;
    }

    private int[] Entries(Table table)
    {
        int[] turns = new int[table.Length];
        int linksBefore = 0;
        foreach (Direction direction in table.Directions)
        {
            foreach (int sink in network.SinkSets[direction.SinkSet])
            {
                turns[codes[sink] - table.LowestSink] = linksBefore;
            }

            linksBefore += direction.Channels.Length;
        }

        return turns;
    }

    private IEnumerable<int> WorkingChannels() =>
        Enumerable.Range(0, network.Channels.Length).Where(channel => scenario.Working[channel]);

    private int StageOf(int channel) => network.Depth[network.Channels[channel].From];

    private List<LinkClass> EachLink()
    {
        List<LinkClass> classes = [];
        foreach (int channel in WorkingChannels())
        {
            classOfChannel[channel] = classes.Count;
            classes.Add(new(PartNames.Of(network, channel), StageOf(channel), Count: 1));
        }

        return classes;
    }

    private List<LinkClass> EachStage()
    {
        List<LinkClass> classes = [];
        foreach (IGrouping<int, int> stage in WorkingChannels().GroupBy(StageOf))
        {
            foreach (int channel in stage)
            {
                classOfChannel[channel] = classes.Count;
            }

            classes.Add(new(DeltaClasses.Whole(stage.Key), stage.Key, stage.Count()));
        }

        return classes;
    }

    /// <summary>The part of <see cref="Wiring.Turns"/> for the nodes with these directions.</summary>
    private sealed record Table(Direction[] Directions, int LowestSink, int Length);
}
