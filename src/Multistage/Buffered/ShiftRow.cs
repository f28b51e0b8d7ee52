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

    private const int Lanes = 4,
        SwitchesPerVector = 2;

    // Each vector of queues has its places side by side, and one more that stays empty.
    private readonly Vector256<ulong>[] slots = new Vector256<ulong>[ports / Lanes * (places + 1)];

    // By place and lane, how often a queue ended a cycle with nothing there.
    private readonly Vector256<ulong>[] vacant = new Vector256<ulong>[places];
    private long cycles,
        lost;

    public static bool Suits(Sources sources, int? places) =>
        Vector256.IsHardwareAccelerated && sources is { Radix: 2, Ports: >= Lanes } && places <= MostPlaces;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Serve(ulong[] lines)
    {
        Span<Vector256<ulong>> heads = MemoryMarshal.Cast<ulong, Vector256<ulong>>(lines.AsSpan());
        (Vector256<ulong>[] queues, int stride) = (slots, places + 1);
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
        Vector256<ulong> none = default,
            kept = default;
        Vector256<ulong> digit = Vector256.Create(1UL << stage),
            output = Vector256.Create(0UL, 1, 0, 1) * digit;
        ulong coins = 0;
        for (int group = 0, groups = pairs.Length / 2; group < groups; group++)
        {
            // Each lane gets the packets that are routed to it, the earlier in first.
            coins = group % GroupsPerDraw == 0 ? random.NextUInt64() : coins >> SwitchesPerVector;
            Vector256<ulong> upper = Vector256.Shuffle(
                pairs[group].ToVector256Unsafe(),
                Vector256.Create(0UL, 0, 1, 1)
            );
            Vector256<ulong> lower = Vector256.Shuffle(
                pairs[group + groups].ToVector256Unsafe(),
                Vector256.Create(0UL, 0, 1, 1)
            );
            upper &= Vector256.Equals(upper & digit, output);
            lower &= Vector256.Equals(lower & digit, output);
            Vector256<ulong> upperWins = Vector256.Equals(
                Vector256.Create(coins) & Vector256.Create(1UL, 1, 2, 2),
                none
            );
            upperWins = Vector256.AndNot(upperWins | Vector256.Equals(lower, none), Vector256.Equals(upper, none));
            Vector256<ulong> first = Vector256.ConditionalSelect(upperWins, upper, lower),
                second = upper ^ lower ^ first;

            // Everything moves up a place, and the arrivals drop into the first that are free. A true comparison is -1.
            Span<Vector256<ulong>> queue = slots.AsSpan(group * (counts.Length + 1), counts.Length + 1);
            Vector256<ulong> free = Vector256.Equals(queue[0], none);
            for (int place = 0; place < counts.Length; place++)
            {
                counts[place] -= free;
                Vector256<ulong> next = queue[place + 1];
                free = Vector256.Equals(next, none);
                queue[place] = next | (first & free);
                (first, second) = (Vector256.ConditionalSelect(free, second, first), Vector256.AndNot(second, free));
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
        (cycles, lost) = (0, 0);
    }
}
