using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// A node's direction, by all that its count depends on.
/// </summary>
/// <param name="Node">The node that it leaves.</param>
/// <param name="Stage">That of the direction.</param>
/// <param name="TurnChances">By inlet, the numbered probability of taking it, or <see cref="NotFed"/>.</param>
/// <param name="Capacity">How many messages pass.</param>
internal sealed record Exit(int Node, int Stage, int[] TurnChances, int Capacity)
{
    public const int NotFed = -1;
}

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
    private readonly Components components;
    private readonly Inlet[]?[] inlets;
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
        components = new(scenario.Network);
        inlets = new Inlet[scenario.Network.FirstSink][];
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
            bool isLastStage = exits[0].Stage == scenario.Network.Stages;
            computation.StageEnds.TryAdd(answer.Step, isLastStage);
        }

        return answer;
    }

    public Exit ExitOf(int node, int direction)
    {
        Network network = scenario.Network;
        int[] chances = Array.ConvertAll(InletsOf(node), TurnChance);
        int capacity = scenario.WorkingChannels(node, direction).Length;
        return new Exit(node, network.StageOf(node, direction), chances, capacity);

        int TurnChance(Inlet inlet) =>
            inlet.Feeds(network, direction) ? computation.Number(inlet.TurnChance(scenario, direction)) : Exit.NotFed;
    }

    public Inlet[] InletsOf(int node) => inlets[node] ??= Inlet.Of(scenario, node);

    /// <inheritdoc cref="Components.Of"/>
    public int Component(int node, int stage) => components.Of(node, stage);

    private static int[] KeyOf(Exit[] exits)
    {
        List<int> key = new(4 * exits.Length);
        foreach (Exit exit in exits)
        {
            key.Add(exit.Node);
            key.Add(exit.Stage);
            key.AddRange(exit.TurnChances);
            key.Add(exit.Capacity);
        }

        return [.. key];
    }

    private Cone NewCone() => new(this, scenario, computation, cut);
}
