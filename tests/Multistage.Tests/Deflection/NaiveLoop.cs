namespace Multistage.Tests.Deflection;

/// <summary>
/// The deflecting loop as the manual states it, with uniform traffic and processors and memories of one cycle. Routes
/// come from shortest paths in the wiring.
/// </summary>
internal sealed class NaiveLoop
{
    private const int Any = -1;

    private readonly Random random = new(1);
    private readonly int width;
    private readonly int radix;
    private readonly int nodes;
    private readonly int[][] distances;

    public NaiveLoop(int stages, int width, int radix)
    {
        this.width = width;
        this.radix = radix;
        nodes = stages * width;
        distances = [.. Enumerable.Range(0, nodes).Select(DistancesFrom)];
    }

    private IEnumerable<int> Ports => Enumerable.Range(0, radix);

    public int Distance(int from, int to) => distances[from][to];

    public int RightPort(int from, int to)
    {
        int[] shortest = [.. Ports.Where(port => Distance(Next(from, port), to) < Distance(from, to))];
        return shortest is [int only] ? only : Any;
    }

    public (double Throughput, double Utilization, double Deflection) Run(int outstanding, bool giveWay, int cycles)
    {
        int[] atProcessor = [.. Enumerable.Repeat(outstanding, nodes)];
        Queue<Packet>[] memories = ByNode<Queue<Packet>>();
        Queue<Packet>[] entering = ByNode<Queue<Packet>>();
        List<Packet>[] onLinks = ByNode<List<Packet>>();
        List<Packet>[] made = ByNode<List<Packet>>();
        (double replies, double hops, double directed, double deflected) = (0, 0, 0, 0);
        for (int cycle = 0; cycle < cycles; cycle++)
        {
            List<Packet>[] sent = ByNode<List<Packet>>();
            for (int here = 0; here < nodes; here++)
            {
                foreach (Packet packet in Shuffled(onLinks[here].Where(one => one.Target == here).Concat(made[here])))
                {
                    if (packet.Target != here)
                    {
                        entering[here].Enqueue(packet);
                    }
                    else if (packet.IsReply)
                    {
                        atProcessor[here]++;
                        replies++;
                    }
                    else
                    {
                        memories[here].Enqueue(packet);
                    }
                }

                Packet[] inTransit = [.. onLinks[here].Where(one => one.Target != here)];
                foreach ((int port, Packet packet) in Assign(here, inTransit, entering[here], giveWay))
                {
                    int right = RightPort(here, packet.Target);
                    sent[Next(here, port)].Add(packet);
                    hops++;
                    directed += right == Any ? 0 : 1;
                    deflected += right == Any || right == port ? 0 : 1;
                }

                made[here] = [];
                if (atProcessor[here] > 0)
                {
                    atProcessor[here]--;
                    made[here].Add(new Packet(here, random.Next(nodes), IsReply: false));
                }

                if (memories[here].TryDequeue(out Packet request))
                {
                    made[here].Add(request with { Target = request.Owner, IsReply = true });
                }
            }

            onLinks = sent;
        }

        return (replies / cycles, hops / cycles / nodes / radix, deflected / directed);
    }

    private Dictionary<int, Packet> Assign(int here, Packet[] inTransit, Queue<Packet> entering, bool giveWay)
    {
        Dictionary<int, Packet> byPort = [];
        List<Packet> losers = [];
        foreach (IGrouping<int, Packet> asking in inTransit.GroupBy(Asked))
        {
            Packet[] rivals = Shuffled(asking);
            if (asking.Key != Any)
            {
                byPort[asking.Key] = rivals[0];
            }

            losers.AddRange(rivals.Skip(asking.Key == Any ? 0 : 1));
        }

        losers.ForEach(loser => byPort[AnyFree()] = loser);
        while (byPort.Count < radix && entering.TryDequeue(out Packet packet))
        {
            int right = RightPort(here, packet.Target);
            byPort[right == Any || byPort.ContainsKey(right) ? AnyFree() : right] = packet;
        }

        return byPort;

        int Asked(Packet packet)
        {
            int right = RightPort(here, packet.Target);
            return right == Any && !giveWay ? random.Next(radix) : right;
        }

        int AnyFree() => Shuffled(Ports.Except(byPort.Keys))[0];
    }

    private int Next(int node, int port) =>
        ((((node / width) + 1) * width) + (((node * radix) + port) % width)) % nodes;

    private int[] DistancesFrom(int start)
    {
        int[] hops = [.. Enumerable.Repeat(int.MaxValue, nodes)];
        hops[start] = 0;
        Queue<int> frontier = new([start]);
        while (frontier.TryDequeue(out int node))
        {
            foreach (int next in Ports.Select(port => Next(node, port)).Where(next => hops[next] == int.MaxValue))
            {
                hops[next] = hops[node] + 1;
                frontier.Enqueue(next);
            }
        }

        return hops;
    }

    private T[] ByNode<T>()
        where T : new() => [.. Enumerable.Range(0, nodes).Select(_ => new T())];

    private T[] Shuffled<T>(IEnumerable<T> items)
    {
        T[] all = [.. items];
        random.Shuffle(all);
        return all;
    }

    private readonly record struct Packet(int Owner, int Target, bool IsReply);
}
