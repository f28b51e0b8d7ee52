using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Multistage.Sampling.LaneMath;
using Lanes = System.Runtime.Intrinsics.Vector512<uint>;

namespace Multistage.Buffered;

/// <summary>
/// Where a queue is among a simulator's cells: its length, and then its first places as a shift register. The first
/// places are the lines that it offers, and whoever takes a packet from a line sets that to 0.
/// </summary>
/// <param name="Cell">That of its length.</param>
/// <param name="Depth">The places that are cells. What does not fit there is in a <see cref="Backlog"/>.</param>
/// <param name="Heads">Its lines.</param>
/// <param name="Capacity">All its places.</param>
/// <param name="LostCell">Where the packets that it turns away are counted.</param>
internal readonly record struct LaneQueue(int Cell, int Depth, int Heads, uint Capacity, int LostCell)
{
    public int Head => Cell + 1;

    public bool IsUnlimited => Capacity == uint.MaxValue;

    /// <summary>Its free places, once this cycle's packets have left its lines and before it takes new ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Room(Span<Lanes> cells)
    {
        Lanes room = All(Capacity) - Vector512.Max(cells[Cell], All((uint)Heads));
        foreach (Lanes line in cells.Slice(Head, Heads))
        {
            room -= IsZero(line);
        }

        return room;
    }

    /// <summary>For a queue of one line, the mask of the lanes in which its <see cref="Room"/> is not 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes HasRoom(Span<Lanes> cells) => IsBelow(cells[Cell], All(Capacity)) | IsZero(cells[Head]);

    /// <summary>Whether some lane may reach the backlog when so many packets arrive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MayOverflow(Span<Lanes> cells, int arrivals) =>
        Capacity > Depth && Vector512.GreaterThanAny(cells[Cell] + All((uint)arrivals), All((uint)Depth));
}
