using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>What the solvers and simulators of this model all read from a scenario.</summary>
internal static class ScenarioViews
{
    /// <summary>By direction, the working channels out of a node.</summary>
    public static int[][] BundlesOf(this Scenario scenario, int node)
    {
        int[][] bundles = new int[scenario.Network.Directions[node].Length][];
        for (int direction = 0; direction < bundles.Length; direction++)
        {
            bundles[direction] = scenario.WorkingChannels(node, direction);
        }

        return bundles;
    }

    /// <summary>The stage that a channel leaves: 0 for a source's.</summary>
    public static int StageBefore(this Scenario scenario, int channel) => scenario.Network.StageOf(channel);

    /// <summary>The working channels among which a message for this sink chooses at a node.</summary>
    public static int[] ChannelsTo(this Scenario scenario, int node, int sink) =>
        [
            .. scenario
                .Network.DirectionsTo(node, sink)
                .SelectMany(direction => scenario.WorkingChannels(node, direction)),
        ];

    /// <summary>The symbols in the loads and weights, for a message.</summary>
    public static string SymbolNames(this Scenario scenario) =>
        UnbufferedModel.Symbols(scenario.Loads.Concat(scenario.Weights));

    /// <summary>The expected number of messages offered in a cycle, where the loads are numbers.</summary>
    public static double OfferedAsFloat(this Scenario scenario) => Scalars.Convert<Real>(scenario.Offered).Value;
}
