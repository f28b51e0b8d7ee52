using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Multistage.Sampling;
using static Multistage.Sampling.LaneMath;
using Lanes = System.Runtime.Intrinsics.Vector512<uint>;

namespace Multistage.Buffered;

/// <summary>
/// A direction with an output queue takes packets while it has room, and puts its oldest on uniformly chosen lines.
/// </summary>
internal sealed class OutputQueues(bool blocks, Backlog backlog, LaneDice dice)
{
    // The packets of a lane that are sifted out of the askers in registers.
    private const int Sifted = 4;

    /// <summary>Takes packets from <paramref name="askers"/>, which are in a random order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Serve(in Outlet outlet, Span<Lanes> askers, Span<Lanes> cells)
    {
        bool expectsFew = !blocks && askers.Length > Sifted && outlet is { IsPlain: true, First.Heads: 1 };
        if (expectsFew && TryAdmitSifted(outlet, askers, cells))
        {
            return;
        }

        if (outlet.IsPlain && !outlet.First.MayOverflow(cells, askers.Length))
        {
            Admit<Plain>(outlet, askers, cells);
        }
        else
        {
            Admit<General>(outlet, askers, cells);
        }
    }

    /// <summary>
    /// For a queue that drops, straight from the lines, which it leaves as they are. If at most two packets ask in each
    /// lane, one coin orders them. Otherwise it does nothing, and returns false.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryServeFew(in Outlet outlet, int[] lines, Span<Lanes> cells)
    {
        ref readonly LaneQueue queue = ref outlet.First;
        if (!outlet.IsPlain || queue.MayOverflow(cells, 2))
        {
            return false;
        }

        // No packet is 0, so the two largest numbers are the packets, if no further one is above 0.
        (Lanes low, Lanes width) = (All(outlet.Range.Low), All(outlet.Range.Width));
        (Lanes first, Lanes second, Lanes further) = (Lanes.Zero, Lanes.Zero, Lanes.Zero);
        foreach (int line in lines)
        {
            Lanes offered = cells[line];
            Lanes packets = Only(IsBelow(offered - low, width), offered);
            Lanes smaller = Vector512.Min(first, packets);
            first = Vector512.Max(first, packets);
            further |= Vector512.Min(second, smaller);
            second = Vector512.Max(second, smaller);
        }

        if (further != Lanes.Zero)
        {
            return false;
        }

        Lanes coin = dice.Below(2);
        (first, second) = (Choose(IsZero(coin), first, second), Choose(IsZero(coin), second, first));
        var intake = new Intake<Plain>(queue, queue.Heads, cells, backlog);
        first ^= intake.OfferOneOfTwo(first);
        second ^= intake.OfferOneOfTwo(second);
        intake.Close();
        Finish(queue, OneEach(first) + OneEach(second), cells);
        return true;
    }

    /// <summary>
    /// As <see cref="Admit"/> for a queue that drops, in half the steps for each asker. It leaves the askers as they are.
    /// If some lane has more than <see cref="Sifted"/> packets for it, it does nothing, and returns false.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private bool TryAdmitSifted(in Outlet outlet, Span<Lanes> askers, Span<Lanes> cells)
    {
        ref readonly LaneQueue queue = ref outlet.First;
        if (queue.MayOverflow(cells, Sifted))
        {
            return false;
        }

        // From the last asker back, each of its packets pushes the later ones down.
        (Lanes low, Lanes width) = (All(outlet.Range.Low), All(outlet.Range.Width));
        (Lanes first, Lanes second, Lanes third, Lanes fourth) = (Lanes.Zero, Lanes.Zero, Lanes.Zero, Lanes.Zero);
        Lanes further = Lanes.Zero;
        for (int asker = askers.Length - 1; asker >= 0; asker--)
        {
            Lanes packets = askers[asker];
            Lanes asks = IsBelow(packets - low, width);
            further = Choose(asks, further | fourth, further);
            fourth = Choose(asks, third, fourth);
            third = Choose(asks, second, third);
            second = Choose(asks, first, second);
            first = Choose(asks, packets, first);
        }

        if (further != Lanes.Zero)
        {
            return false;
        }

        var intake = new Intake<Plain>(queue, heads: 1, cells, backlog);
        Lanes refused = OneEach(first ^ intake.OfferOneOfTwo(first));
        refused += OneEach(second ^ intake.OfferOneOfTwo(second));
        if ((third | fourth) != Lanes.Zero)
        {
            refused += OneEach(third ^ intake.Offer(third));
            refused += OneEach(fourth ^ intake.Offer(fourth));
        }

        intake.Close();
        cells[queue.LostCell] += refused;
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Admit<T>(in Outlet outlet, Span<Lanes> askers, Span<Lanes> cells)
        where T : struct, IGenerality
    {
        var intake = new Intake<T>(outlet.First, outlet.First.Heads, cells, backlog);
        Lanes refused = Lanes.Zero;
        foreach (ref Lanes asker in askers)
        {
            Lanes packets = outlet.Own<T>(asker);
            Lanes taken = intake.Offer(packets);
            asker ^= taken;
            refused += OneEach(packets ^ taken);
        }

        intake.Close();
        Finish(outlet.First, refused, cells);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Finish(in LaneQueue queue, Lanes refused, Span<Lanes> cells)
    {
        if (!blocks)
        {
            cells[queue.LostCell] += refused;
        }

        if (queue.Heads > 1)
        {
            LaneShuffle.Mix(cells.Slice(queue.Head, queue.Heads), dice);
        }
    }
}
