using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// Turns one question into gates. It walks back from the counts that are asked for, taking only the directions that
/// lead to them, and stops wherever a few ports carry all that matters of everything before them: those are asked of
/// <see cref="Questions"/> in turn. What comes from before <paramref name="firstStage"/> is not followed but left as
/// given counts.
/// </summary>
internal sealed class Cone(Questions questions, Scenario scenario, Computation computation, int firstStage)
{
    // Ports become a question of their own if their joint PMF has at most this many entries.
    // The larger bound applies where their stage falls into independent parts.
    private const double NarrowCut = 32;
    private const double IndependentCut = 4096;

    private readonly Network network = scenario.Network;
    private readonly Subnetwork part = new(computation);

    // By the first channel of each.
    private readonly Dictionary<int, Port> ports = [];

    // The ports whose nodes the walk has yet to reach.
    private readonly List<Port> unexplored = [];

    // By channel: those that are asked for.
    private readonly Dictionary<int, Use> observed = [];
    private readonly List<(int Node, int Count)> given = [];

    // Found from the outputs backwards, and run in the opposite order.
    private readonly Stack<Action> gates = [];

    /// <summary>How many messages a sink takes.</summary>
    public Solved OfSink(int node, int capacity)
    {
        Feed(node, new Target(part.NewCount(capacity)));
        return Finish();
    }

    /// <summary>Which of these channels carry a message.</summary>
    public Solved OfChannels(int[] channels)
    {
        // The outputs must be the first counts.
        Target[] bits = Array.ConvertAll(channels, _ => new Target(part.NewCount(1)));
        for (int i = 0; i < channels.Length; i++)
        {
            if (scenario.Working[channels[i]])
            {
                var use = new Use(bits[i]);
                observed[channels[i]] = use;
                PortOf(channels[i]).Uses.Add(use);
            }
        }

        return Finish();
    }

    /// <summary>How many messages pass each of these exits, which are all in one stage.</summary>
    public Solved OfExits(Exit[] exits)
    {
        Explore([.. exits.Select(exit => new Port(exit, part.NewCount(exit.Capacity)))]);
        return Finish();
    }

    /// <summary>Walks back a stage at a time, then adds the gates that it found and joins them.</summary>
    private Solved Finish()
    {
        // A cut is sound only where no channel that is asked for leaves from behind it.
        bool canCut = unexplored.Count > 0 && firstStage == 0;
        int deepestCut = canCut ? unexplored.Min(DepthOf) : -1;
        while (unexplored.Count > 0)
        {
            int depth = unexplored.Max(DepthOf);
            List<Port>[] groups = TakeIndependentGroups(depth);
            double mostEntries = groups.Length > 1 ? IndependentCut : NarrowCut;
            foreach (List<Port> group in groups)
            {
                gates.Push(() => group.ForEach(Deal));
                bool isNarrow = group.Count == 1 || JointEntries(group) <= mostEntries;
                if (depth <= deepestCut && isNarrow)
                {
                    AskSeparately(group);
                }
                else
                {
                    Explore(group);
                }
            }
        }

        // Even where nothing can arrive, the answer must be a table.
        if (gates.Count == 0)
        {
            part.AddSource(Target.Nowhere);
        }

        while (gates.TryPop(out Action? add))
        {
            add();
        }

        Solved solved = part.Solve();
        return solved with { Given = [.. given] };

        static double JointEntries(List<Port> group) =>
            group.Aggregate(1.0, (product, port) => product * (port.Exit.Capacity + 1));
    }

    private int DepthOf(Port port) => network.Depth[port.Exit.Node];

    /// <summary>Takes the unexplored ports of one stage, in groups that have no ancestor in common.</summary>
    private List<Port>[] TakeIndependentGroups(int depth)
    {
        List<Port> stage = unexplored.FindAll(port => DepthOf(port) == depth);
        unexplored.RemoveAll(port => DepthOf(port) == depth);
        return [.. stage.GroupBy(port => questions.Component(port.Exit.Node)).Select(group => group.ToList())];
    }

    /// <summary>
    /// Cuts the walk here: the joint PMF of these ports is a question of its own, which other cones can use too.
    /// </summary>
    private void AskSeparately(List<Port> group)
    {
        Solved earlier = questions.Exits([.. group.Select(port => port.Exit)]);
        gates.Push(() => part.AddSolved(earlier, [.. group.Select(port => port.Count)]));
    }

    /// <summary>Walks back through the nodes of these ports.</summary>
    private void Explore(List<Port> group)
    {
        foreach (IGrouping<int, Port> ofNode in group.GroupBy(port => port.Exit.Node))
        {
            int node = ofNode.Key;
            Target entry = Branch([.. ofNode]);
            if (node < network.SourceCount)
            {
                Expr sends = scenario.Loads[node] * computation.Probability(entry.Survival);
                gates.Push(() => part.AddSource(entry with { Survival = computation.Number(sends) }));
            }

            Feed(node, entry);
        }
    }

    /// <summary>
    /// Makes the gates that take a node's messages to its ports, and returns where they enter. They turn off a
    /// direction at a time, and the last turn is only a thinning.
    /// </summary>
    private Target Branch(Port[] ofNode)
    {
        int[] chances = ConditionalTurnChances(ofNode);
        var entry = new Target(ofNode[^1].Count, chances[^1]);
        for (int i = ofNode.Length - 2; i >= 0; i--)
        {
            int input = part.NewCount(int.MaxValue);
            int chance = chances[i];
            var turning = new Target(ofNode[i].Count);
            Target rest = entry;
            gates.Push(() => part.AddTurn(input, chance, turning, rest));
            entry = new Target(input);
        }

        return entry;
    }

    /// <summary>The numbered chance of each port, for a message that has taken none of those before it.</summary>
    private int[] ConditionalTurnChances(Port[] ofNode)
    {
        int[] chances = [.. ofNode.Select(port => port.Exit.TurnChance)];
        Expr left = 1;
        for (int i = 1; i < ofNode.Length; i++)
        {
            left -= computation.Probability(ofNode[i - 1].Exit.TurnChance);
            Expr chance = computation.Probability(ofNode[i].Exit.TurnChance);

            // Nothing may be left by now, and 0/0 must not appear.
            if (!chance.IsZero)
            {
                chances[i] = computation.Number(chance / left);
            }
        }

        return chances;
    }

    /// <summary>Leads a node's working input channels to <paramref name="entry"/>.</summary>
    private void Feed(int node, Target entry)
    {
        int givenChannels = 0;
        foreach (int channel in network.Inputs[node])
        {
            if (!scenario.Working[channel])
            {
                continue;
            }

            if (observed.TryGetValue(channel, out Use? tap))
            {
                tap.Onward = entry;
            }
            else if (network.Depth[network.Channels[channel].From] < firstStage)
            {
                givenChannels++;
            }
            else
            {
                PortOf(channel).AddChannelTo(entry);
            }
        }

        if (givenChannels > 0)
        {
            int count = part.NewGivenCount(givenChannels);
            given.Add((node, count));
            gates.Push(() => part.AddDeal(count, givenChannels, givenChannels, entry, Target.Nowhere));
        }
    }

    /// <summary>The port that a channel leaves by. One that is new has yet to be explored.</summary>
    private Port PortOf(int channel)
    {
        (int node, _, int direction) = network.Channels[channel];
        int key = network.Directions[node][direction].Channels[0];
        if (!ports.TryGetValue(key, out Port? port))
        {
            Exit exit = questions.ExitOf(node, direction);
            port = new Port(exit, part.NewCount(exit.Capacity));
            ports[key] = port;
            unexplored.Add(port);
        }

        return port;
    }

    /// <summary>
    /// Deals a port's messages to its channels, one successor at a time, so that no table has more than two outputs.
    /// </summary>
    private void Deal(Port port)
    {
        // What has yet to be dealt: the count of the messages, and the channels that they are on.
        int input = port.Count;
        int channels = port.Exit.Capacity;
        for (int i = 0; i < port.Uses.Count; i++)
        {
            Use use = port.Uses[i];
            Use last = port.Uses[^1];
            int usesLeft = port.Uses.Count - 1 - i;
            Target first = use.Onward is null ? use.Target : new Target(part.NewCount(1));

            // If the last use has all the other channels, it needs no gate of its own.
            bool lastTakesRest = usesLeft == 1 && last.Onward is null && use.Channels + last.Channels == channels;
            Target rest = usesLeft switch
            {
                0 => Target.Nowhere,
                1 when lastTakesRest => last.Target,
                _ => new Target(part.NewCount(channels)),
            };
            part.AddDeal(input, use.Channels, channels, first, rest);
            if (use.Onward is { } onward)
            {
                part.AddCopy(first.Count, use.Target, onward);
            }

            if (lastTakesRest)
            {
                return;
            }

            input = rest.Count;
            channels -= use.Channels;
        }
    }

    /// <summary>A direction in use, the count of the messages that pass it, and where its channels lead.</summary>
    private sealed record Port(Exit Exit, int Count)
    {
        public List<Use> Uses { get; } = [];

        public void AddChannelTo(Target target)
        {
            if (Uses.Count > 0 && Uses[^1].Target == target)
            {
                Uses[^1].Channels++;
            }
            else
            {
                Uses.Add(new Use(target));
            }
        }
    }

    /// <summary>
    /// Parallel channels to one target. An observed channel's target is its bit, and it may go onward to a switch too.
    /// </summary>
    private sealed class Use(Target target)
    {
        public Target Target => target;

        public int Channels { get; set; } = 1;

        public Target? Onward { get; set; }
    }
}
