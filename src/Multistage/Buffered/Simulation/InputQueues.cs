using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Multistage.Sampling;
using static Multistage.Sampling.LaneMath;
using Lanes = System.Runtime.Intrinsics.Vector512<uint>;

namespace Multistage.Buffered;

/// <summary>
/// A direction whose channels end in queues, or are wires, sends the first packets that ask on uniformly chosen usable
/// channels.
/// </summary>
internal sealed class InputQueues(bool blocks, Backlog backlog, LaneDice dice)
{
    /// <summary>Takes packets from <paramref name="askers"/>, which are in a random order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Serve(in Outlet outlet, Span<Lanes> askers, Span<Lanes> cells)
    {
        if (outlet.Queues.Length > 1)
        {
            Spread(outlet, askers, cells);
        }
        else
        {
            Send(outlet, outlet.First, Lanes.AllBitsSet, askers, cells);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Spread(in Outlet outlet, Span<Lanes> askers, Span<Lanes> cells)
    {
        LaneQueue[] queues = outlet.Queues;
        Lanes asking = Lanes.Zero;
        foreach (Lanes asker in askers)
        {
            asking += OneEach(outlet.Own<General>(asker));
        }

        Lanes usable = Lanes.Zero;
        foreach (ref readonly LaneQueue queue in queues.AsSpan())
        {
            usable -= IsUsable(queue, cells);
        }

        for (int channel = 0; channel < queues.Length; channel++)
        {
            // With n packets for the r usable channels that are left, this one is chosen with chance n/r.
            ref readonly LaneQueue queue = ref queues[channel];
            Lanes isUsable = IsUsable(queue, cells);
            bool isLast = channel == queues.Length - 1;
            Lanes draw = isLast ? Lanes.Zero : Draw(usable, queues.Length - channel);
            Lanes isChosen = isUsable & IsBelow(draw, asking);
            usable += isUsable;
            asking += isChosen;
            Send(outlet, queue, isChosen, askers, cells);
        }
    }

    /// <summary>Mostly all channels that are left are usable, and then the draw is cheaper.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Draw(Lanes usable, int left) =>
        usable == All((uint)left) ? dice.Below(left) : dice.Below(Vector512.Max(usable, Lanes.One));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes IsUsable(in LaneQueue queue, Span<Lanes> cells) => blocks ? queue.HasRoom(cells) : Lanes.AllBitsSet;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Send(in Outlet outlet, in LaneQueue queue, Lanes isChosen, Span<Lanes> askers, Span<Lanes> cells)
    {
        if (outlet.MoreRanges.Length > 0 || queue.MayOverflow(cells, 1))
        {
            SendGenerally(outlet, queue, isChosen, askers, cells);
        }
        else
        {
            Send<Plain>(outlet, queue, isChosen, askers, cells);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void SendGenerally(
        in Outlet outlet,
        in LaneQueue queue,
        Lanes isChosen,
        Span<Lanes> askers,
        Span<Lanes> cells
    ) => Send<General>(outlet, queue, isChosen, askers, cells);

    /// <summary>Where a channel is chosen and usable, the first packet that asks takes it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Send<T>(in Outlet outlet, in LaneQueue queue, Lanes isChosen, Span<Lanes> askers, Span<Lanes> cells)
        where T : struct, IGenerality
    {
        var intake = new Intake<T>(queue, heads: 1, cells, backlog);
        Lanes isOpen = blocks ? isChosen & intake.HasRoom : isChosen;
        Lanes sent = Lanes.Zero;
        foreach (ref Lanes asker in askers)
        {
            Lanes packets = Only(IsZero(sent), outlet.Own<T>(asker) & isOpen);
            asker ^= packets;
            sent |= packets;
        }

        Lanes taken = intake.CloseWith(sent);
        if (!blocks)
        {
            cells[queue.LostCell] += OneEach(sent ^ taken);
        }
    }
}
