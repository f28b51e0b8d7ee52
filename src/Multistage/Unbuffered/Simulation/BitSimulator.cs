using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// The bit-sliced simulator. Messages carry no address: each draws its direction at each switch, which gives the same
/// distribution (Sobalvarro, section 5.2). A switch costs inputs x directions vector operations for 512 cycles.
/// </summary>
internal sealed class BitSimulator(BitSimulator.Node[] nodes) : ICycleSimulator
{
    private readonly Vector512<ulong>[] tree = new Vector512<ulong>[2 * nodes.Max(node => node.Directions.Length)];
    private readonly Coin[] oneIn =
    [
        .. Enumerable
            .Range(0, 1 + nodes.SelectMany(node => node.Directions).Max(way => way.Channels.Length))
            .Select(n => Coin.Of(1.0 / n)),
    ];

    /// <summary>
    /// The nodes before stage <paramref name="cut"/>. Channels in <paramref name="watched"/> are never taken as
    /// interchangeable.
    /// </summary>
    public static Node[] Compile(Scenario scenario, int cut, int[] watched)
    {
        Network network = scenario.Network;
        return
        [
            .. Enumerable
                .Range(0, network.FirstSink)
                .TakeWhile(node => network.Depth[node] < cut)
                .Select(node =>
                {
                    // A binary tree in heap order, with the directions as its leaves.
                    int count = network.Directions[node].Length;
                    double[] shares = new double[2 * count];
                    for (int t = shares.Length - 1; t > 0; t--)
                    {
                        shares[t] =
                            t >= count
                                ? Scalars.Convert<Real>(scenario.TurnChance(node, t - count)).Value
                                : shares[2 * t] + shares[(2 * t) + 1];
                    }

                    return new Node(
                        Array.FindAll(network.Inputs[node], channel => scenario.Working[channel]),
                        [
                            .. Enumerable
                                .Range(0, count)
                                .Select(t => t == 0 || shares[t] == 0 ? default : Coin.Of(shares[2 * t] / shares[t])),
                        ],
                        [
                            .. Enumerable
                                .Range(0, count)
                                .Select(direction => scenario.WorkingChannels(node, direction))
                                .Select(channels => new Way(
                                    channels,
                                    channels.Any(c =>
                                        network.Channels[c].To != network.Channels[channels[0]].To
                                        || watched.Contains(c)
                                    )
                                )),
                        ]
                    );
                }),
        ];
    }

    /// <summary>Operations for one cycle.</summary>
    public static double Cost(Node[] nodes)
    {
        // Nanoseconds for a draw and the logic around it, and the draws of a coin that is no short binary fraction.
        const double DrawCost = 5,
            MostDraws = 11;
        return DrawCost
            / RandomLanes.Count
            * nodes.Sum(node =>
                (
                    Math.Max(1, node.Inputs.Length)
                    * node.Coins.Aggregate(0.0, (sum, coin) =>
                        sum + Math.Min(MostDraws, 1 + coin.Zeros + 64 - BitOperations.TrailingZeroCount(coin.Digits))
                    )
                )
                + node.Directions.Sum(way =>
                    (long)way.Channels.Length
                    * (way.Mixed && way.Channels.Length > 2 ? (long)MostDraws * way.Channels.Length / 2 : 1)
                )
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Vector512<ulong>[] sending, Vector512<ulong>[] channels, ref RandomStream random)
    {
        var lanes = new RandomLanes(ref random);
        Vector512<ulong>[] split = tree;
        for (int n = 0; n < nodes.Length; n++)
        {
            (int[] inputs, Coin[] coins, Way[] ways) = nodes[n];
            foreach (Way way in ways)
            {
                foreach (int channel in way.Channels)
                {
                    channels[channel] = default;
                }
            }

            for (int i = n < sending.Length ? -1 : 0; i < inputs.Length; i++)
            {
                split[1] = i < 0 ? sending[n] : channels[inputs[i]];
                for (int t = 1; t < coins.Length; t++)
                {
                    Vector512<ulong> all = split[t],
                        upper = lanes.Keep(all, coins[t]);
                    split[2 * t] = upper;
                    split[(2 * t) + 1] = all ^ upper;
                }

                // A message takes the first free channel of its direction, and is lost if there is none.
                for (int d = 0; d < ways.Length; d++)
                {
                    Vector512<ulong> waiting = split[ways.Length + d];
                    foreach (int channel in ways[d].Channels)
                    {
                        Vector512<ulong> busy = channels[channel];
                        channels[channel] = busy | waiting;
                        waiting &= busy;
                    }
                }
            }

            // Then the channels are shuffled, each lane its own way: channel i swaps with one of 0 to i.
            foreach ((int[] own, bool mixed) in ways)
            {
                for (int i = 1; mixed && i < own.Length; i++)
                {
                    Vector512<ulong> undecided = Vector512<ulong>.AllBitsSet;
                    for (int j = 0; j < i; j++)
                    {
                        Vector512<ulong> chosen = lanes.Keep(undecided, oneIn[i + 1 - j]),
                            change = chosen & (channels[own[i]] ^ channels[own[j]]);
                        channels[own[i]] ^= change;
                        channels[own[j]] ^= change;
                        undecided ^= chosen;
                    }
                }
            }
        }
    }

    /// <summary>A direction's working channels, and whether it matters which of them a message takes.</summary>
    public readonly record struct Way(int[] Channels, bool Mixed);

    /// <summary>
    /// Coin t, from 1, sends a message at fork t of the tree of directions to fork 2t and not 2t + 1.
    /// </summary>
    public readonly record struct Node(int[] Inputs, Coin[] Coins, Way[] Directions);
}
