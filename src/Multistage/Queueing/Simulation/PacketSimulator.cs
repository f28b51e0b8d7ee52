using System.Runtime.CompilerServices;
using Multistage.Sampling;

namespace Multistage.Queueing;

/// <summary>
/// A whole network, packet by packet, with time in mean services. A step is one offered packet, with the services
/// before it. This class moves the packets, and a subclass says when a service ends. A server is a working channel.
/// </summary>
internal abstract class PacketSimulator : ISteadySimulator
{
    private readonly PacketPlan plan;
    private readonly PacketLayout layout;
    private readonly PacketCounters at;
    private readonly long places;
    private readonly int firstFork;
    private readonly PacketPool packets = new();

    // By outlet of a switch.
    private readonly Line[] lines;

    private readonly Server[] servers;

    // From an outlet's first channel on, its free servers, in no order.
    private readonly int[] free;

    // Null where full queues drop.
    private readonly BlockedServers? blocked;

    private RandomStream random;

    // Since the counters were last brought up to date.
    private double emptyTime;
    private long delivered;

    protected PacketSimulator(PacketPlan plan, RandomStream seed)
    {
        this.plan = plan;
        layout = plan.Layout.Value;
        at = plan.Counters;
        places = plan.Buffer ?? int.MaxValue;
        firstFork = layout.Outlets.Length;
        random = seed;
        lines = new Line[layout.SwitchOutlets.Length];
        servers = new Server[layout.Outlets[lines.Length].FirstChannel];
        free = [.. Enumerable.Range(0, servers.Length)];
        blocked = plan.Blocks ? new(layout, servers.Length) : null;
        for (int outlet = 0; outlet < lines.Length; outlet++)
        {
            (int first, int count, int stage) = layout.Outlets[outlet];
            lines[outlet] = new Line
            {
                FirstServer = first,
                Servers = count,
                Stage = stage,
            };
            for (int server = first; server < first + count; server++)
            {
                servers[server] = new Server { Outlet = outlet, Target = layout.Targets[server] };
            }
        }
    }

    /// <summary>
    /// The clock stands still while the network is empty. At a tiny rate it would soon be too large to show a service.
    /// </summary>
    protected double Now { get; set; }

    protected int ServerCount => servers.Length;

    protected ref RandomStream Random => ref random;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(long steps, Span<double> counters)
    {
        double start = Now;
        for (long step = 0; step < steps; step++)
        {
            emptyTime += ServeUntilArrival(counters);
            Arrive(counters);
        }

        CountQueues(counters);
        counters[PacketCounters.Time] += Now - start + emptyTime;
        at.CountEnds(counters, offered: steps, delivered);
        emptyTime = 0;
        delivered = 0;
    }

    /// <summary>
    /// Calls <see cref="Finish"/> for each service that ends before the next packet is offered, and moves the clock.
    /// Returns how long the network then stood empty.
    /// </summary>
    protected abstract double ServeUntilArrival(Span<double> counters);

    /// <summary>A service starts now.</summary>
    protected abstract void Schedule(int server);

    /// <summary>The time from a packet's birth until now.</summary>
    protected virtual double Age(in Packet packet) => Now - packet.Born;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected double Exponential() => -Math.Log(1 - random.NextDouble());

    /// <summary>The stage that a server's packet asks for next; past the last one for a sink.</summary>
    protected int NextStage(int server)
    {
        int way = NextWay(servers[server]);
        int outlet = way < firstFork ? way : layout.Forks[way - firstFork][0];
        return outlet == PacketLayout.Sink ? at.Stages : lines[outlet].Stage;
    }

    /// <summary>A service has ended: its packet moves on, is lost, or is blocked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected void Finish(int server, Span<double> counters)
    {
        int slot = servers[server].Packet;
        int way = NextWay(servers[server]);
        int outlet = OutletOf(way);
        if (outlet == PacketLayout.Sink)
        {
            Deliver(slot, counters);
        }
        else if (blocked is not null && lines[outlet].Servers > 0 && IsFull(lines[outlet]))
        {
            packets[slot].Stopped = Now;
            blocked.Add(way, server);
            return;
        }
        else
        {
            Offer(outlet, slot, counters);
        }

        Release(server, counters);
        if (blocked is not null)
        {
            Unblock(blocked, servers[server].Outlet, counters);
        }
    }

    /// <summary>An outlet, a fork or the sink.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NextWay(in Server server) =>
        server.Target == PacketLayout.Sink
            ? PacketLayout.Sink
            : layout.Routers[server.Target].OutletFor(packets[server.Packet].Sink);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int OutletOf(int way) => way < firstFork ? way : Choose(layout.Forks[way - firstFork]);

    /// <summary>
    /// The outlet of a uniformly chosen free place. At a source, with unlimited queues, and if all are full, that of a
    /// uniformly chosen channel.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private int Choose(int[] fork)
    {
        bool hasPlaces = plan.Buffer is not null && fork[0] < lines.Length;
        long room = 0;
        long channels = 0;
        foreach (int outlet in fork)
        {
            room += hasPlaces ? Room(lines[outlet]) : 0;
            channels += layout.Outlets[outlet].Channels;
        }

        long toPass = (long)(random.NextDouble() * (room > 0 ? room : channels));
        int chosen = -1;
        while (toPass >= 0)
        {
            chosen++;
            toPass -= room > 0 ? Room(lines[fork[chosen]]) : layout.Outlets[fork[chosen]].Channels;
        }

        return fork[chosen];
    }

    private long Room(in Line line) => (places * line.Servers) - line.Length;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsFull(in Line line) => line.Length == places * line.Servers;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int OneOf(int count) => count == 1 ? 0 : random.Below(count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Arrive(Span<double> counters)
    {
        int source = layout.Senders?.Draw(ref random) ?? random.Below(layout.Sinks.Length);
        uint sink = layout.Sinks[source]!.Packet(ref random);
        Outlet exit = layout.Outlets[OutletOf(layout.Routers[source].OutletFor(sink))];
        if (exit.Channels == 0)
        {
            counters[PacketCounters.Lost]++;
            return;
        }

        int slot = packets.Add(Now, sink);
        int target = layout.Targets[exit.FirstChannel + OneOf(exit.Channels)];
        if (target == PacketLayout.Sink)
        {
            Deliver(slot, counters);
        }
        else
        {
            Offer(OutletOf(layout.Routers[target].OutletFor(sink)), slot, counters);
        }
    }

    /// <summary>The packet takes a free server, or waits for one, or finds no place and is lost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Offer(int outlet, int slot, Span<double> counters)
    {
        ref Line line = ref lines[outlet];
        line.Offered++;
        if (IsFull(line))
        {
            line.Lost++;
            counters[PacketCounters.Lost]++;
            packets.Remove(slot);
            return;
        }

        Account(ref line, counters);
        int idle = line.Servers - line.Length;
        line.Length++;
        if (idle > 0)
        {
            Serve(TakeFreeServer(line, idle), slot);
            return;
        }

        packets[slot].Stopped = Now;

        // The first to wait is linked to the spare slot, which saves a branch that no processor predicts.
        bool isFirst = idle == 0;
        packets[isFirst ? 0 : line.Tail].Next = slot;
        line.Head = isFirst ? slot : line.Head;
        line.Tail = slot;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int TakeFreeServer(in Line line, int idle)
    {
        if (line.Servers == 1)
        {
            return line.FirstServer;
        }

        int chosen = line.FirstServer + OneOf(idle);
        int server = free[chosen];
        free[chosen] = free[line.FirstServer + idle - 1];
        return server;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Serve(int server, int slot)
    {
        servers[server].Packet = slot;
        Schedule(server);
    }

    /// <summary>The server's packet has gone, and the first that waits takes its place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Release(int server, Span<double> counters)
    {
        ref Line line = ref lines[servers[server].Outlet];
        Account(ref line, counters);
        counters[at.Served(line.Stage)]++;
        line.Length--;
        if (line.Length >= line.Servers)
        {
            int slot = line.Head;
            line.Head = packets[slot].Next;
            EndWait(slot, line.Stage, counters);
            Serve(server, slot);
        }
        else if (line.Servers > 1)
        {
            int idle = line.Servers - line.Length;
            free[line.FirstServer + idle - 1] = server;
        }
    }

    /// <summary>A place has come free. The packet that takes it frees another, and so on towards the sources.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Unblock(BlockedServers waiters, int outlet, Span<double> counters)
    {
        for (int server = waiters.Take(outlet); server != BlockedServers.None; server = waiters.Take(outlet))
        {
            int slot = servers[server].Packet;
            int own = servers[server].Outlet;
            EndWait(slot, lines[own].Stage, counters);
            Offer(outlet, slot, counters);
            Release(server, counters);
            outlet = own;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndWait(int slot, int stage, Span<double> counters)
    {
        ref Packet packet = ref packets[slot];
        double wait = Now - packet.Stopped;
        packet.Waited += wait;
        counters[at.Waited(stage)] += wait;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Deliver(int slot, Span<double> counters)
    {
        double delay = Age(packets[slot]);
        counters[PacketCounters.Delay] += delay;
        counters[PacketCounters.Waiting] += packets[slot].Waited;
        counters[at.Latency(delay)]++;
        delivered++;
        packets.Remove(slot);
    }

    /// <summary>Credits the time since a queue last changed to its length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Account(ref Line line, Span<double> counters)
    {
        double time = Now - line.Changed;
        counters[at.TimeAt(line.Stage, line.Length)] += time;
        line.PacketTime += time * line.Length;
        line.ServerTime += time * Math.Min(line.Length, line.Servers);
        line.Changed = Now;
    }

    /// <summary>Moves what each queue has counted for itself to the counters.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CountQueues(Span<double> counters)
    {
        int queue = 0;
        foreach (int outlet in layout.SwitchOutlets)
        {
            ref Line line = ref lines[outlet];
            if (line.Servers > 0)
            {
                Account(ref line, counters);
                counters[at.Offered(line.Stage)] += line.Offered;
                counters[at.PacketTime(line.Stage)] += line.PacketTime;
                at.CountQueue(counters, queue, line.Offered, line.Lost, line.ServerTime, line.PacketTime);
                queue++;
            }

            (line.Offered, line.Lost, line.ServerTime, line.PacketTime) = (0, 0, 0, 0);
        }

        for (int stage = 0; stage < at.Stages; stage++)
        {
            counters[at.TimeAt(stage, 0)] += emptyTime * plan.Stages[stage].Queues;
        }
    }

    /// <summary>The queue of an outlet. Its sums are kept here, where they cost no second look at memory.</summary>
    private struct Line
    {
        public int FirstServer;
        public int Servers;
        public int Stage;

        // With the packets that servers hold.
        public int Length;

        // The slots of the first and last packets that wait for a server.
        public int Head;
        public int Tail;

        public int Offered;
        public int Lost;
        public double Changed;
        public double PacketTime;
        public double ServerTime;
    }

    /// <summary>A channel: whose it is, the node that it leads to, and the slot of its packet while it has one.</summary>
    private record struct Server(int Outlet, int Target, int Packet);
}
