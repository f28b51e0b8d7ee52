using Multistage.Chains;
using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>
/// Every way in which one cycle can go. A cycle is a row of small moves, each of one source, queue or line. Equal
/// outcomes are merged after each, so the work follows the number of outcomes, and not that of the coins.
/// </summary>
internal sealed class ListedCycle<T>
    where T : IScalar<T>
{
    private readonly ClockedSystem system;
    private readonly Network network;
    private readonly QueueWiring wiring;
    private readonly Aims<T> aims;
    private readonly ChainMeter meter;
    private readonly Contents contents;
    private readonly Choices<T> choices = new();
    private readonly List<Action> moves = [];

    // What the present run of a move did: the queues that turned a packet away, and so on.
    private readonly List<int> refusing = [];
    private int delivered;
    private Fate fate;

    public ListedCycle(ClockedSystem system, QueueWiring wiring, Aims<T> aims, Func<Expr, T> convert, ChainMeter meter)
    {
        this.system = system;
        this.wiring = wiring;
        this.aims = aims;
        this.meter = meter;
        network = system.Network;
        contents = new Contents(system, wiring.Lines.Count) { IsFirstCycle = system.Switches.Burst is not null };
        Start = contents.Pack();
        if (system.Switches.Queues == QueueSide.Output)
        {
            ListOutputMoves(convert);
        }
        else
        {
            ListInputMoves(convert);
        }

        if (contents.IsFirstCycle)
        {
            moves.Add(() => contents.IsFirstCycle = false);
        }
    }

    /// <summary>That of the packet that is followed.</summary>
    private enum Fate
    {
        Open,
        Arrives,
        Lost,
    }

    /// <summary>Every queue is empty.</summary>
    public int[] Start { get; }

    public Outcomes From(int[] state)
    {
        var outcomes = new Outcomes(system.Queues.Length);
        outcomes.Next[state] = 1;
        foreach (Action move in moves)
        {
            Dictionary<int[], T> before = outcomes.Next;
            outcomes.Next = new(SequenceComparer.Instance);
            foreach ((int[] partial, T chance) in before)
            {
                do
                {
                    meter.ChargeRun(partial.Length, before.Count + outcomes.Next.Count);
                    contents.Unpack(partial);
                    move();
                    Record(outcomes, chance * choices.Weight);
                } while (choices.NextRun());
            }
        }

        return outcomes;
    }

    private void Record(Outcomes outcomes, T chance)
    {
        if (fate == Fate.Open)
        {
            int[] next = contents.Pack();
            outcomes.Next[next] = outcomes.Next.TryGetValue(next, out T? earlier) ? earlier + chance : chance;
        }
        else if (fate == Fate.Arrives)
        {
            outcomes.FollowedArrives += chance;
        }

        if (delivered > 0)
        {
            outcomes.Delivered += delivered * chance;
        }

        foreach (int queue in refusing)
        {
            outcomes.Lost[queue] += chance;
        }

        refusing.Clear();
        delivered = 0;
        fate = Fate.Open;
    }

    /// <summary>A stage admits packets once the next has admitted its own, and so has made room.</summary>
    private void ListOutputMoves(Func<Expr, T> convert)
    {
        ILookup<int, int> byStage = Enumerable.Range(0, system.Queues.Length).ToLookup(q => system.Queues[q].Stage);
        ILookup<int, int> offering = Enumerable.Range(0, system.Queues.Length).ToLookup(OfferStage);
        for (int stage = network.Stages; stage >= 0; stage--)
        {
            foreach (int queue in offering[stage])
            {
                bool isSource = queue < network.SourceCount;
                moves.Add(isSource ? SourceMove(queue, convert, OfferFromSource) : () => OfferHeads(queue));
            }

            foreach (int queue in byStage[stage + 1])
            {
                moves.Add(() => Admit(queue));
            }
        }
    }

    /// <summary>
    /// The stage before the last that can take a packet from an output queue or a source. That is its own, unless a path
    /// skips stages.
    /// </summary>
    private int OfferStage(int queue)
    {
        QueueSite site = system.Queues[queue];
        IEnumerable<int> channels =
            site.Stage > 0 ? site.Channels : network.Directions[site.Node].SelectMany(way => way.Channels);
        IEnumerable<int> stages =
            from channel in channels
            from direction in system.DirectionsAfter(channel)
            select network.StageOf(network.Channels[channel].To, direction) - 1;
        return stages.Append(site.Stage).Max();
    }

    /// <summary>A node's heads ask once, before the last of its stages sends.</summary>
    private void ListInputMoves(Func<Expr, T> convert)
    {
        ILookup<int, int> byNode = Enumerable.Range(0, system.Queues.Length).ToLookup(q => system.Queues[q].Node);
        HashSet<int> asked = [];
        IEnumerable<IGrouping<int, int>> parts = network.DirectionsByStage.SelectMany(stage =>
            stage.GroupBy(one => one.Node, one => wiring.LineOf[one.Node][one.Direction])
        );
        foreach (IGrouping<int, int> lines in parts.Reverse())
        {
            int node = lines.Key;
            foreach (int queue in asked.Add(node) ? byNode[node] : [])
            {
                moves.Add(
                    node < network.SourceCount ? SourceMove(queue, convert, AskWithHead) : () => AskWithHead(queue)
                );
            }

            foreach (int line in lines.Where(line => line != QueueWiring.None))
            {
                moves.Add(() => Send(line));
            }
        }
    }

    private Action SourceMove(int source, Func<Expr, T> convert, Action<int> offer)
    {
        if (system.Scenario.Loads[source].IsZero)
        {
            return () => { };
        }

        var maker = new ListedSource<T>(system, source, aims, convert);
        return () =>
        {
            if (maker.Make(contents, choices) is { } packet)
            {
                Enter(source, packet, Contents.Nowhere);
            }

            offer(source);
        };
    }

    private void OfferFromSource(int source)
    {
        if (TakeHead(source) is { } head && Turn(head, source) is (int line, int packet))
        {
            Cross(packet, choices.Take(Targets(wiring.Lines[line])), source);
        }
    }

    private void OfferHeads(int queue)
    {
        List<int> targets = Targets(system.Queues[queue].Channels);
        while (targets.Count > 0 && TakeHead(queue) is { } packet)
        {
            Cross(packet, choices.Take(targets), queue);
        }
    }

    private List<int> Targets(int[] channels)
    {
        List<int> targets = [.. channels.Select(channel => network.Channels[channel].To)];
        targets.Sort();
        return targets;
    }

    private void Cross(int packet, int node, int origin)
    {
        if (node >= network.FirstSink)
        {
            Deliver(packet);
        }
        else if (Turn(packet, node) is (int line, int turned))
        {
            contents.Request(line, turned, system.Switches.Blocks ? origin : Contents.Nowhere);
        }
    }

    private void Admit(int queue)
    {
        Channel channel = network.Channels[system.Queues[queue].Channels[0]];
        List<int> line = contents.Lines[wiring.LineOf[channel.From][channel.Direction]];
        while (line.Count > 0)
        {
            // The order of those that are refused does not matter.
            (int packet, int origin) = contents.Read(HasRoom(queue) ? choices.Take(line) : TakeLast(line));
            Enter(queue, packet, origin);
        }

        contents.SortHeads(queue);
    }

    private void AskWithHead(int queue)
    {
        if (TakeHead(queue) is { } head && Turn(head, system.Queues[queue].Node) is (int line, int packet))
        {
            contents.Request(line, packet, queue);
        }
    }

    private void Send(int lineNumber)
    {
        List<int> line = contents.Lines[lineNumber];
        if (line.Count == 0)
        {
            return;
        }

        // Channels into the sink have no queue, and are all alike.
        List<int> usable = [.. wiring.Lines[lineNumber].Select(channel => wiring.QueueOf[channel]).Where(IsUsable)];
        usable.Sort();
        while (line.Count > 0 && usable.Count > 0)
        {
            // If all heads leave, one order of them is enough: the channels are drawn.
            int packet = contents.Read(line.Count > usable.Count ? choices.Take(line) : TakeLast(line)).Packet;
            int queue = choices.Take(usable);
            if (queue == QueueWiring.None)
            {
                Deliver(packet);
            }
            else
            {
                Enter(queue, packet, Contents.Nowhere);
            }
        }

        foreach ((int packet, int origin) in line.Select(contents.Read))
        {
            contents.Queues[origin].Insert(0, packet);
        }

        line.Clear();

        bool IsUsable(int queue) => queue == QueueWiring.None || !system.Switches.Blocks || HasRoom(queue);
    }

    /// <summary>Draws a packet's direction at a node. If that has failed, the packet is lost.</summary>
    private (int Line, int Packet)? Turn(int packet, int node)
    {
        Aims<T>.Turns turns = aims.At(Contents.AimOf(packet), node);
        int turn = choices.ByPositive(turns.Chances);
        int line = wiring.LineOf[node][turns.Directions[turn]];
        if (line == QueueWiring.None)
        {
            Settle(packet, Fate.Lost);
            return null;
        }

        return (line, Contents.WithAim(packet, turns.Aims[turn]));
    }

    private void Enter(int queue, int packet, int origin)
    {
        if (HasRoom(queue))
        {
            contents.Queues[queue].Add(packet);
            Settle(packet, wiring.IsSafe[queue] ? Fate.Arrives : Fate.Open);
        }
        else if (origin == Contents.Nowhere)
        {
            refusing.Add(queue);
            Settle(packet, Fate.Lost);
        }
        else
        {
            contents.Queues[origin].Insert(0, packet);
        }
    }

    private void Deliver(int packet)
    {
        delivered++;
        Settle(packet, Fate.Arrives);
    }

    private void Settle(int packet, Fate end) => fate = Contents.IsFollowed(packet) ? end : fate;

    private bool HasRoom(int queue) => contents.Queues[queue].Count < system.Queues[queue].Capacity;

    private int? TakeHead(int queue)
    {
        List<int> packets = contents.Queues[queue];
        if (packets.Count == 0)
        {
            return null;
        }

        int head = packets[0];
        packets.RemoveAt(0);
        return head;
    }

    private static int TakeLast(List<int> line)
    {
        int request = line[^1];
        line.RemoveAt(line.Count - 1);
        return request;
    }

    /// <summary>
    /// What one cycle makes of a state. The counts are means, and hold only if no packet is followed.
    /// </summary>
    public sealed class Outcomes(int queues)
    {
        /// <summary>The next states and their chances, but for those that settle the followed packet's fate.</summary>
        public Dictionary<int[], T> Next { get; set; } = new(SequenceComparer.Instance);

        /// <summary>The chance that the followed packet becomes sure to arrive.</summary>
        public T FollowedArrives { get; set; } = 0;

        public T Delivered { get; set; } = 0;

        /// <summary>By queue, the packets that it turns away.</summary>
        public T[] Lost { get; } = [.. Enumerable.Repeat<T>(0, queues)];
    }
}
