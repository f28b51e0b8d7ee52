using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// A node's direction, by all that its count depends on: the numbered probability of taking it, and how many messages
/// pass.
/// </summary>
internal sealed record Exit(int Node, int Share, int Capacity);

/// <summary>
/// Queues in a <see cref="Computation"/> the distributions that are asked of a scenario, each only once.
/// </summary>
internal sealed class Questions
{
    private readonly Scenario scenario;
    private readonly Computation computation;
    private readonly int cut;
    private readonly int[] components;
    private readonly Dictionary<int[], Solved> answered = new(SequenceComparer.Instance);

    /// <summary>
    /// With a <paramref name="cut"/>, the answers are conditional on what the stages before it hand on.
    /// </summary>
    public Questions(Scenario scenario, Computation computation, int cut = 0)
    {
        (this.scenario, this.computation, this.cut) = (scenario, computation, cut);
        Limits.Require(scenario.Network.Stages, Limits.ExactStages, "stages for the exact solver");
        components = FindComponents(scenario);
    }

    public Solved Sink(int sink) => NewCone().OfSink(scenario.Network.FirstSink + sink, scenario.SinkCapacity);

    /// <summary>How many messages reach a sink, whether or not it can take them.</summary>
    public Solved Arrivals(int sink) => NewCone().OfSink(scenario.Network.FirstSink + sink, int.MaxValue);

    public Solved Channels(int[] channels) => NewCone().OfChannels(channels);

    public Solved Exits(Exit[] exits)
    {
        int[] key = new int[3 * exits.Length];
        for (int i = 0; i < exits.Length; i++)
        {
            (key[3 * i], key[(3 * i) + 1], key[(3 * i) + 2]) = exits[i];
        }

        if (!answered.TryGetValue(key, out Solved? answer))
        {
            answered[key] = answer = NewCone().OfExits(exits);
            computation.StageEnds.TryAdd(answer.Step, scenario.Network.Depth[exits[0].Node] == scenario.Network.Stages);
        }

        return answer;
    }

    public Exit ExitOf(int node, int direction) =>
        new(
            node,
            computation.Number(scenario.TurnChance(node, direction)),
            scenario.WorkingChannels(node, direction).Length
        );

    /// <summary>Nodes of one stage in different components share no ancestor, so their loads are independent.</summary>
    public int Component(int node) => components[node];

    /// <summary>
    /// Union-find, a stage at a time: each node is labelled before any later stage joins its component to others.
    /// </summary>
    private static int[] FindComponents(Scenario scenario)
    {
        Network network = scenario.Network;
        int[] parent = [.. Enumerable.Range(0, network.FirstSink)],
            labels = [.. parent];
        for (int start = network.SourceCount, end = start; start < network.FirstSink; start = end)
        {
            for (; end < network.FirstSink && network.Depth[end] == network.Depth[start]; end++)
            {
                foreach (int channel in network.Inputs[end])
                {
                    parent[Root(network.Channels[channel].From)] = Root(end);
                }
            }

            for (int node = start; node < end; node++)
            {
                labels[node] = Root(node);
            }
        }

        return labels;

        int Root(int node)
        {
            while (parent[node] != node)
            {
                node = parent[node] = parent[parent[node]];
            }

            return node;
        }
    }

    private Cone NewCone() => new(this, scenario, computation, cut);
}
