using System.Numerics;
using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// A source or switch as the <see cref="BitSimulator"/> takes it. A message finds its direction by tossing coins down a
/// binary tree in heap order: fork 1 is the root, fork t leads to 2t and 2t + 1, and of n directions, d is leaf n + d.
/// </summary>
/// <param name="Inputs">The working channels into it.</param>
/// <param name="Coins">Coin t, from 1, sends a message at fork t to 2t and not to 2t + 1.</param>
/// <param name="Bundles">By direction.</param>
internal readonly record struct BitNode(int[] Inputs, Coin[] Coins, BitNode.Bundle[] Bundles)
{
    public const int Root = 1;

    // Operations for a draw and the logic around it.
    private const double DrawCost = 5;

    // The draws of a coin that is no short binary fraction.
    private const int MostDraws = 11;

    /// <summary>
    /// The nodes before stage <paramref name="cut"/>. Channels in <paramref name="watched"/> are never taken as
    /// interchangeable.
    /// </summary>
    public static BitNode[] Compile(Scenario scenario, int cut, int[] watched)
    {
        Network network = scenario.Network;
        IEnumerable<int> simulated = Enumerable
            .Range(0, network.FirstSink)
            .TakeWhile(node => network.Depth[node] < cut);
        return [.. simulated.Select(NodeOf)];

        BitNode NodeOf(int node)
        {
            int[] inputs = Array.FindAll(network.Inputs[node], channel => scenario.Working[channel]);
            return new BitNode(inputs, CoinsOf(scenario, node), Array.ConvertAll(scenario.BundlesOf(node), BundleOf));
        }

        Bundle BundleOf(int[] channels)
        {
            bool diverges = channels.Any(channel => network.Channels[channel].To != network.Channels[channels[0]].To);
            return new Bundle(channels, IsShuffled: diverges || channels.Any(channel => watched.Contains(channel)));
        }
    }

    /// <summary>Operations for one cycle.</summary>
    public static double Cost(BitNode[] nodes) => DrawCost / RandomLanes.Count * nodes.Sum(node => node.Draws());

    private static Coin[] CoinsOf(Scenario scenario, int node)
    {
        // By fork or leaf, the chance that a message gets there.
        int directions = scenario.Network.Directions[node].Length;
        double[] chances = new double[2 * directions];
        for (int direction = 0; direction < directions; direction++)
        {
            chances[directions + direction] = Scalars.Convert<Real>(scenario.TurnChance(node, direction)).Value;
        }

        var coins = new Coin[directions];
        for (int fork = directions - 1; fork >= Root; fork--)
        {
            double left = chances[2 * fork];
            double right = chances[(2 * fork) + 1];
            chances[fork] = left + right;
            coins[fork] = chances[fork] == 0 ? default : Coin.Of(left / chances[fork]);
        }

        return coins;
    }

    /// <summary>About one for each binary digit, until all lanes are decided.</summary>
    private static int DrawsToToss(Coin coin)
    {
        int digits = coin.Zeros + 64 - BitOperations.TrailingZeroCount(coin.Digits);
        return Math.Min(MostDraws, 1 + digits);
    }

    private static long DrawsToFill(Bundle bundle)
    {
        long width = bundle.Channels.Length;
        long perChannel = bundle.IsShuffled && width > 2 ? MostDraws * width / 2 : 1;
        return width * perChannel;
    }

    private double Draws()
    {
        // A source has no input, but one message to route.
        double messages = Math.Max(1, Inputs.Length);
        return (messages * Coins.Sum(DrawsToToss)) + Bundles.Sum(DrawsToFill);
    }

    /// <summary>A direction's working channels, and whether it matters which of them a message takes.</summary>
    public readonly record struct Bundle(int[] Channels, bool IsShuffled);
}
