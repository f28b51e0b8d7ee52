using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Circuit;

/// <summary>
/// A scenario that the paper's question describes: an intact crossbar or delta network with even traffic or a hot spot.
/// It is recognised from the graph, whatever the names and the order of the ports.
/// </summary>
internal sealed class DeltaMatch
{
    private readonly Network network;
    private readonly int? hotSink;

    private DeltaMatch(Network network, Expr[] weights, int? hotSink, CircuitTasks tasks)
    {
        this.network = network;
        this.hotSink = hotSink;
        CircuitNetwork sized =
            network.Stages == 1
                ? new() { Inputs = network.SourceCount, Outputs = network.SinkCount }
                : new() { Stages = network.Stages, Radix = network.Inputs[network.SourceCount].Length };
        Expr? chance = hotSink is { } sink ? (weights[sink] / Sum.Of(weights)).Simplify() : null;
        System = new ClosedSystem(sized with { Tasks = tasks, HotSpotChance = chance });
    }

    public ClosedSystem System { get; }

    /// <summary>
    /// Whether it is also a delta network when read backwards. All such networks of one size are the same but for names
    /// (Kruskal and Snir), so it is the <see cref="DeltaLayout"/>. The model needs only the forward half.
    /// </summary>
    public bool IsPartialShuffle
    {
        get
        {
            // Nodes that have the same number are reached by the same sources.
            int[] blocks = [.. Enumerable.Range(0, network.FirstSink)];
            Dictionary<int[], int> numbers = new(SequenceComparer.Instance);
            for (int node = network.SourceCount; node < network.FirstSink; node++)
            {
                int[] parts =
                [
                    .. network.Inputs[node].Select(channel => blocks[network.Channels[channel].From]).Order(),
                ];
                numbers.TryAdd(parts, node);
                blocks[node] = numbers[parts];
            }

            // Each block is part of just one larger block.
            return numbers.Keys.SelectMany(parts => parts).CountBy(part => part).All(uses => uses.Value == 1);
        }
    }

    /// <summary>Null, with the <paramref name="obstacle"/>, if the paper's question does not describe it.</summary>
    public static DeltaMatch? Of(Scenario scenario, CircuitTasks tasks, out string obstacle)
    {
        obstacle = "the model is for a crossbar or a delta network of square switches, with one path for each pair";
        if (!scenario.Network.IsRerouted && !IsDelta(scenario.Network))
        {
            return null;
        }

        obstacle = "the model has no failures";
        if (!Array.TrueForAll(scenario.Working, working => working))
        {
            return null;
        }

        obstacle = "the model's destinations are even, or even but for one hot spot";
        if (SharedWeights(scenario) is not { } weights)
        {
            return null;
        }

        // Of any three sinks, two have the usual weight.
        bool isFirstUsual = weights.Length == 1 || (weights.Length > 2 && weights[0].Equals(weights[2]));
        Expr usual = isFirstUsual ? weights[0] : weights[1];
        int[] unusual = [.. Enumerable.Range(0, weights.Length).Where(sink => !weights[sink].Equals(usual))];
        return unusual switch
        {
            [] => new(scenario.Network, weights, hotSink: null, tasks),
            [int sink] => new(scenario.Network, weights, sink, tasks),
            _ => null,
        };
    }

    /// <summary>The paper's result with a row for each link in place of each class.</summary>
    public CircuitAnalysis WithEachLink(CircuitAnalysis analysis)
    {
        // By node, the stage at which its paths left the hot one.
        int[] left = new int[network.Names.Length];
        DeltaClasses classes = System.Classes;
        List<LinkUse> rows = [];
        foreach ((int channel, (int from, int to, _)) in network.Channels.Index())
        {
            int stage = network.Depth[from];
            bool leaves = left[from] == DeltaClasses.Hot && !LeadsToHotSpot(to);
            left[to] = leaves ? stage : left[from];
            rows.Add(analysis.Links[classes.Index(stage, left[to])] with { Name = PartNames.Of(network, channel) });
        }

        return analysis with
        {
            Links = rows,
        };
    }

    /// <summary>
    /// Every source reaches every sink by one path, through as many equal switches. Those of a stage reach equally
    /// many sinks, and the same ones or none in common. Of folded networks, only one switch with its hosts is such.
    /// </summary>
    private static bool IsDelta(Network network)
    {
        if (network.Switches.Count == 0 || (network.IsFolded && network.Switches.Count > 1))
        {
            return false;
        }

        int fanIn = network.Inputs[network.SourceCount].Length;
        int fanOut = network.Directions[network.SourceCount].Length;
        bool isSquare = fanIn == fanOut && fanIn > 1;
        bool hasAllPorts =
            network.SourceCount == Math.Pow(fanIn, network.Stages)
            && network.SinkCount == Math.Pow(fanOut, network.Stages);
        return hasAllPorts
            && (isSquare || network.Stages == 1)
            && network.Directions.All(directions => directions.All(direction => direction.Channels.Length == 1))
            && Enumerable.Range(0, network.Names.Length).GroupBy(node => network.Depth[node]).All(IsRegular);

        bool IsRegular(IGrouping<int, int> layer)
        {
            (int inputs, int outputs) = layer.Key switch
            {
                0 => (0, 1),
                _ when layer.Key > network.Stages => (1, 0),
                _ => (fanIn, fanOut),
            };
            double sinkSets = Math.Pow(fanOut, Math.Max(0, layer.Key - 1));
            return layer.All(node =>
                    network.Inputs[node].Length == inputs && network.Directions[node].Length == outputs
                )
                && layer.DistinctBy(node => network.Reach[node]).Count() == sinkSets;
        }
    }

    /// <summary>By sink; null if the sources differ.</summary>
    private static Expr[]? SharedWeights(Scenario scenario)
    {
        if (scenario.OwnDestinations is not { } own)
        {
            return scenario.Weights;
        }

        if (!Array.TrueForAll(own, row => row.SequenceEqual(own[0])))
        {
            return null;
        }

        Expr[] weights = [.. Enumerable.Repeat<Expr>(0, scenario.Network.SinkCount)];
        Array.ForEach(own[0], destination => weights[destination.Sink] = destination.Chance);
        return weights;
    }

    private bool LeadsToHotSpot(int node) =>
        hotSink is not { } sink || Array.BinarySearch(network.SinkSets[network.Reach[node]], sink) >= 0;
}
