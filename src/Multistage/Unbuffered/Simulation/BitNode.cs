using System.Numerics;
using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// An <see cref="Inlet"/> as the <see cref="BitSimulator"/> takes it. A message finds its direction by tossing coins down a
/// binary tree in heap order: fork 1 is the root, fork t leads to 2t and 2t + 1, and of n directions, d is leaf n + d.
/// </summary>
/// <param name="Inputs">Its channels.</param>
/// <param name="Coins">Coin t, from 1, sends a message at fork t to 2t and not to 2t + 1.</param>
/// <param name="Bundles">The working channels of each direction that it feeds.</param>
internal readonly record struct BitNode(int[] Inputs, Coin[] Coins, int[][] Bundles)
{
    public const int Root = 1;

    // Operations for a draw and the logic around it.
    private const double DrawCost = 5;

    // The draws of a coin that is no short binary fraction.
    private const int MostDraws = 11;

    /// <summary>The bundles to empty first: a node's first inlet has all of the node's.</summary>
    public int[][] Cleared { get; private init; } = [];

    /// <summary>The bundles that get no more messages, and in which it matters which channel a message takes.</summary>
    public int[][] Shuffled { get; private init; } = [];

    /// <summary>
    /// The inlets before stage <paramref name="cut"/>. Channels in <paramref name="watched"/> are never taken as
    /// interchangeable.
    /// </summary>
    public static BitNode[] Compile(Scenario scenario, int cut, int[] watched)
    {
        Network network = scenario.Network;
        List<BitNode> nodes = new(network.FirstSink);
        Dictionary<Expr, double> floats = [];
        Predicate<int[]> needsShuffling = NeedsShuffling;
        foreach (Pass pass in network.PassesInOrder().TakeWhile(pass => network.StageOf(pass) < cut))
        {
            int[][] bundles = scenario.BundlesOf(pass.Node);
            int first = nodes.Count;
            foreach (Inlet inlet in Inlet.Of(scenario, pass.Node))
            {
                if (inlet.Stage(network) == network.StageOf(pass))
                {
                    nodes.Add(NodeOf(inlet, bundles));
                }
            }

            // Where no message enters, the pass must still begin and end.
            if (nodes.Count == first)
            {
                nodes.Add(new BitNode(Inputs: [], Coins: [], Bundles: []));
            }

            int[][] filled = network.IsLayered ? bundles : BundlesIn(pass, bundles);
            nodes[first] = nodes[first] with { Cleared = pass.IsSecond ? [] : bundles };
            nodes[^1] = nodes[^1] with { Shuffled = Array.FindAll(filled, needsShuffling) };
        }

        return [.. nodes];

        int[][] BundlesIn(Pass pass, int[][] bundles) =>
            [.. network.DirectionsOf(pass).Select(direction => bundles[direction])];

        BitNode NodeOf(Inlet inlet, int[][] bundles)
        {
            List<int[]> fed = new(bundles.Length);
            double[] turns = new double[bundles.Length];
            for (int direction = 0; direction < bundles.Length; direction++)
            {
                if (inlet.Feeds(network, direction))
                {
                    turns[fed.Count] = AsFloat(inlet.TurnChance(scenario, direction));
                    fed.Add(bundles[direction]);
                }
            }

            Coin[] coins = CoinsOf(turns.AsSpan(0, fed.Count));
            return new BitNode(inlet.Channels, coins, fed.Count == bundles.Length ? bundles : [.. fed]);
        }

        double AsFloat(Expr chance)
        {
            if (!floats.TryGetValue(chance, out double value))
            {
                value = Scalars.Convert<Real>(chance).Value;
                floats[chance] = value;
            }

            return value;
        }

        bool NeedsShuffling(int[] channels) =>
            channels.Length > 1 && (Diverge(channels) || channels.AsSpan().ContainsAny(watched));

        bool Diverge(int[] channels) =>
            channels.Any(channel => network.Channels[channel].To != network.Channels[channels[0]].To);
    }

    /// <summary>Operations for one cycle.</summary>
    public static double Cost(BitNode[] nodes) => DrawCost / RandomLanes.Count * nodes.Sum(node => node.Draws());

    private static Coin[] CoinsOf(ReadOnlySpan<double> turns)
    {
        // By fork or leaf, the chance that a message gets there.
        int directions = turns.Length;
        double[] chances = new double[2 * directions];
        turns.CopyTo(chances.AsSpan(directions));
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

    /// <summary>Beyond the one for each channel that filling it counts.</summary>
    private static long DrawsToShuffle(int[] bundle)
    {
        long width = bundle.Length;
        return width > 2 ? width * ((MostDraws * width / 2) - 1) : 0;
    }

    private double Draws()
    {
        // A source has no input, but one message to route.
        double messages = Math.Max(1, Inputs.Length);
        return (messages * Coins.Sum(DrawsToToss))
            + Bundles.Sum(bundle => bundle.Length)
            + Shuffled.Sum(DrawsToShuffle);
    }
}
