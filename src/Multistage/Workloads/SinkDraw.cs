using System.Runtime.CompilerServices;
using Multistage.Networks;
using Multistage.Sampling;
using static Multistage.Sampling.LaneMath;
using Lanes = System.Runtime.Intrinsics.Vector512<uint>;

namespace Multistage.Workloads;

/// <summary>Draws sinks: all lanes at once if they are equally likely and have consecutive codes.</summary>
internal sealed class SinkDraw
{
    private readonly uint lowest;
    private readonly int count;
    private readonly int birthBits;
    private readonly WeightedChoice? uneven;

    public SinkDraw((int Sink, double Chance)[] sinks, SinkCodes codes)
    {
        (int Sink, double Chance)[] possible = Array.FindAll(sinks, one => one.Chance > 0);
        PacketRange[] ranges = codes.RangesOf(Array.ConvertAll(possible, one => one.Sink));
        lowest = ranges[0].Low;
        count = possible.Length;
        birthBits = codes.BirthBits;
        if (ranges.Length > 1 || Array.Exists(possible, one => one.Chance != possible[0].Chance))
        {
            uneven = new(possible.Select(one => ((int)codes.PacketFor(one.Sink), one.Chance)));
        }
    }

    private SinkDraw(int count) => this.count = count;

    /// <summary>For sinks that are equally likely, and whose codes are their numbers from 0.</summary>
    public static SinkDraw Among(int sinks) => new(sinks);

    /// <summary>The draw of any source that has a destination. Sources with the same destinations share one.</summary>
    public static Func<int, SinkDraw> BySource(Scenario scenario, SinkCodes codes)
    {
        Network network = scenario.Network;
        Dictionary<int, SinkDraw> byReach = [];
        Dictionary<Destination[], SinkDraw> byRow = [];
        return SinksOf;

        SinkDraw SinksOf(int node)
        {
            if (scenario.OwnDestinations is { } own)
            {
                if (!byRow.TryGetValue(own[node], out SinkDraw? ofRow))
                {
                    ofRow = new([.. own[node].Select(one => (one.Sink, one.Chance.ToDouble()))], codes);
                    byRow[own[node]] = ofRow;
                }

                return ofRow;
            }

            int reach = network.Reach[node];
            if (!byReach.TryGetValue(reach, out SinkDraw? draw))
            {
                int[] sinks = network.SinkSets[reach];
                Expr total = Sum.Of(sinks.Select(sink => scenario.Weights[sink]));
                draw = new([.. sinks.Select(sink => (sink, (scenario.Weights[sink] / total).ToDouble()))], codes);
                byReach[reach] = draw;
            }

            return draw;
        }
    }

    /// <summary>One packet, for a simulator without lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint Packet(ref RandomStream random) =>
        uneven is null ? lowest + ((uint)random.Below(count) << birthBits) : (uint)uneven.Draw(ref random);

    /// <summary>A packet in each lane of the mask, and 0 in the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Packets(Lanes mask, LaneDice dice)
    {
        if (uneven is not null)
        {
            return LaneByLane(mask, uneven, dice);
        }

        Lanes above = count > 1 ? dice.Below(count) << birthBits : Lanes.Zero;
        return mask & (All(lowest) + above);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Lanes LaneByLane(Lanes mask, WeightedChoice choice, LaneDice dice)
    {
        Lanes packets = Lanes.Zero;
        foreach (int lane in Each(mask))
        {
            packets = With(packets, lane, (uint)choice.Draw(ref dice.Single));
        }

        return packets;
    }
}
