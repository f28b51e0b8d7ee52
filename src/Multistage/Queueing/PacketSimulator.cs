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

    // The queues that are serving, in no order.
    private readonly int[] serving = new int[stages * ports];

    // Packets are linked through their slots; slot 0 stands for none.
    private Packet[] packets = new Packet[1024];
    private int freeSlot,
        usedSlots,
        busy;
    private double now;
    private RandomStream random = seed;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(long steps, Span<double> counters)
    {
        double start = now,
            arrivals = ports * rho;
        for (long offered = 0; offered < steps; )
        {
            Pass(-Math.Log(1 - random.NextDouble()) / (arrivals + busy), counters);
            double pick = random.NextDouble() * (arrivals + busy);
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
        if (--line.Length == 0)
        {
            serving[server] = serving[--busy];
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
            Join(stage + 1, (int)((long)port * radix % ports) + random.Below(radix), slot, counters);
            return;
        }

        counters[PacketCounters.Delay] += now - packets[slot].Born;
        counters[PacketCounters.Waiting] += packets[slot].Waited;
        counters[at.Latency(now - packets[slot].Born)]++;
        (packets[slot].Next, freeSlot) = (freeSlot, slot);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Join(int stage, int port, int slot, Span<double> counters)
    {
        ref Line line = ref lines[(stage * ports) + port];
        counters[at.Offered(stage)]++;
        if (line.Length == places)
        {
            counters[PacketCounters.Lost]++;
            (packets[slot].Next, freeSlot) = (freeSlot, slot);
            return;
        }

        Account(stage, ref line, counters);
        packets[slot].Entered = now;
        if (line.Length++ == 0)
        {
            (line.Head, serving[busy++]) = (slot, (stage * ports) + port);
        }
        else
        {
            packets[line.Tail].Next = slot;
        }

        line.Tail = slot;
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
        int slot = freeSlot > 0 ? freeSlot : ++usedSlots;
        if (slot == packets.Length)
        {
            Array.Resize(ref packets, 2 * slot);
        }

        freeSlot = freeSlot > 0 ? packets[slot].Next : 0;
        return slot;
    }

    private record struct Line(double Changed, int Length, int Head, int Tail);

    private record struct Packet(double Born, double Entered, double Waited, int Next);
}
