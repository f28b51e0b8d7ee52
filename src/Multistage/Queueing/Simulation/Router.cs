using System.Runtime.CompilerServices;
using Multistage.Workloads;

namespace Multistage.Queueing;

/// <summary>Finds the outlet or fork of one node that leads to a packet's sink, which is given by its code.</summary>
internal readonly struct Router
{
    private readonly int firstOutlet;
    private readonly uint low;
    private readonly uint width;
    private readonly RangeTable? table;

    /// <summary>For outlets that take <paramref name="width"/> codes each, in order, as in the usual wirings.</summary>
    public Router(int firstOutlet, uint low, uint width)
    {
        this.firstOutlet = firstOutlet;
        this.low = low;
        this.width = width;
    }

    private Router(int firstOutlet, RangeTable table)
    {
        this.firstOutlet = firstOutlet;
        this.table = table;
    }

    /// <param name="firstOutlet">The number of the node's first outlet. The others follow it.</param>
    /// <param name="ranges">By outlet, the codes that it takes.</param>
    public static Router Of(int firstOutlet, PacketRange[][] ranges)
    {
        if (ranges.Length == 1)
        {
            return new(firstOutlet, low: 0, width: uint.MaxValue);
        }

        PacketRange first = ranges[0].FirstOrDefault();
        if (ranges.Index().All(outlet => outlet.Item is [PacketRange only] && only == Nth(outlet.Index)))
        {
            return new(firstOutlet, first.Low, first.Width);
        }

        return Of([.. ranges.Select((own, outlet) => (firstOutlet + outlet, own))]);

        PacketRange Nth(int outlet) => first with { Low = first.Low + ((uint)outlet * first.Width) };
    }

    /// <summary>For outlets and forks of any numbers, no two of which take the same code.</summary>
    public static Router Of((int Number, PacketRange[] Codes)[] ways)
    {
        uint[] lows = [.. ways.SelectMany(way => way.Codes).Select(range => range.Low)];
        int[] numbers = [.. ways.SelectMany(way => Enumerable.Repeat(way.Number, way.Codes.Length))];
        Array.Sort(lows, numbers);
        return new(firstOutlet: 0, new RangeTable(lows, numbers));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int OutletFor(uint sink) => firstOutlet + (table?.Find(sink) ?? (int)((sink - low) / width));

    /// <summary>Where each range of codes starts, in rising order, and whose it is.</summary>
    private sealed class RangeTable(uint[] lows, int[] outlets)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public int Find(uint sink)
        {
            int found = lows.AsSpan().BinarySearch(sink);
            return outlets[found >= 0 ? found : ~found - 1];
        }
    }
}
