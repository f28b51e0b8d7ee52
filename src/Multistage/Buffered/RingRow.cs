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
        (Ends[] queues, ulong[] rings, long[] lengths, int bits) = (ends, slots, seen, ringBits);
        uint mask = (1u << bits) - 1,
            longest = 0;
        for (int line = 0; line < queues.Length; line++)
        {
            ref Ends queue = ref queues[line];
            uint head = queue.Head,
                length = queue.Tail - head,
                busy = length != 0 ? 1u : 0;
            lengths[length]++;
            longest |= length;
            lines[line] = rings[(line << bits) + (int)(head & mask)] * busy;
            queue.Head = head + busy;
        }

        if (mask < places && longest + order.Length > mask)
        {
            MakeRoom();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Admit(ulong[] lines, ref RandomStream random)
    {
        const int WordBits = 64;
        (Ends[] queues, ulong[] rings, int bits, uint limit, int radix) = (ends, slots, ringBits, places, order.Length);
        int switches = queues.Length / radix,
            shift = stage * sources.DigitBits,
            digit = (1 << sources.DigitBits) - 1;
        uint turnedAway = 0;
        if (radix == 2)
        {
            ulong coins = 0;
            for (int j = 0; j < switches; j++)
            {
                coins = (j & (WordBits - 1)) == 0 ? random.NextUInt64() : coins >> 1;
                int first = -(int)(coins & 1) & switches;
                ulong one = lines[j + first],
                    other = lines[j + switches - first];
                turnedAway += Join(queues, rings, bits, limit, (2 * j) + ((int)(one >> shift) & 1), one);
                turnedAway += Join(queues, rings, bits, limit, (2 * j) + ((int)(other >> shift) & 1), other);
            }
        }
        else
        {
            for (int j = 0; j < switches; j++)
            {
                random.Shuffle(order.AsSpan());
                foreach (int input in order)
                {
                    ulong packet = lines[j + input];
                    turnedAway += Join(
                        queues,
                        rings,
                        bits,
                        limit,
                        (radix * j) + ((int)(packet >> shift) & digit),
                        packet
                    );
                }
            }
        }

        lost += turnedAway;
    }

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

    /// <summary>Returns 1 if a packet was sent and is lost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Join(Ends[] queues, ulong[] rings, int bits, uint limit, int line, ulong packet)
    {
        ref Ends queue = ref queues[line];
        uint tail = queue.Tail,
            sent = packet != 0 ? 1u : 0,
            taken = sent & (tail - queue.Head < limit ? 1u : 0);
        rings[(line << bits) + (int)(tail & ((1u << bits) - 1))] = packet;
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
            for (uint place = ends[line].Head; place != ends[line].Tail; place++)
            {
                wider[(line << bits) + (place & ((1u << bits) - 1))] = slots[
                    (line << ringBits) + (place & ((1u << ringBits) - 1))
                ];
            }
        }

        (slots, ringBits) = (wider, bits);
        Array.Resize(ref seen, 1 << bits);
    }

    /// <summary>How many packets have left and entered a queue, modulo 2^32.</summary>
    private struct Ends
    {
        public uint Head,
            Tail;
    }
}
