using System.Runtime.CompilerServices;
using Multistage.Sampling;
using Multistage.Workloads;
using Lanes = System.Runtime.Intrinsics.Vector512<uint>;

namespace Multistage.Buffered;

/// <summary>By sink code from <paramref name="FirstCode"/> on, the outlet of a switch that leads there.</summary>
/// <param name="FirstCode">That of the first entry.</param>
/// <param name="BirthBits">As <see cref="SinkCodes.BirthBits"/>.</param>
/// <param name="Outlets">The entries.</param>
/// <param name="Beyond">For all other codes: the outlet whose range wraps round, or <see cref="None"/>.</param>
internal sealed record OutletTable(uint FirstCode, int BirthBits, int[] Outlets, int Beyond)
{
    /// <summary>For a packet that leaves its node in another stage.</summary>
    public const int None = -1;

    public static OutletTable Of(Outlet[] outlets, int birthBits)
    {
        int beyond = Array.FindIndex(outlets, outlet => Wraps(outlet.Range));
        PacketRange[] covered = beyond == None ? [.. outlets.SelectMany(RangesOf)] : [Gap(outlets[beyond].Range)];
        uint firstCode = covered.Min(range => range.Low) >> birthBits;
        uint lastCode = covered.Max(range => range.Low + range.Width - 1) >> birthBits;
        int[] table = new int[lastCode - firstCode + 1];
        Array.Fill(table, None);
        foreach ((int index, Outlet outlet) in outlets.Index())
        {
            foreach (PacketRange range in RangesOf(outlet).Where(range => !Wraps(range)))
            {
                table.AsSpan((int)((range.Low >> birthBits) - firstCode), (int)(range.Width >> birthBits)).Fill(index);
            }
        }

        return new(firstCode, birthBits, table, beyond);

        static PacketRange[] RangesOf(Outlet outlet) => [outlet.Range, .. outlet.MoreRanges];

        static bool Wraps(PacketRange range) => range.Low + (range.Width - 1) < range.Low;

        static PacketRange Gap(PacketRange range) => new(range.Low + range.Width, 0 - range.Width);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int OutletOf(uint packet)
    {
        uint entry = (packet >> BirthBits) - FirstCode;
        return entry < (uint)Outlets.Length ? Outlets[entry] : Beyond;
    }
}

/// <summary>
/// Sorts the packets of a wide switch by outlet, lane by lane and in a random order, so that each outlet looks only at a
/// few rows. That is linear in the lines, where showing each to every outlet is quadratic.
/// </summary>
internal sealed class Dealer
{
    private Card[] cards = [];
    private int dealt;
    private LaneArray rows = new(0);

    // By outlet: its first row, and its packets so far in the lane in hand.
    private int[] firstRow = [];
    private int[] counts = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Deal(in LaneSwitch node, OutletTable table, Span<uint> words, ref RandomStream random)
    {
        int outlets = node.Outlets.Length;
        Reserve(node.Lines.Length * LaneMath.Count, outlets);
        Span<int> heights = firstRow.AsSpan(1, outlets);
        heights.Clear();
        dealt = 0;
        for (int lane = 0; lane < LaneMath.Count; lane++)
        {
            int start = dealt;
            foreach (int line in node.Lines)
            {
                cards[dealt].Word = (line * LaneMath.Count) + lane;
                dealt += words[cards[dealt].Word] != 0 ? 1 : 0;
            }

            if (node.Routes == Routes.AtMostOne)
            {
                DiscardOthers(start, table, words);
            }

            Span<Card> hand = cards.AsSpan(start..dealt);
            random.Shuffle(hand);
            counts.AsSpan(0, outlets).Clear();
            foreach (ref Card card in hand)
            {
                card.Outlet = table.OutletOf(words[card.Word]);
                card.Rank = counts[card.Outlet]++;
                heights[card.Outlet] = Math.Max(heights[card.Outlet], card.Rank + 1);
            }
        }

        for (int outlet = 0; outlet < outlets; outlet++)
        {
            firstRow[outlet + 1] += firstRow[outlet];
        }

        Lay(words, height: firstRow[outlets]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Lanes> RowsOf(int outlet) => rows.Vectors[firstRow[outlet]..firstRow[outlet + 1]];

    /// <summary>Copies what is left of each packet to its line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PutBack(Span<uint> words)
    {
        Span<uint> laid = rows.Words;
        foreach (Card card in cards.AsSpan(0, dealt))
        {
            words[card.Word] = laid[PlaceOf(card)];
        }
    }

    /// <summary>Of the cards from <paramref name="start"/> on, keeps those that have an outlet.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void DiscardOthers(int start, OutletTable table, Span<uint> words)
    {
        Span<Card> hand = cards.AsSpan(start..dealt);
        dealt = start;
        foreach (Card card in hand)
        {
            cards[dealt] = card;
            dealt += table.OutletOf(words[card.Word]) != OutletTable.None ? 1 : 0;
        }
    }

    private void Reserve(int mostCards, int outlets)
    {
        cards = cards.Length < mostCards ? new Card[mostCards] : cards;
        if (counts.Length < outlets)
        {
            counts = new int[outlets];
            firstRow = new int[outlets + 1];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Lay(Span<uint> words, int height)
    {
        rows = rows.Vectors.Length < height ? new(2 * height) : rows;
        rows.Vectors[..height].Clear();
        Span<uint> laid = rows.Words;
        foreach (Card card in cards.AsSpan(0, dealt))
        {
            laid[PlaceOf(card)] = words[card.Word];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PlaceOf(Card card) =>
        ((firstRow[card.Outlet] + card.Rank) * LaneMath.Count) + (card.Word & (LaneMath.Count - 1));

    /// <summary>A packet: where it is among the words of the cells, its outlet, and its turn there.</summary>
    private record struct Card(int Word, int Outlet, int Rank);
}
