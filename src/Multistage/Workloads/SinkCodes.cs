using System.Numerics;
using System.Runtime.CompilerServices;
using Multistage.Networks;
using static Multistage.Sampling.LaneMath;
using Lanes = System.Runtime.Intrinsics.Vector512<uint>;

namespace Multistage.Workloads;

/// <summary>The packets from <paramref name="Low"/> on, as numbers: those for some consecutive sink codes.</summary>
internal readonly record struct PacketRange(uint Low, uint Width)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Holds(Lanes packets) => IsBelow(packets - All(Low), All(Width));
}

/// <summary>
/// A simulated packet is a word: its sink's code, from 1, above the low bits of the cycle of its birth. So 0 is no
/// packet. Sinks are numbered depth first, so that in the usual wirings a direction is one range of packets. A model
/// that needs no births may keep something else in those bits.
/// </summary>
internal sealed class SinkCodes
{
    private readonly Network network;
    private readonly uint[] codes;
    private readonly PacketRange[]?[] rangesBySet;

    public SinkCodes(Network network)
    {
        this.network = network;
        BirthBits = BitOperations.LeadingZeroCount((uint)network.SinkCount);
        rangesBySet = new PacketRange[network.SinkSets.Length][];
        codes = new uint[network.SinkCount];
        uint code = 0;
        foreach (int sink in DepthFirst(network))
        {
            code++;
            codes[sink] = code;
        }
    }

    public int BirthBits { get; }

    public uint BirthMask => (1u << BirthBits) - 1;

    /// <summary>A packet for this sink, born in cycle 0.</summary>
    public uint PacketFor(int sink) => codes[sink] << BirthBits;

    /// <summary>The cycles since their births, and 0 where there is no packet.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Ages(Lanes packets, uint now) => Only(IsNonzero(packets), (All(now) - packets) & All(BirthMask));

    /// <summary>The packets for one of the network's sets of sinks.</summary>
    public PacketRange[] RangesOf(int sinkSet) => rangesBySet[sinkSet] ??= RangesOf(network.SinkSets[sinkSet]);

    public PacketRange[] RangesOf(int[] sinks)
    {
        uint[] packets = Array.ConvertAll(sinks, PacketFor);
        Array.Sort(packets);
        uint step = 1u << BirthBits;
        List<PacketRange> ranges = [];
        foreach (uint packet in packets)
        {
            if (ranges is [.., PacketRange last] && last.Low + last.Width == packet)
            {
                ranges[^1] = last with { Width = last.Width + step };
            }
            else
            {
                ranges.Add(new(packet, step));
            }
        }

        return [.. ranges];
    }

    /// <summary>From the sources on; in a folded network, from the top level down. Other sinks come last.</summary>
    private static IEnumerable<int> DepthFirst(Network network)
    {
        bool[] isSeen = new bool[network.Names.Length];
        IEnumerable<int> nodes = Enumerable.Range(0, network.Names.Length);
        IEnumerable<int> starts = network.IsFolded
            ? nodes.Take(network.FirstSink).OrderByDescending(node => network.Depth[node])
            : nodes.Take(network.SourceCount);
        var waiting = new Stack<int>(starts.Concat(nodes.Skip(network.FirstSink)).Reverse());
        while (waiting.TryPop(out int node))
        {
            if (isSeen[node])
            {
                continue;
            }

            isSeen[node] = true;
            if (node >= network.FirstSink)
            {
                yield return node - network.FirstSink;
            }

            // The first channel of a direction reaches all its sinks.
            Direction[] directions = network.Directions[node];
            for (int direction = directions.Length - 1; direction >= 0; direction--)
            {
                if (directions[direction].Channels is [int first, ..] && !network.Rises(first))
                {
                    waiting.Push(network.Channels[first].To);
                }
            }
        }
    }
}
