using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Multistage.Sampling;

namespace Multistage.Unbuffered;

/// <summary>
/// The bit-sliced simulator. Messages carry no address: each draws its direction at each switch, which gives the same
/// distribution (Sobalvarro, section 5.2). A switch costs inputs x directions vector operations for 512 cycles.
/// </summary>
internal sealed class BitSimulator(BitNode[] nodes) : ICycleSimulator
{
    // By fork or leaf of a node's tree, the cycles in which the message in hand gets there.
    private readonly Vector512<ulong>[] tree = new Vector512<ulong>[2 * nodes.Max(node => node.Bundles.Length)];

    // Coin n comes up once in n.
    private readonly Coin[] oneIn = OneIn(nodes.SelectMany(node => node.Cleared).Max(bundle => bundle.Length));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Vector512<ulong>[] sending, Vector512<ulong>[] channels, ref RandomStream random)
    {
        // Both loops that draw are written out here, so that the generator's state can stay in registers.
        var lanes = new RandomLanes(ref random);
        Vector512<ulong>[] reached = tree;
        for (int node = 0; node < nodes.Length; node++)
        {
            (int[] inputs, Coin[] coins, int[][] bundles) = nodes[node];
            Clear(nodes[node].Cleared, channels);

            // A source's own message counts as its one input.
            bool isSource = node < sending.Length;
            int inputCount = isSource ? 1 : inputs.Length;
            for (int input = 0; input < inputCount; input++)
            {
                reached[BitNode.Root] = isSource ? sending[node] : channels[inputs[input]];
                for (int fork = BitNode.Root; fork < coins.Length; fork++)
                {
                    Vector512<ulong> all = reached[fork];
                    Vector512<ulong> left = lanes.Keep(all, coins[fork]);
                    reached[2 * fork] = left;
                    reached[(2 * fork) + 1] = all ^ left;
                }

                for (int direction = 0; direction < bundles.Length; direction++)
                {
                    int leaf = bundles.Length + direction;
                    TakeFirstFree(reached[leaf], bundles[direction], channels);
                }
            }

            // Then the channels are shuffled, each lane its own way: channel i swaps with one of 0 to i.
            foreach (int[] own in nodes[node].Shuffled)
            {
                for (int i = 1; i < own.Length; i++)
                {
                    Vector512<ulong> undecided = Vector512<ulong>.AllBitsSet;
                    for (int j = 0; j < i; j++)
                    {
                        int choicesLeft = i + 1 - j;
                        Vector512<ulong> chosen = lanes.Keep(undecided, oneIn[choicesLeft]);
                        Vector512<ulong> change = chosen & (channels[own[i]] ^ channels[own[j]]);
                        channels[own[i]] ^= change;
                        channels[own[j]] ^= change;
                        undecided ^= chosen;
                    }
                }
            }
        }
    }

    private static Coin[] OneIn(int most) => [.. Enumerable.Range(0, most + 1).Select(n => Coin.Of(1.0 / n))];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Clear(int[][] bundles, Vector512<ulong>[] channels)
    {
        foreach (int[] bundle in bundles)
        {
            foreach (int channel in bundle)
            {
                channels[channel] = default;
            }
        }
    }

    /// <summary>A message takes the first free channel of its direction, and is lost if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TakeFirstFree(Vector512<ulong> waiting, int[] bundle, Vector512<ulong>[] channels)
    {
        foreach (int channel in bundle)
        {
            Vector512<ulong> busy = channels[channel];
            channels[channel] = busy | waiting;
            waiting &= busy;
        }
    }
}
