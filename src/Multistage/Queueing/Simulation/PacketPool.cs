using System.Runtime.CompilerServices;

namespace Multistage.Queueing;

/// <summary>A packet on its way.</summary>
/// <param name="Born">When its source sent it.</param>
/// <param name="Stopped">When it last began to wait.</param>
/// <param name="Waited">The waits that have ended.</param>
/// <param name="Sink">Its sink's code.</param>
/// <param name="Next">The slot of the packet behind it.</param>
internal record struct Packet(double Born, double Stopped, double Waited, uint Sink, int Next);

/// <summary>The packets in a network, by slot. Free slots are linked, and slot 0 stands for none.</summary>
internal sealed class PacketPool
{
    private Packet[] packets = new Packet[1024];
    private int freeSlot;
    private int usedSlots;

    public ref Packet this[int slot] => ref packets[slot];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(double now, uint sink)
    {
        int slot = freeSlot;
        if (slot > 0)
        {
            freeSlot = packets[slot].Next;
        }
        else
        {
            slot = UnusedSlot();
        }

        packets[slot] = new Packet { Born = now, Sink = sink };
        return slot;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(int slot)
    {
        packets[slot].Next = freeSlot;
        freeSlot = slot;
    }

    private int UnusedSlot()
    {
        usedSlots++;
        if (usedSlots == packets.Length)
        {
            Array.Resize(ref packets, 2 * usedSlots);
        }

        return usedSlots;
    }
}
