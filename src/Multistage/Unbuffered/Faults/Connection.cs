using System.Numerics;
using Multistage.Networks;

namespace Multistage.Unbuffered;

/// <summary>
/// Tells whether working channels still join every source to every sink that it reaches in the intact network. A path
/// keeps to the intact directions; with rerouting it is any that rises and then falls.
/// </summary>
internal sealed class Connection(Network network, bool reroutes)
{
    // A set of sinks is the bits of one word.
    private const int SinksAtOnce = 64;

    private const int EverySink = -1;

    // Each channel comes after all that can follow it on a path. So a falling one reads only what lies below its end.
    private readonly Step[] backward =
    [
        .. Enumerable
            .Range(0, network.Channels.Length)
            .OrderByDescending(network.StageOf)
            .Select(channel => new Step(
                channel,
                network.Rises(channel) && !reroutes ? network.Carried(channel) : EverySink
            )),
    ];

    /// <summary>The operations of one <see cref="Holds"/>.</summary>
    public double Cost => 3.0 * network.Channels.Length * Math.Ceiling((double)network.SinkCount / SinksAtOnce);

    /// <summary>Carries back from the sinks, 64 at a time, the set that each node still reaches.</summary>
    public bool Holds(bool[] working)
    {
        // The pairs of a source and a sink that the intact network joins, less those that are found to be joined still.
        long missing = 0;
        for (int source = 0; source < network.SourceCount; source++)
        {
            missing += network.SinkSets[network.Reach[source]].Length;
        }

        ulong[] reach = new ulong[network.Names.Length];
        var allowed = new ulong?[network.IsFolded ? network.SinkSets.Length : 0];
        for (int first = 0; first < network.SinkCount; first += SinksAtOnce)
        {
            Array.Clear(reach);
            Array.Clear(allowed);
            for (int sink = first; sink < Math.Min(network.SinkCount, first + SinksAtOnce); sink++)
            {
                reach[network.FirstSink + sink] = 1UL << (sink - first);
            }

            foreach ((int channel, int sinkSet) in backward)
            {
                (int from, int to, _) = network.Channels[channel];
                ulong carried = sinkSet == EverySink ? ulong.MaxValue : allowed[sinkSet] ??= Bits(sinkSet, first);
                reach[from] |= working[channel] ? reach[to] & carried : 0;
            }

            for (int source = 0; source < network.SourceCount; source++)
            {
                missing -= BitOperations.PopCount(reach[source]);
            }
        }

        return missing == 0;
    }

    /// <summary>Those of a set's sinks that fall in the word that starts at <paramref name="first"/>.</summary>
    private ulong Bits(int sinkSet, int first)
    {
        int[] sinks = network.SinkSets[sinkSet];
        int found = Array.BinarySearch(sinks, first);
        ulong bits = 0;
        for (int i = found < 0 ? ~found : found; i < sinks.Length && sinks[i] < first + SinksAtOnce; i++)
        {
            bits |= 1UL << (sinks[i] - first);
        }

        return bits;
    }

    /// <summary>A channel, and which of the network's sets of sinks may use it.</summary>
    private readonly record struct Step(int Channel, int SinkSet);
}
