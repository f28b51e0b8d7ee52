using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>Whether <see cref="SinglePathSolver{T}"/> can take a scenario, and at what price.</summary>
internal static class SinglePathPrice
{
    // Operations, and bytes, for one sink's entry on a channel, in floats.
    private const double EntryCost = 100;

    // Operations for an entry in fractions, and more for each squared bit of its length.
    private const double FractionCost = 1000;
    private const double SquaredBitCost = 2e-3;

    // A symbolic load counts as a fraction of this length.
    private const double SymbolBits = 1e3;

    /// <summary>
    /// Whether at most one path, undilated, joins each source to each sink. A folded network must also be a tree: in
    /// another, a source can affect two inputs of a switch through the messages that it blocks.
    /// </summary>
    public static bool Covers(Network network)
    {
        bool isTree = network.Channels.Length == 2 * (network.FirstSink - 1);
        return (isTree || !network.IsFolded) && !network.Directions.Any(directions => directions.Any(IsDilated));

        bool IsDilated(Direction direction) => direction.Channels is [int first, _, ..] && network.IsOnAPath(first);
    }

    /// <exception cref="LimitException">The work is past the budget.</exception>
    public static void Require(Scenario scenario, Budget budget, bool inFloats)
    {
        Network network = scenario.Network;

        // By pass, the length of its fractions and the number of its entries. Each source adds at most the length of
        // its own fractions, and a few bits for each contest, to those downstream.
        double[] bits = new double[network.PassCount()];
        double[] entries = new double[network.PassCount()];
        double operations = 0;
        foreach (Pass pass in network.PassesInOrder())
        {
            int node = pass.Node;
            int number = network.NumberOf(pass);
            int[] before = Array.ConvertAll(network.InputsOf(pass), channel =>
                network.NumberOf(network.PassOf(channel))
            );
            Destination[] own = node < network.SourceCount ? scenario.OwnDestinations![node] : [];
            int sinks = network.SinkSets[network.Reach[node]].Length;
            double ownBits = own.Select(choice => choice.Chance.Bits + LoadBits(node)).DefaultIfEmpty().Max();
            bits[number] = before.Sum(from => bits[from] + Math.Log2(before.Length)) + ownBits;
            entries[number] = own.Length + before.Sum(from => Math.Min(entries[from], sinks));

            bool isLast = sinks == network.Directions[node].Length;
            int stepsPerEntry = isLast ? 1 : Math.Max(1, before.Length * before.Length);
            double stepCost = inFloats ? EntryCost : FractionCost + (bits[number] * bits[number] * SquaredBitCost);
            double routingCost = sinks * EntryCost / 4;
            operations += (entries[number] * stepsPerEntry * stepCost) + routingCost;
        }

        string numbers = inFloats ? "floats" : "fractions";
        budget.Require($"following every destination in {numbers}", operations, entries.Sum() * EntryCost);

        double LoadBits(int source) => scenario.Loads[source].AsFraction?.Bits ?? SymbolBits;
    }
}
