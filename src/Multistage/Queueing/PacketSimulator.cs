using System.Runtime.CompilerServices;
using Multistage.Sampling;

namespace Multistage.Queueing;

/// <summary>
/// The whole omega network, packet by packet, with time in mean services. All clocks are exponential, so the next event
/// is drawn from their rates and needs no calendar. A step is one offered packet, with the services before it.
/// </summary>
internal sealed class PacketSimulator(
    int radix,
    int stages,
    int ports,
    int places,
    double rho,
    PacketCounters at,
    RandomStream seed
) : ISteadySimulator
{
    private readonly Line[] lines = new Line[stages * ports];

    // The first `busy` of these are the queues that are serving, in no order.
    private readonly int[] serving = new int[stages * ports];
    private int busy;

    // Packets are linked through their slots; slot 0 stands for none.
    private Packet[] packets = new Packet[1024];
    private int freeSlot;
    private int usedSlots;

    private double now;
    private RandomStream random = seed;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(long steps, Span<double> counters)
    {
        double start = now;
        double arrivals = ports * rho;
        long offered = 0;
        while (offered < steps)
        {
            // Each busy queue finishes at rate 1.
            double eventRate = arrivals + busy;
            Pass(-Math.Log(1 - random.NextDouble()) / eventRate, counters);
            double pick = random.NextDouble() * eventRate;
            if (pick < busy)
            {
                Finish((int)pick, counters);
                continue;
            }

            int slot = NewSlot();
            packets[slot] = new Packet { Born = now };
            Join(0, random.Below(ports), slot, counters);
            offered++;
        }

        for (int queue = 0; queue < lines.Length; queue++)
        {
            Account(queue / ports, ref lines[queue], counters);
        }

        counters[PacketCounters.Time] += now - start;
    }

    /// <summary>
    /// The clock stands still while the network is empty. At a tiny rate it would soon be too large to show a service.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Pass(double time, Span<double> counters)
    {
        if (busy > 0)
        {
            now += time;
            return;
        }

        counters[PacketCounters.Time] += time;
        for (int stage = 0; stage < stages; stage++)
        {
            counters[at.TimeAt(stage, 0)] += time * ports;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Finish(int server, Span<double> counters)
    {
        (int stage, int port) = Math.DivRem(serving[server], ports);
        ref Line line = ref lines[serving[server]];
        Account(stage, ref line, counters);
        int slot = line.Head;
        line.Head = packets[slot].Next;
        line.Length--;
        if (line.Length == 0)
        {
            busy--;
            serving[server] = serving[busy];
        }
        else
        {
            ref Packet next = ref packets[line.Head];
            next.Waited += now - next.Entered;
            counters[at.Waited(stage)] += now - next.Entered;
        }

        counters[at.Served(stage)]++;
        if (stage < stages - 1)
        {
            // Under uniform traffic the digits of a destination are independent, so each is drawn when it is needed.
            int firstOutput = (int)((long)port * radix % ports);
            Join(stage + 1, firstOutput + random.Below(radix), slot, counters);
            return;
        }

        double delay = now - packets[slot].Born;
        counters[PacketCounters.Delay] += delay;
        counters[PacketCounters.Waiting] += packets[slot].Waited;
        counters[at.Latency(delay)]++;
        Free(slot);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Join(int stage, int port, int slot, Span<double> counters)
    {
        int queue = (stage * ports) + port;
        ref Line line = ref lines[queue];
        counters[at.Offered(stage)]++;
        if (line.Length == places)
        {
            counters[PacketCounters.Lost]++;
            Free(slot);
            return;
        }

        Account(stage, ref line, counters);
        packets[slot].Entered = now;
        if (line.Length == 0)
        {
            line.Head = slot;
            serving[busy] = queue;
            busy++;
        }
        else
        {
            packets[line.Tail].Next = slot;
        }

        line.Tail = slot;
        line.Length++;
    }

    /// <summary>Credits the time since a queue last changed to its length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Account(int stage, ref Line line, Span<double> counters)
    {
        counters[at.TimeAt(stage, line.Length)] += now - line.Changed;
        counters[at.PacketTime(stage)] += (now - line.Changed) * line.Length;
        line.Changed = now;
    }

    private int NewSlot()
    {
        if (freeSlot > 0)
        {
            int slot = freeSlot;
            freeSlot = packets[slot].Next;
            return slot;
        }

        usedSlots++;
        if (usedSlots == packets.Length)
        {
            Array.Resize(ref packets, 2 * usedSlots);
        }

        return usedSlots;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Free(int slot)
    {
        packets[slot].Next = freeSlot;
        freeSlot = slot;
    }

    /// <summary>A queue: when its length last changed, and the slots of its first and last packets.</summary>
    private record struct Line(double Changed, int Length, int Head, int Tail);

    private record struct Packet(double Born, double Entered, double Waited, int Next);
}
