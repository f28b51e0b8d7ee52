using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// A node's direction, by all that its count depends on: the numbered probability of taking it, and how many messages
/// pass.
/// </summary>
internal sealed record Exit(int Node, int TurnChance, int Capacity);

/// <summary>
/// Queues in a <see cref="Computation"/> the distributions that are asked of a scenario, each only once.
/// </summary>
/// <remarks>
/// The exact solver starts here. A switch's behaviour depends only on how many messages reach it, so the network is a
/// product of small tables over counts. For each question a <see cref="Cone"/> finds the gates that matter, a
/// <see cref="Subnetwork"/> makes tables of them, and a <see cref="Plan"/> chooses and prices the order in which to
/// join those. No arithmetic is done until a <see cref="Kernel{T, TArithmetic}"/> runs the computation.
/// </remarks>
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
        this.scenario = scenario;
        this.computation = computation;
        this.cut = cut;
        Limits.Require(scenario.Network.Stages, Limits.ExactStages, "stages for the exact solver");
        components = FindComponents(scenario);
    }

    public Solved Sink(int sink) => NewCone().OfSink(scenario.Network.FirstSink + sink, scenario.SinkCapacity);

    /// <summary>How many messages reach a sink, whether or not it can take them.</summary>
    public Solved Arrivals(int sink) => NewCone().OfSink(scenario.Network.FirstSink + sink, int.MaxValue);

    public Solved Channels(int[] channels) => NewCone().OfChannels(channels);

    public Solved Exits(Exit[] exits)
    {
        int[] key = KeyOf(exits);
        if (!answered.TryGetValue(key, out Solved? answer))
        {
            answer = NewCone().OfExits(exits);
            answered[key] = answer;
            bool isLastStage = scenario.Network.Depth[exits[0].Node] == scenario.Network.Stages;
            computation.StageEnds.TryAdd(answer.Step, isLastStage);
        }

        return answer;
    }

    public Exit ExitOf(int node, int direction)
    {
        int turnChance = computation.Number(scenario.TurnChance(node, direction));
        return new Exit(node, turnChance, scenario.WorkingChannels(node, direction).Length);
    }

    /// <summary>Nodes of one stage in different components share no ancestor, so their loads are independent.</summary>
    public int Component(int node) => components[node];

    private static int[] KeyOf(Exit[] exits)
    {
        List<int> key = new(3 * exits.Length);
        foreach (Exit exit in exits)
        {
            key.Add(exit.Node);
            key.Add(exit.TurnChance);
            key.Add(exit.Capacity);
        }

        return [.. key];
    }

    /// <summary>
    /// Union-find, a stage at a time: each node is labelled before any later stage joins its component to others.
    /// </summary>
    private static int[] FindComponents(Scenario scenario)
    {
        Network network = scenario.Network;
        int[] parent = [.. Enumerable.Range(0, network.FirstSink)];
        int[] labels = [.. parent];
        int end = network.SourceCount;
        while (end < network.FirstSink)
        {
            int start = end;
            while (end < network.FirstSink && network.Depth[end] == network.Depth[start])
            {
                foreach (int channel in network.Inputs[end])
                {
                    parent[Root(network.Channels[channel].From)] = Root(end);
                }

                end++;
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
                parent[node] = parent[parent[node]];
                node = parent[node];
            }

            return node;
        }
    }

    private Cone NewCone() => new(this, scenario, computation, cut);
}
