using Multistage.Buffered;

namespace Multistage.Tests.Buffered;

/// <summary>
/// A clocked network, packet by packet, that knows only channels and routes. It has no stages: a direction acts after
/// every direction that follows it on a route.
/// </summary>
internal sealed class SlowClocked
{
    private readonly BufferedSwitches switches;
    private readonly Random random;
    private readonly Link[] links;
    private readonly Dictionary<string, List<Packet>> waiting;
    private readonly Dictionary<(string Node, string Sink), Way[]> waysToward;

    // The directions of a node that packets contend for, and those that act before them first.
    private readonly List<Way[]> turns = [];
    private long now;

    /// <param name="channels">Each with whether it works.</param>
    /// <param name="routes">From every source to every sink that it reaches.</param>
    /// <param name="switches">Without bursts or a trace.</param>
    /// <param name="seed">For the coins.</param>
    public SlowClocked(
        (string From, string To, bool Works)[] channels,
        string[][] routes,
        BufferedSwitches switches,
        int seed
    )
    {
        this.switches = switches;
        random = new(seed);
        ILookup<(string, string), string> carried = routes
            .SelectMany(route => route.Zip(route.Skip(1), (from, to) => (Step: (from, to), Sink: route[^1])))
            .ToLookup(use => use.Step, use => use.Sink);
        Way[] ways =
        [
            .. channels
                .Where(channel => carried.Contains((channel.From, channel.To)))
                .GroupBy(channel => (channel.From, Sinks: Spelt(carried[(channel.From, channel.To)])))
                .Select(way => new Way(
                    way.Key.From,
                    way.Key.Sinks.Split(' '),
                    [.. way.Where(one => one.Works).Select(one => new Link(one.To))]
                )),
        ];
        links = [.. ways.SelectMany(way => way.Links)];
        Ways = ways;
        waysToward = ways.SelectMany(way => way.Sinks, (way, sink) => (Key: (way.Node, sink), Way: way))
            .GroupBy(one => one.Key, one => one.Way)
            .ToDictionary(toward => toward.Key, toward => toward.ToArray());
        waiting = channels
            .Select(channel => channel.From)
            .Distinct()
            .ToDictionary(node => node, _ => new List<Packet>());

        var successions =
            from route in routes
            from hop in Enumerable.Range(0, route.Length - 2)
            select (Before: Rivals(route[hop], route[^1]), After: Rivals(route[hop + 1], route[^1]));
        ILookup<Way, Way[]> followers = successions.ToLookup(pair => pair.Before[0], pair => pair.After);
        Array.ForEach(ways, way => Order(Rivals(way.Node, way.Sinks[0])));

        void Order(Way[] rivals)
        {
            if (!turns.Exists(turn => turn[0] == rivals[0]))
            {
                followers[rivals[0]].ToList().ForEach(Order);
                turns.Add(rivals);
            }
        }

        static string Spelt(IEnumerable<string> sinks) => string.Join(' ', sinks.Distinct().Order());
    }

    public long Offered { get; private set; }

    public long Delivered { get; private set; }

    public long Delay { get; private set; }

    private Way[] Ways { get; }

    private bool AtOutputs => switches.Queues == QueueSide.Output;

    private bool Blocks => switches.WhenFull == WhenFull.Block;

    /// <summary>The packets in the queues of a switch.</summary>
    public int Held(string node) =>
        AtOutputs
            ? Ways.Where(way => way.Node == node).Sum(way => way.Queue.Count)
            : links.Where(link => link.To == node).Sum(link => link.Queue.Count);

    /// <summary>One cycle, in which these packets are made.</summary>
    public void Step(IEnumerable<(string Source, string Sink)> made)
    {
        foreach ((string source, string sink) in made)
        {
            Offered++;
            if (!(waiting[source].Count >= switches.SourceBuffer))
            {
                waiting[source].Add(new(sink, now));
            }
        }

        foreach ((string source, List<Packet> queue) in waiting.Where(source => source.Value.Count > 0))
        {
            Way[] ways = waysToward.GetValueOrDefault((source, queue[0].Sink), []);
            Link[] own = [.. ways.SelectMany(way => way.Links)];
            if (AtOutputs && own.Length > 0)
            {
                Reach(own[random.Next(own.Length)].To, queue[0], queue);
            }
            else
            {
                Ask(source, queue[0], queue);
            }
        }

        OfferHeads();
        turns.ForEach(Serve);
        now++;
    }

    private static bool IsEnd(string node, Packet packet) => node == packet.Sink;

    /// <summary>The directions of a node that are joined to a sink's by sinks that they share.</summary>
    private Way[] Rivals(string node, string sink)
    {
        HashSet<string> sinks = [sink];
        Way[] own = Array.FindAll(Ways, way => way.Node == node);
        foreach (Way _ in own)
        {
            sinks.UnionWith([.. own.Where(way => sinks.Overlaps(way.Sinks)).SelectMany(way => way.Sinks)]);
        }

        return Array.FindAll(own, way => sinks.Overlaps(way.Sinks));
    }

    private void OfferHeads()
    {
        foreach (Way way in Ways.Where(way => way.Queue.Count > 0))
        {
            random.Shuffle(way.Links);
            foreach ((Packet packet, Link link) in way.Queue.Zip(way.Links).ToArray())
            {
                Reach(link.To, packet, way.Queue);
            }
        }

        foreach (Link link in links.Where(link => link.Queue.Count > 0))
        {
            Ask(link.To, link.Queue[0], link.Queue);
        }
    }

    private void Reach(string node, Packet packet, List<Packet> origin)
    {
        if (IsEnd(node, packet))
        {
            origin.Remove(packet);
            Deliver(packet);
        }
        else
        {
            Ask(node, packet, origin);
        }
    }

    private void Ask(string node, Packet packet, List<Packet> origin)
    {
        Way[] ways = waysToward.GetValueOrDefault((node, packet.Sink), []);
        if (ways.All(way => way.Links.Length == 0))
        {
            origin.Remove(packet);
        }
        else
        {
            ways[0].Asking.Add((packet, origin, ways));
        }
    }

    private void Serve(Way[] rivals)
    {
        var asking = rivals.SelectMany(way => way.Asking).ToArray();
        Array.ForEach(rivals, way => way.Asking.Clear());
        random.Shuffle(asking);
        HashSet<Link> taken = [];
        foreach ((Packet packet, List<Packet> origin, Way[] ways) in asking)
        {
            if (AtOutputs ? Enqueue(packet, ways) : Send(packet, ways, taken))
            {
                origin.Remove(packet);
            }
        }
    }

    /// <summary>Whether the packet has left its place.</summary>
    private bool Enqueue(Packet packet, Way[] ways)
    {
        Way[] places = [.. ways.SelectMany(way => Enumerable.Repeat(way, Free(way)))];
        if (places.Length > 0)
        {
            places[random.Next(places.Length)].Queue.Add(packet);
        }

        return places.Length > 0 || !Blocks;

        int Free(Way way) => (switches.Buffer * way.Links.Length) - way.Queue.Count ?? way.Links.Length;
    }

    private bool Send(Packet packet, Way[] ways, HashSet<Link> taken)
    {
        Link[] usable = [.. ways.SelectMany(way => way.Links).Except(taken).Where(link => !Blocks || HasRoom(link))];
        if (usable.Length == 0)
        {
            return false;
        }

        Link chosen = usable[random.Next(usable.Length)];
        taken.Add(chosen);
        if (IsEnd(chosen.To, packet))
        {
            Deliver(packet);
        }
        else if (HasRoom(chosen))
        {
            chosen.Queue.Add(packet);
        }

        return true;

        bool HasRoom(Link link) => !(link.Queue.Count >= switches.Buffer);
    }

    private void Deliver(Packet packet)
    {
        Delivered++;
        Delay += now - packet.Born;
    }

    private sealed class Packet(string sink, long born)
    {
        public string Sink => sink;

        public long Born => born;
    }

    private sealed class Link(string to)
    {
        public string To => to;

        public List<Packet> Queue { get; } = [];
    }

    private sealed class Way(string node, string[] sinks, Link[] links)
    {
        public string Node => node;

        public string[] Sinks => sinks;

        public Link[] Links => links;

        public List<Packet> Queue { get; } = [];

        public List<(Packet Packet, List<Packet> Origin, Way[] Ways)> Asking { get; } = [];
    }
}
