using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// Turns one question into gates. It walks back from the counts that are asked for, taking only the directions that
/// lead to them, and stops wherever a few ports carry all that matters of everything before them: those are asked of
/// <see cref="Questions"/> in turn. What comes from before <paramref name="firstStage"/> is not followed but left as
/// given counts.
/// </summary>
/// <remarks>
/// Each <see cref="Inlet"/> splits its messages among the ports that it feeds. In a folded network those may be in two
/// stages, so an inlet stays open until the walk has come back to its own.
/// </remarks>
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

    // By stage: the inlets that feed some port, and whose gates are yet to be made.
    private readonly SortedList<int, OrderedDictionary<Inlet, List<Turn>>> open = [];

    // By channel: those that are asked for.
    private readonly Dictionary<int, Use> observed = [];
    private readonly List<(int[] Channels, int Count)> given = [];

    // Found from the outputs backwards, and run in the opposite order.
    private readonly Stack<Action> gates = [];

    /// <summary>How many messages a sink takes.</summary>
    public Solved OfSink(int node, int capacity)
    {
        Feed(scenario.WorkingInputs(node), new Target(part.NewCount(capacity)));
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
        Explore([.. exits.Select(exit => new Port(exit, part.NewCount(exit.Capacity), Channels: []))]);
        return Finish();
    }

    /// <summary>Walks back a stage at a time, then adds the gates that it found and joins them.</summary>
    private Solved Finish()
    {
        // A cut is sound only where no channel that is asked for leaves from behind it.
        int deepestCut = firstStage == 0 ? unexplored.Select(DepthOf).DefaultIfEmpty(int.MaxValue).Min() : -1;
        while (unexplored.Count + open.Count > 0)
        {
            int depth = DeepestUnexplored();
            List<Port>[] groups = TakeIndependentGroups(depth);
            double mostEntries = groups.Length > 1 ? IndependentCut : NarrowCut;
            HashSet<int>? entangled = open.Count > 0 ? ComponentsOfOpenInlets(depth) : null;
            foreach (List<Port> group in groups)
            {
                gates.Push(() => group.ForEach(Deal));
                bool isNarrow = group.Count == 1 || JointEntries(group) <= mostEntries;
                bool isSealed = entangled is null || !entangled.Contains(ComponentOf(group[0]));
                if (depth <= deepestCut && isNarrow && isSealed)
                {
                    AskSeparately(group);
                }
                else
                {
                    Explore(group);
                }
            }

            if (open.Remove(depth, out OrderedDictionary<Inlet, List<Turn>>? due))
            {
                foreach ((Inlet inlet, List<Turn> turns) in due)
                {
                    Close(inlet, turns);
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

    private static int DepthOf(Port port) => port.Exit.Stage;

    /// <summary>The last stage that has an unexplored port or an open inlet.</summary>
    private int DeepestUnexplored()
    {
        int deepest = open.Count > 0 ? open.GetKeyAtIndex(open.Count - 1) : 0;
        return unexplored.Count > 0 ? Math.Max(deepest, unexplored.Max(DepthOf)) : deepest;
    }

    private int ComponentOf(Port port) => questions.Component(port.Exit.Node, port.Exit.Stage);

    /// <summary>Their ports do not carry all that matters of them, so they cannot be cut off.</summary>
    private HashSet<int> ComponentsOfOpenInlets(int depth) =>
        [.. open.Values.SelectMany(inlets => inlets.Keys).Select(inlet => questions.Component(inlet.Node, depth))];

    /// <summary>Takes the unexplored ports of one stage, in groups that have no ancestor in common.</summary>
    private List<Port>[] TakeIndependentGroups(int depth)
    {
        List<Port> stage = unexplored.FindAll(port => DepthOf(port) == depth);
        unexplored.RemoveAll(port => DepthOf(port) == depth);
        return [.. stage.GroupBy(ComponentOf).Select(group => group.ToList())];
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
            Port[] own = [.. ofNode];
            Inlet[] inlets = questions.InletsOf(ofNode.Key);
            for (int inlet = 0; inlet < inlets.Length; inlet++)
            {
                Follow(inlets[inlet], TurnsFrom(inlet, own), DepthOf(own[0]));
            }

            if (firstStage > 0)
            {
                TakeEarlyArrivals(own, inlets);
            }
        }
    }

    private static List<Turn> TurnsFrom(int inlet, Port[] ofNode)
    {
        List<Turn> turns = new(ofNode.Length);
        foreach (Port port in ofNode)
        {
            if (port.Exit.TurnChances[inlet] != Exit.NotFed)
            {
                turns.Add(new Turn(port.Count, port.Exit.TurnChances[inlet]));
            }
        }

        return turns;
    }

    /// <summary>Notes an inlet's turns into the ports of one stage, and closes it if no others can follow.</summary>
    private void Follow(Inlet inlet, List<Turn> turns, int depth)
    {
        int stage = inlet.Stage(network);
        if (turns.Count == 0 || stage < firstStage)
        {
            return;
        }

        if (open.GetValueOrDefault(stage)?.GetValueOrDefault(inlet) is { } later)
        {
            later.AddRange(turns);
        }
        else if (stage == depth)
        {
            Close(inlet, turns);
        }
        else
        {
            open.TryAdd(stage, []);
            open[stage].Add(inlet, turns);
        }
    }

    /// <summary>
    /// Messages that entered a node before the first stage have turned already. Those that took a port are given: they
    /// wait on its channels.
    /// </summary>
    private void TakeEarlyArrivals(Port[] ofNode, Inlet[] inlets)
    {
        int[] early = [.. Enumerable.Range(0, inlets.Length).Where(inlet => inlets[inlet].Stage(network) < firstStage)];
        foreach (Port port in ofNode.Where(port => early.Any(inlet => port.Exit.TurnChances[inlet] != Exit.NotFed)))
        {
            Give(port.Channels, new Target(port.Count));
        }
    }

    private void Close(Inlet inlet, List<Turn> turns)
    {
        Target entry = Branch(turns);
        if (inlet.Node < network.SourceCount)
        {
            Expr sends = scenario.Loads[inlet.Node] * computation.Probability(entry.Survival);
            gates.Push(() => part.AddSource(entry with { Survival = computation.Number(sends) }));
        }

        Feed(inlet.Channels, entry);
    }

    /// <summary>
    /// Makes the gates that take an inlet's messages to its ports, and returns where they enter. They turn off a
    /// direction at a time, and the last turn is only a thinning.
    /// </summary>
    private Target Branch(List<Turn> turns)
    {
        int[] chances = ConditionalTurnChances(turns);
        var entry = new Target(turns[^1].Count, chances[^1]);
        for (int i = turns.Count - 2; i >= 0; i--)
        {
            int input = part.NewCount(int.MaxValue);
            int chance = chances[i];
            var turning = new Target(turns[i].Count);
            Target rest = entry;
            gates.Push(() => part.AddTurn(input, chance, turning, rest));
            entry = new Target(input);
        }

        return entry;
    }

    /// <summary>The numbered chance of each turn, for a message that has taken none of those before it.</summary>
    private int[] ConditionalTurnChances(List<Turn> turns)
    {
        int[] chances = [.. turns.Select(turn => turn.Chance)];
        Expr left = 1;
        for (int i = 1; i < turns.Count; i++)
        {
            left -= computation.Probability(turns[i - 1].Chance);
            Expr chance = computation.Probability(turns[i].Chance);

            // Nothing may be left by now, and 0/0 must not appear.
            if (!chance.IsZero)
            {
                chances[i] = computation.Number(chance / left);
            }
        }

        return chances;
    }

    /// <summary>Leads some working channels to <paramref name="entry"/>.</summary>
    private void Feed(int[] channels, Target entry)
    {
        List<int> crossing = [];
        foreach (int channel in channels)
        {
            if (observed.TryGetValue(channel, out Use? tap))
            {
                tap.Onward = entry;
            }
            else if (network.StageOf(channel) < firstStage)
            {
                crossing.Add(channel);
            }
            else
            {
                PortOf(channel).AddChannelTo(entry);
            }
        }

        if (crossing.Count > 0)
        {
            Give([.. crossing], entry);
        }
    }

    /// <summary>Makes the answer conditional on how many of these channels carry a message.</summary>
    private void Give(int[] channels, Target entry)
    {
        int count = part.NewGivenCount(channels.Length);
        given.Add((channels, count));
        gates.Push(() => part.AddDeal(count, channels.Length, channels.Length, entry, Target.Nowhere));
    }

    /// <summary>The port that a channel leaves by. One that is new has yet to be explored.</summary>
    private Port PortOf(int channel)
    {
        (int node, _, int direction) = network.Channels[channel];
        int key = network.Directions[node][direction].Channels[0];
        if (!ports.TryGetValue(key, out Port? port))
        {
            Exit exit = questions.ExitOf(node, direction);
            port = new Port(exit, part.NewCount(exit.Capacity), scenario.WorkingChannels(node, direction));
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

    /// <summary>The count of a port, and the numbered chance that a message of some inlet asks for it.</summary>
    private readonly record struct Turn(int Count, int Chance);

    /// <summary>A direction in use, the count of the messages that pass it, and where its channels lead.</summary>
    private sealed record Port(Exit Exit, int Count, int[] Channels)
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
