using System.Runtime.CompilerServices;
using Multistage.Sampling;

namespace Multistage.Buffered;

/// <summary>
/// Queues of any radix and length, as rings in one array that doubles when a queue could fill its ring. An empty line
/// or a lost packet is written behind its queue too, and not counted: a branch on it could not be predicted.
/// </summary>
internal sealed class RingRow(Sources sources, int stage, uint places, Action<double> allocating) : IQueueRow
{
    private readonly Ends[] ends = new Ends[sources.Ports];

    // For each input of a switch, its line minus that of the switch's first. Every switch shuffles these afresh.
    private readonly int[] order =
    [
        .. Enumerable.Range(0, sources.Radix).Select(input => input * (sources.Ports / sources.Radix)),
    ];

    // Rings have 2^ringBits slots, one of which stays free.
    private int ringBits;
    private ulong[] slots = new ulong[sources.Ports];

    // How often a queue ended a cycle with each length.
    private long[] seen = new long[1];
    private long lost;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Serve(ulong[] lines)
    {
        // Local copies stay in registers.
        Ends[] queues = ends;
        ulong[] rings = slots;
        long[] lengths = seen;
        int bits = ringBits;
        uint mask = (1u << bits) - 1;

        // The lengths' bits together: at least the longest, and cheaper than a maximum.
        uint longest = 0;
        for (int line = 0; line < queues.Length; line++)
        {
            ref Ends queue = ref queues[line];
            uint head = queue.Head;
            uint length = queue.Tail - head;
            uint busy = length != 0 ? 1u : 0;
            lengths[length]++;
            longest |= length;
            lines[line] = rings[(line << bits) + (int)(head & mask)] * busy;
            queue.Head = head + busy;
        }

        // A ring holds `mask` packets, and the next cycle may bring one from every input.
        if (mask < places && longest + order.Length > mask)
        {
            MakeRoom();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Admit(ulong[] lines, ref RandomStream random) =>
        lost += order.Length == 2 ? AdmitByCoins(lines, ref random) : AdmitShuffled(lines, ref random);

    public void Report(CycleCounters at, Span<double> counters)
    {
        for (int length = 0; length < seen.Length; length++)
        {
            at.CountSeen(counters, stage, length, seen[length]);
        }

        at.CountLost(counters, stage, lost);
        Array.Clear(seen);
        lost = 0;
    }

    /// <summary>
    /// For 2 by 2 switches, where one random bit orders the inputs. Returns the packets that are lost.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private uint AdmitByCoins(ulong[] lines, ref RandomStream random)
    {
        const int WordBits = 64;
        Ends[] queues = ends;
        ulong[] rings = slots;
        int bits = ringBits;
        uint limit = places;
        int switches = queues.Length / 2;
        int shift = stage;
        uint turnedAway = 0;
        ulong coins = 0;
        for (int j = 0; j < switches; j++)
        {
            coins = (j & (WordBits - 1)) == 0 ? random.NextUInt64() : coins >> 1;

            // 0 for the upper input or `switches` for the lower, without a branch.
            int firstInput = -(int)(coins & 1) & switches;
            ulong first = lines[j + firstInput];
            ulong second = lines[j + switches - firstInput];
            turnedAway += Join(queues, rings, bits, limit, (2 * j) + ((int)(first >> shift) & 1), first);
            turnedAway += Join(queues, rings, bits, limit, (2 * j) + ((int)(second >> shift) & 1), second);
        }

        return turnedAway;
    }

    /// <summary>For any radix. Returns the packets that are lost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private uint AdmitShuffled(ulong[] lines, ref RandomStream random)
    {
        Ends[] queues = ends;
        ulong[] rings = slots;
        int bits = ringBits;
        uint limit = places;
        int radix = order.Length;
        int switches = queues.Length / radix;
        int shift = stage * sources.DigitBits;
        int digitMask = (1 << sources.DigitBits) - 1;
        uint turnedAway = 0;
        for (int j = 0; j < switches; j++)
        {
            random.Shuffle(order.AsSpan());
            foreach (int input in order)
            {
                ulong packet = lines[j + input];
                int output = (int)(packet >> shift) & digitMask;
                turnedAway += Join(queues, rings, bits, limit, (radix * j) + output, packet);
            }
        }

        return turnedAway;
    }

    /// <summary>Where a queue's packet of this number lies, among rings of 2^bits slots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Slot(int line, uint number, int bits) => (line << bits) + (int)(number & ((1u << bits) - 1));

    /// <summary>Returns 1 if a packet was sent and is lost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Join(Ends[] queues, ulong[] rings, int bits, uint limit, int line, ulong packet)
    {
        ref Ends queue = ref queues[line];
        uint tail = queue.Tail;
        uint sent = packet != 0 ? 1u : 0;
        uint hasRoom = tail - queue.Head < limit ? 1u : 0;
        uint taken = sent & hasRoom;
        rings[Slot(line, tail, bits)] = packet;
        queue.Tail = tail + taken;
        return sent - taken;
    }

    private void MakeRoom()
    {
        long needed = Math.Min(places, ends.Max(queue => queue.Tail - queue.Head) + order.Length);
        int bits = (int)long.Log2(needed) + 1;
        if (bits <= ringBits)
        {
            return;
        }

        Limits.Require((long)ends.Length << bits, Array.MaxLength, "places in the queues of a simulated stage");
        allocating((double)ends.Length * sizeof(ulong) * ((1L << bits) - (1L << ringBits)));
        ulong[] wider = new ulong[ends.Length << bits];
        for (int line = 0; line < ends.Length; line++)
        {
            for (uint number = ends[line].Head; number != ends[line].Tail; number++)
            {
                wider[Slot(line, number, bits)] = slots[Slot(line, number, ringBits)];
            }
        }

        slots = wider;
        ringBits = bits;
        Array.Resize(ref seen, 1 << bits);
    }

    /// <summary>How many packets have left and entered a queue, modulo 2^32.</summary>
    private struct Ends
    {
        public uint Head;
        public uint Tail;
    }
}
