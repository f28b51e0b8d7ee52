using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// The plain simulator: every message draws a destination at its source and is routed by it. It takes traffic that
/// depends on the source, is the cheaper one for very large switches, and is the oracle of <see cref="BitSimulator"/>.
/// </summary>
internal sealed class AddressSimulator(AddressSimulator.Routes routes) : ICycleSimulator
{
    private readonly Network network = routes.Network;

    // The destinations of the messages at each node, which has room for one on each input.
    private readonly int[] held = new int[routes.Start[^1]],
        arrived = new int[routes.Network.Names.Length];

    private readonly int[] taken = new int[routes.Ways.Max(ways => ways.Length)],
        chosen = new int[routes.Network.Inputs.Max(inputs => inputs.Length)];
    private readonly int[][][] ways = Array.ConvertAll(routes.Ways, ofNode =>
        Array.ConvertAll(ofNode, channels => (int[])[.. channels])
    );

    /// <summary>Operations for one cycle in which this many messages are offered.</summary>
    public static double Cost(Network network, double messages)
    {
        const double NodeCost = 3,
            HopCost = 20;
        return (NodeCost * network.Names.Length) + (HopCost * messages * (network.Stages + 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Vector512<ulong>[] sending, Vector512<ulong>[] channels, ref RandomStream random)
    {
        // Picking channels reorders them, and a batch must not depend on the one that this thread ran before.
        for (int node = 0; node < ways.Length; node++)
        {
            for (int d = 0; d < ways[node].Length; d++)
            {
                routes.Ways[node][d].CopyTo(ways[node][d], 0);
            }
        }

        Array.Clear(channels);
        Span<ulong> sent = MemoryMarshal.Cast<Vector512<ulong>, ulong>(sending.AsSpan()),
            busy = MemoryMarshal.Cast<Vector512<ulong>, ulong>(channels.AsSpan());
        for (int cycle = 0; cycle < RandomLanes.Count; cycle++)
        {
            Array.Clear(arrived);
            for (int node = 0; node < network.FirstSink; node++)
            {
                if (node < sending.Length && ((sent[(node * Vector512<ulong>.Count) + (cycle >> 6)] >> cycle) & 1) != 0)
                {
                    held[routes.Start[node] + arrived[node]++] = routes.Destinations[node].Draw(ref random);
                }

                if (arrived[node] > 0)
                {
                    Forward(node, busy[(cycle >> 6)..], BitOperations.RotateLeft(1UL, cycle), ref random);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Forward(int node, Span<ulong> busy, ulong cycle, ref RandomStream random)
    {
        Span<int> messages = held.AsSpan(routes.Start[node], arrived[node]);
        random.Shuffle(messages);
        (int firstSink, int[] directionOf) = routes.Tables[node];
        for (int i = 0; i < messages.Length; i++)
        {
            int direction = chosen[i] = directionOf[messages[i] - firstSink],
                used = taken[direction]++;
            int[] own = ways[node][direction];
            if (used < own.Length)
            {
                int pick = used + (own.Length - used > 1 ? random.Below(own.Length - used) : 0),
                    channel = own[pick],
                    next = network.Channels[channel].To;
                (own[pick], own[used]) = (own[used], channel);
                busy[channel * Vector512<ulong>.Count] |= cycle;
                held[routes.Start[next] + arrived[next]++] = messages[i];
            }
        }

        for (int i = 0; i < messages.Length; i++)
        {
            taken[chosen[i]] = 0;
        }
    }

    /// <summary>
    /// What all threads share: each source's destinations, and each node's routing table and working channels.
    /// </summary>
    public sealed class Routes
    {
        public Routes(Scenario scenario)
        {
            Network = scenario.Network;
            Dictionary<int, WeightedChoice> byReach = [];
            Destinations =
            [
                .. Enumerable
                    .Range(0, Network.SourceCount)
                    .Select(source =>
                        scenario.OwnDestinations is { } own
                            ? new WeightedChoice(own[source].Select(choice => (choice.Sink, choice.Chance.ToDouble())))
                            : CollectionsMarshal.GetValueRefOrAddDefault(byReach, Network.Reach[source], out _) ??= new(
                                Network
                                    .SinkSets[Network.Reach[source]]
                                    .Select(sink => (sink, Scalars.Convert<Real>(scenario.Weights[sink]).Value))
                            )
                    ),
            ];
            Ways =
            [
                .. Network
                    .Directions.Take(Network.FirstSink)
                    .Select((ways, node) => ways.Select((_, d) => scenario.WorkingChannels(node, d)).ToArray()),
            ];
            Start = new int[Network.Names.Length + 1];
            for (int node = 0; node < Network.Names.Length; node++)
            {
                Start[node + 1] = Start[node] + Math.Max(1, Network.Inputs[node].Length);
            }

            Dictionary<int[], (int, int[])> known = new(SequenceComparer.Instance);
            long entries = 0;
            Tables =
            [
                .. Network
                    .Directions.Take(Network.FirstSink)
                    .Select(ways => Array.ConvertAll(ways, way => way.SinkSet))
                    .Select(sets =>
                        known.TryGetValue(sets, out (int, int[]) table) ? table : known[sets] = Tabulate(sets)
                    ),
            ];

            (int, int[]) Tabulate(int[] sets)
            {
                int first = sets.Min(set => Network.SinkSets[set][0]),
                    length = sets.Max(set => Network.SinkSets[set][^1]) - first + 1;
                Limits.Require(entries += length, Limits.ReachedSinks, "entries in routing tables");
                int[] table = new int[length];
                foreach ((int direction, int set) in sets.Index())
                {
                    Array.ForEach(Network.SinkSets[set], sink => table[sink - first] = direction);
                }

                return (first, table);
            }
        }

        public Network Network { get; }

        public WeightedChoice[] Destinations { get; }

        public int[][][] Ways { get; }

        public int[] Start { get; }

        public (int FirstSink, int[] DirectionOf)[] Tables { get; }
    }
}
