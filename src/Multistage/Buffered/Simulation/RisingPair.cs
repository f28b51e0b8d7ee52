using System.Runtime.CompilerServices;
using Multistage.Sampling;
using Multistage.Workloads;
using static Multistage.Sampling.LaneMath;
using Lanes = System.Runtime.Intrinsics.Vector512<uint>;

namespace Multistage.Buffered;

/// <summary>
/// The rising half of a switch in a binary fat tree: two lines, and one direction of two channels. Like a
/// <see cref="PairSwitch"/>, it is stepped with its packets in registers.
/// </summary>
internal readonly struct RisingPair
{
    /// <summary>False for any other switch, which then has no further values.</summary>
    public readonly bool Exists;

    private readonly int upper;
    private readonly int lower;
    private readonly PacketRange range;

    // The queues that the channels end in, or twice the output queue.
    private readonly LaneQueue left;
    private readonly LaneQueue right;

    public RisingPair(int[] lines, Outlet[] outlets)
    {
        if (lines.Length == 2 && outlets is [{ MoreRanges: [], Queues: [{ Heads: 2 }] or [_, _] } outlet])
        {
            Exists = true;
            (upper, lower) = (lines[0], lines[1]);
            range = outlet.Range;
            (left, right) = (outlet.Queues[0], outlet.Queues[^1]);
        }
    }

    /// <summary>Steps these switches up to the first that is no such pair, or may need a backlog. Returns how many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static int StepRun(
        ReadOnlySpan<LaneSwitch> switches,
        Span<Lanes> cells,
        LaneDice dice,
        bool atOutputs,
        bool blocks
    )
    {
        int arrivals = atOutputs ? 2 : 1;
        int stepped = 0;
        foreach (ref readonly LaneSwitch node in switches)
        {
            ref readonly RisingPair pair = ref node.Rising;
            if (!pair.Exists || pair.left.MayOverflow(cells, arrivals) || pair.right.MayOverflow(cells, arrivals))
            {
                break;
            }

            ref Lanes upperLine = ref cells[pair.upper];
            ref Lanes lowerLine = ref cells[pair.lower];
            Lanes fromUpper = Only(pair.range.Holds(upperLine), upperLine);
            Lanes fromLower = Only(pair.range.Holds(lowerLine), lowerLine);
            Lanes coin = dice.Below(2);
            Lanes first = Choose(IsZero(coin), fromLower, fromUpper);
            Lanes second = Choose(IsZero(coin), fromUpper, fromLower);
            (Lanes firstGone, Lanes secondGone) = atOutputs
                ? Enqueue(pair.left, first, second, cells, dice, blocks)
                : pair.Send(first, second, cells, blocks);

            // Output queues that drop leave nothing on a line, and the falling half has had its turn.
            bool clears = atOutputs && !blocks;
            upperLine = clears ? Lanes.Zero : upperLine ^ Choose(IsZero(coin), secondGone, firstGone);
            lowerLine = clears ? Lanes.Zero : lowerLine ^ Choose(IsZero(coin), firstGone, secondGone);
            stepped++;
        }

        return stepped;
    }

    /// <summary>Returns the packets that it takes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Lanes First, Lanes Second) Enqueue(
        in LaneQueue queue,
        Lanes first,
        Lanes second,
        Span<Lanes> cells,
        LaneDice dice,
        bool blocks
    )
    {
        var intake = new Intake<Plain>(queue, heads: 2, cells, backlog: null);
        Lanes firstTaken = intake.OfferOneOfTwo(first);
        Lanes secondTaken = intake.OfferOneOfTwo(second);
        intake.Close();
        if (!blocks)
        {
            cells[queue.LostCell] += OneEach(first ^ firstTaken) + OneEach(second ^ secondTaken);
        }

        LaneShuffle.Mix(cells.Slice(queue.Head, 2), dice);
        return (firstTaken, secondTaken);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(in LaneQueue queue, Lanes packets, Span<Lanes> cells, bool blocks)
    {
        Lanes taken = new Intake<Plain>(queue, heads: 1, cells, backlog: null).CloseWith(packets);
        if (!blocks)
        {
            cells[queue.LostCell] += OneEach(packets ^ taken);
        }
    }

    /// <summary>
    /// The first takes the left channel and the second the right, as their order is random. One whose channel is not
    /// usable takes the other, if no packet does. Returns those that leave.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Lanes First, Lanes Second) Send(Lanes first, Lanes second, Span<Lanes> cells, bool blocks)
    {
        Lanes isLeftOpen = blocks ? left.HasRoom(cells) : Lanes.AllBitsSet;
        Lanes isRightOpen = blocks ? right.HasRoom(cells) : Lanes.AllBitsSet;
        Lanes firstLeft = first & isLeftOpen;
        Lanes secondRight = second & isRightOpen;
        Lanes firstRight = Only(IsZero(second), (first ^ firstLeft) & isRightOpen);
        Lanes secondLeft = Only(IsZero(first), (second ^ secondRight) & isLeftOpen);
        Put(left, firstLeft | secondLeft, cells, blocks);
        Put(right, firstRight | secondRight, cells, blocks);
        return (firstLeft | firstRight, secondLeft | secondRight);
    }
}
