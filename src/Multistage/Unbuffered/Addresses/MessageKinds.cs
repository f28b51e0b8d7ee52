using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// Numbers the messages that one question can tell apart. Two at a node are of one kind if they ask for the same
/// directions for as long as they can affect a counter. A message that counter i has counted is of the kind ~i.
/// </summary>
internal sealed class MessageKinds
{
    private readonly Scenario scenario;
    private readonly Network network;
    private readonly AddressQuestion question;

    // The directions, working channels and passes that can affect a counter.
    private readonly HashSet<(int Node, int Direction)> upstreamDirections = [];
    private readonly HashSet<int> upstreamChannels = [];
    private readonly HashSet<Pass> upstream = [];

    private readonly Dictionary<(int Node, int Sink), int[]> known = [];
    private readonly Dictionary<int[], int> bySignature = new(SequenceComparer.Instance);
    private readonly List<Kind> kinds = [];

    public MessageKinds(Scenario scenario, AddressQuestion question)
    {
        this.scenario = scenario;
        this.question = question;
        network = scenario.Network;
        Limits.Require(network.Stages, Limits.ExactStages, "stages for the exact solver");
        foreach (int channel in question.Channels)
        {
            upstreamChannels.Add(channel);
            Mark(network.Channels[channel].From, network.Channels[channel].Direction);
        }

        if (question.Node is { } node)
        {
            Mark(node, question.Direction);
            Visit(question.Direction is { } direction ? network.PassOf(node, direction) : new(node, IsSecond: false));
        }

        Array.ForEach(question.Channels, channel => Visit(network.PassOf(channel)));
    }

    /// <summary>
    /// The passes that can affect a counter, each after those that feed it. Depth first, so that few hold messages at once.
    /// </summary>
    public List<Pass> Passes { get; } = [];

    /// <summary>How many pairs of a node and a sink have been classified.</summary>
    public int Classified => known.Count;

    /// <summary>The number of the pass for which a kind waits; for a counted one, the kind itself.</summary>
    public int PlaceOf(int kind) =>
        kind < 0 ? kind : network.NumberOf(network.PassOf(kinds[kind].Node, kinds[kind].Direction));

    public int DirectionOf(int kind) => kinds[kind].Direction;

    /// <summary>The working channels of a direction that can affect a counter.</summary>
    public int[] ChannelsThatMatter(int node, int direction) =>
        Array.FindAll(scenario.WorkingChannels(node, direction), upstreamChannels.Contains);

    /// <summary>What a message becomes by crossing a channel: a count, a kind at the next node, both or neither.</summary>
    public int[] After(int kind, int channel) => Crossing(channel, kinds[kind].Sink);

    /// <summary>The kind of a message for this sink at this node; empty if it can affect no counter.</summary>
    public int[] At(int node, int sink)
    {
        if (!known.TryGetValue((node, sink), out int[]? kind))
        {
            kind = IsUpstream(node) ? Classify(node, sink) : [];
            known[(node, sink)] = kind;
        }

        return kind;
    }

    private bool IsUpstream(int node) =>
        upstream.Contains(new(node, IsSecond: false)) || upstream.Contains(new(node, IsSecond: true));

    private int[] Classify(int node, int sink)
    {
        if (node >= network.FirstSink)
        {
            return [~0];
        }

        int direction = network.DirectionTo(node, sink);
        if (node == question.Node && direction == question.Direction)
        {
            return [~0];
        }

        int[] channels = ChannelsThatMatter(node, direction);
        if (channels.Length == 0)
        {
            return [];
        }

        // A kind names its node, so the kinds that follow need no separators.
        int[] signature = [node, direction, .. channels.SelectMany(channel => Crossing(channel, sink))];
        if (!bySignature.TryGetValue(signature, out int kind))
        {
            kind = kinds.Count;
            bySignature[signature] = kind;
            kinds.Add(new Kind(node, direction, sink));
        }

        return [kind];
    }

    private int[] Crossing(int channel, int sink)
    {
        int[] onward = At(network.Channels[channel].To, sink);
        int counter = Array.IndexOf(question.Channels, channel);
        return counter < 0 ? onward : [~counter, .. onward];
    }

    /// <summary>Finds all that feeds a direction, or without one a sink.</summary>
    private void Mark(int node, int? direction)
    {
        // In a layered network the same channels feed all of a node's directions.
        if (!upstreamDirections.Add((node, network.IsLayered ? 0 : direction ?? 0)))
        {
            return;
        }

        foreach (int channel in scenario.WorkingInputs(node))
        {
            if (direction is null || network.Feeds(channel, direction.Value))
            {
                upstreamChannels.Add(channel);
                Mark(network.Channels[channel].From, network.Channels[channel].Direction);
            }
        }
    }

    private void Visit(Pass pass)
    {
        if (!upstream.Add(pass))
        {
            return;
        }

        foreach (int channel in network.InputsOf(pass))
        {
            if (scenario.Working[channel] && upstreamChannels.Contains(channel))
            {
                Visit(network.PassOf(channel));
            }
        }

        Passes.Add(pass);
    }

    /// <summary>Any one of the kind's sinks stands for all.</summary>
    private readonly record struct Kind(int Node, int Direction, int Sink);
}
