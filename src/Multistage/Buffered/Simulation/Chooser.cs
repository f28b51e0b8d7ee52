using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Multistage.Sampling;
using static Multistage.Sampling.LaneMath;
using Lanes = System.Runtime.Intrinsics.Vector512<uint>;

namespace Multistage.Buffered;

/// <summary>
/// Gives each packet one of the outlets that lead to its sink, where rerouting has left several. In their turn, packets
/// take a uniformly chosen opening: a free place of an output queue, a channel of an unlimited one, or a usable channel
/// to an input queue. One that finds none goes to the first of its outlets, which turns it away.
/// </summary>
internal sealed class Chooser(bool blocks, LaneDice dice)
{
    // By outlet: its openings, and those that the packet in hand can use.
    private LaneArray openings = new(0);
    private LaneArray usable = new(0);

    // By asker: its outlet, and what is lent to the outlet in hand.
    private LaneArray chosen = new(0);
    private LaneArray lent = new(0);

    /// <summary>For askers in a random order, and outlets of at most one queue each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Choose(ReadOnlySpan<Outlet> outlets, Span<Lanes> askers, Span<Lanes> cells, bool atOutputs)
    {
        Reserve(outlets.Length, askers.Length);
        for (int outlet = 0; outlet < outlets.Length; outlet++)
        {
            openings.Vectors[outlet] = Openings(outlets[outlet], cells, atOutputs);
        }

        for (int asker = 0; asker < askers.Length; asker++)
        {
            chosen.Vectors[asker] = Take(outlets, askers[asker], atOutputs);
        }
    }

    /// <summary>Takes the packets that chose an outlet from the askers, and gives them in the same order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<Lanes> Lend(int outlet, Span<Lanes> askers)
    {
        Span<Lanes> rows = lent.Vectors[..askers.Length];
        Span<Lanes> choices = chosen.Vectors;
        for (int asker = 0; asker < askers.Length; asker++)
        {
            rows[asker] = Only(Vector512.Equals(choices[asker], All((uint)outlet)), askers[asker]);
            askers[asker] ^= rows[asker];
        }

        return rows;
    }

    /// <summary>Returns those that the outlet has left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PutBack(Span<Lanes> askers)
    {
        Span<Lanes> rows = lent.Vectors;
        for (int asker = 0; asker < askers.Length; asker++)
        {
            askers[asker] |= rows[asker];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Openings(in Outlet outlet, Span<Lanes> cells, bool atOutputs)
    {
        if (outlet.Queues.Length == 0)
        {
            return Lanes.Zero;
        }

        ref readonly LaneQueue queue = ref outlet.First;
        if (atOutputs)
        {
            return queue.IsUnlimited ? All((uint)queue.Heads) : queue.Room(cells);
        }

        return blocks ? OneEach(queue.HasRoom(cells)) : Lanes.One;
    }

    /// <summary>The outlet of each packet, or a number past the last if none leads to its sink.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Take(ReadOnlySpan<Outlet> outlets, Lanes packets, bool atOutputs)
    {
        Span<Lanes> open = openings.Vectors;
        Span<Lanes> own = usable.Vectors;
        Lanes choice = Lanes.AllBitsSet;
        Lanes total = Lanes.Zero;
        for (int outlet = outlets.Length - 1; outlet >= 0; outlet--)
        {
            Lanes leads = IsNonzero(outlets[outlet].Own<General>(packets));
            choice = LaneMath.Choose(leads, All((uint)outlet), choice);
            own[outlet] = Only(leads, open[outlet]);
            total += own[outlet];
        }

        // Past its outlet, a draw wraps round to more than any has.
        Lanes draw = dice.Below(Vector512.Max(total, Lanes.One));
        for (int outlet = 0; outlet < outlets.Length; outlet++)
        {
            Lanes isTaken = IsBelow(draw, own[outlet]);
            choice = LaneMath.Choose(isTaken, All((uint)outlet), choice);
            draw -= own[outlet];
            if (!(atOutputs && outlets[outlet].First.IsUnlimited))
            {
                open[outlet] += isTaken;
            }
        }

        return choice;
    }

    private void Reserve(int outlets, int askers)
    {
        if (openings.Vectors.Length < outlets)
        {
            (openings, usable) = (new(outlets), new(outlets));
        }

        if (chosen.Vectors.Length < askers)
        {
            (chosen, lent) = (new(askers), new(askers));
        }
    }
}
