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
        if (scenario.OwnDestinations is { } own)
        {
            Dictionary<Destination[], SinkChoice> byRow = senders
                .DistinctBy(source => own[source])
                .ToDictionary(source => own[source], ChoiceOf);
            return Array.ConvertAll(senders, source => byRow[own[source]]);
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
            first += tableOfNode[node].Starts[^1] + tableOfNode[node].Forks.Length;
        }

        IEnumerable<int> nodes = Enumerable.Range(0, network.FirstSink);
        Link[] links = [.. nodes.SelectMany(LinksAt)];
        return new(Array.ConvertAll(senders, source => junctions[source]), links, [.. turns])
        {
            Crossroads =
            [
                .. nodes
                    .Where(node => tableOfNode[node].Forks.Length > 0)
                    .Select(node => CrossroadsOf(tableOfNode[node], junctions[node].FirstLink)),
            ],
        };

        IEnumerable<Link> LinksAt(int node) =>
            network.Directions[node].SelectMany(LinksOf).Concat(tableOfNode[node].Forks.Select(_ => Link.Fork));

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
                )
                .DefaultIfEmpty(Link.Missing);
        }
    }

    /// <summary>Only rerouting leaves forks, so all their links work.</summary>
    private static Crossroads CrossroadsOf(Table table, int firstLink)
    {
        Dictionary<int, int[]> linksByWay = [];
        foreach ((int fork, (int[] directions, _)) in table.Forks.Index())
        {
            linksByWay[firstLink + table.Starts[^1] + fork] = [.. directions.SelectMany(LinksOf)];
            foreach (int direction in directions)
            {
                linksByWay[firstLink + table.Starts[direction]] = [.. LinksOf(direction)];
            }
        }

        return new(linksByWay);

        IEnumerable<int> LinksOf(int direction) =>
            Enumerable.Range(firstLink + table.Starts[direction], table.Directions[direction].Channels.Length);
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
            IEnumerable<int> reached = network
                .SinkSets[network.Reach[node]]
                .Select(sink => codes[sink])
                .DefaultIfEmpty();
            int lowest = reached.Min();
            int[] starts = new int[directions.Length + 1];
            for (int direction = 0; direction < directions.Length; direction++)
            {
                starts[direction + 1] = starts[direction] + Math.Max(1, directions[direction].Channels.Length);
            }

            table = new Table(directions, starts, ForksAt(node), lowest, Length: reached.Max() - lowest + 1);
            known[key] = table;
            tables.Add(table);
        }

        return table;
    }

    /// <summary>The sinks that several directions of a node lead to, grouped by those directions.</summary>
    private (int[] Directions, int[] Sinks)[] ForksAt(int node)
    {
        if (!Signposts.HasFork(network, node))
        {
            return [];
        }

        return [.. Signposts.Ways(network, node).Where(way => way.Directions.Length > 1)];
    }

    private int[] Entries(Table table)
    {
        int[] turns = new int[table.Length];
        foreach ((int index, Direction direction) in table.Directions.Index())
        {
            Enter(network.SinkSets[direction.SinkSet], table.Starts[index]);
        }

        foreach ((int fork, (_, int[] sinks)) in table.Forks.Index())
        {
            Enter(sinks, table.Starts[^1] + fork);
        }

        return turns;

        void Enter(int[] sinks, int way)
        {
            foreach (int sink in sinks)
            {
                turns[codes[sink] - table.LowestSink] = way;
            }
        }
    }

    /// <summary>Stage by stage.</summary>
    private IEnumerable<int> WorkingChannels() =>
        Enumerable
            .Range(0, network.Channels.Length)
            .Where(channel => scenario.Working[channel])
            .OrderBy(network.StageOf);

    private List<LinkClass> EachLink()
    {
        List<LinkClass> classes = [];
        foreach (int channel in WorkingChannels())
        {
            classOfChannel[channel] = classes.Count;
            classes.Add(new(PartNames.Of(network, channel), network.StageOf(channel), Count: 1));
        }

        return classes;
    }

    private List<LinkClass> EachStage()
    {
        List<LinkClass> classes = [];
        foreach (IGrouping<int, int> stage in WorkingChannels().GroupBy(network.StageOf))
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
    /// <param name="Directions">Those of one such node.</param>
    /// <param name="Starts">By direction, the node's links before it; and last, all of them.</param>
    /// <param name="Forks">Each with its sinks.</param>
    /// <param name="LowestSink">That of the first entry.</param>
    /// <param name="Length">In entries.</param>
    private sealed record Table(
        Direction[] Directions,
        int[] Starts,
        (int[] Directions, int[] Sinks)[] Forks,
        int LowestSink,
        int Length
    );
}
