using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Multistage.Sampling;

namespace Multistage.Buffered;

/// <summary>
/// Short queues of 2 by 2 switches as shift registers, two switches to a vector. A cycle costs a step for each place,
/// full or not. It draws the same random numbers as <see cref="RingRow"/> and gives the same results, so the processor
/// does not affect them.
/// </summary>
internal sealed class ShiftRow(int ports, int stage, int places) : IQueueRow
{
    // Rings are quicker beyond this.
    private const int MostPlaces = 16;

    private const int Lanes = 4;
    private const int SwitchesPerVector = 2;

    // Each vector of queues has its places side by side, and one more that stays empty.
    private readonly Vector256<ulong>[] slots = new Vector256<ulong>[ports / Lanes * (places + 1)];

    // By place and lane, how often a queue ended a cycle with nothing there.
    private readonly Vector256<ulong>[] vacant = new Vector256<ulong>[places];
    private long cycles;
    private long lost;

    public static bool Suits(Sources sources, int? places) =>
        Vector256.IsHardwareAccelerated && sources is { Radix: 2, Ports: >= Lanes } && places <= MostPlaces;

    /// <summary>Only copies the heads: <see cref="Admit"/> shifts them out as it takes the arrivals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Serve(ulong[] lines)
    {
        Span<Vector256<ulong>> heads = MemoryMarshal.Cast<ulong, Vector256<ulong>>(lines.AsSpan());
        Vector256<ulong>[] queues = slots;
        int stride = places + 1;
        for (int group = 0; group < heads.Length; group++)
        {
            heads[group] = queues[group * stride];
        }

        cycles++;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Admit(ulong[] lines, ref RandomStream random)
    {
        const int GroupsPerDraw = 64 / SwitchesPerVector;
        ReadOnlySpan<Vector128<ulong>> pairs = MemoryMarshal.Cast<ulong, Vector128<ulong>>(lines.AsSpan());
        Vector256<ulong>[] counts = vacant;
        Vector256<ulong> none = default;

        // By lane, how often a queue lost nothing.
        Vector256<ulong> kept = default;

        // The lanes are the outputs 0 and 1 of one switch, and then of the next.
        Vector256<ulong> digit = Vector256.Create(1UL << stage);
        Vector256<ulong> output = Vector256.Create(0UL, 1, 0, 1) * digit;
        int groups = pairs.Length / 2;
        ulong coins = 0;
        for (int group = 0; group < groups; group++)
        {
            // Each lane gets the packets that are routed to it. If there are two, its switch's coin picks `first`.
            coins = group % GroupsPerDraw == 0 ? random.NextUInt64() : coins >> SwitchesPerVector;
            Vector256<ulong> upper = Routed(pairs[group], digit, output);
            Vector256<ulong> lower = Routed(pairs[group + groups], digit, output);
            Vector256<ulong> coin = Vector256.Create(coins) & Vector256.Create(1UL, 1, 2, 2);
            Vector256<ulong> lowerYields = Vector256.Equals(coin, none) | Vector256.Equals(lower, none);
            Vector256<ulong> upperWins = Vector256.AndNot(lowerYields, Vector256.Equals(upper, none));
            Vector256<ulong> first = Vector256.ConditionalSelect(upperWins, upper, lower);
            Vector256<ulong> second = upper ^ lower ^ first;

            // Everything moves up a place, and the arrivals drop into the first that are free. A true comparison is -1.
            Span<Vector256<ulong>> queue = slots.AsSpan(group * (counts.Length + 1), counts.Length + 1);
            Vector256<ulong> free = Vector256.Equals(queue[0], none);
            for (int place = 0; place < counts.Length; place++)
            {
                counts[place] -= free;
                Vector256<ulong> next = queue[place + 1];
                free = Vector256.Equals(next, none);
                queue[place] = next | (first & free);
                first = Vector256.ConditionalSelect(free, second, first);
                second = Vector256.AndNot(second, free);
            }

            // The service freed a place, so at most one packet is left over.
            kept -= Vector256.Equals(first, none);
        }

        lost += ports - (long)Vector256.Sum(kept);
    }

    public void Report(CycleCounters at, Span<double> counters)
    {
        long shorter = 0;
        for (int length = 0; length <= places; length++)
        {
            long atMost = length < places ? (long)Vector256.Sum(vacant[length]) : cycles * ports;
            at.CountSeen(counters, stage, length, atMost - shorter);
            shorter = atMost;
        }

        at.CountLost(counters, stage, lost);
        Array.Clear(vacant);
        cycles = 0;
        lost = 0;
    }

    /// <summary>
    /// From one input of each of two switches: its packet in the lane that it wants, and 0 in the other.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<ulong> Routed(Vector128<ulong> inputs, Vector256<ulong> digit, Vector256<ulong> output)
    {
        Vector256<ulong> packets = Vector256.Shuffle(inputs.ToVector256Unsafe(), Vector256.Create(0UL, 0, 1, 1));
        return packets & Vector256.Equals(packets & digit, output);
    }
}
