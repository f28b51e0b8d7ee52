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
    private const double NarrowCut = 32,
        IndependentCut = 4096;

    private readonly Network network = scenario.Network;
    private readonly Subnetwork part = new(computation);
    private readonly Dictionary<int, Port> ports = [];
    private readonly List<Port> unexplored = [];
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
        Target[] bits = Array.ConvertAll(channels, _ => new Target(part.NewCount(1)));
        foreach ((int channel, Target bit) in channels.Zip(bits).Where(pair => scenario.Working[pair.First]))
        {
            PortOf(channel).Uses.Add(observed[channel] = new Use(bit));
        }

        return Finish();
    }

    /// <summary>How many messages pass each of these exits, which are all in one stage.</summary>
    public Solved OfExits(Exit[] exits)
    {
        Explore([.. exits.Select(exit => new Port(exit, part.NewCount(exit.Capacity)))]);
        return Finish();
    }

    private Solved Finish()
    {
        // A cut is sound only where no channel that is asked for leaves from behind it.
        int deepestCut = unexplored.Count == 0 || firstStage > 0 ? -1 : unexplored.Min(DepthOf);
        while (unexplored.Count > 0)
        {
            int depth = unexplored.Max(DepthOf);
            List<Port> stage = unexplored.FindAll(port => DepthOf(port) == depth);
            unexplored.RemoveAll(port => DepthOf(port) == depth);
            List<Port>[] groups =
            [
                .. stage.GroupBy(port => questions.Component(port.Exit.Node)).Select(group => group.ToList()),
            ];
            foreach (List<Port> group in groups)
            {
                gates.Push(() => group.ForEach(Deal));
                double entries = group.Aggregate(1.0, (product, port) => product * (port.Exit.Capacity + 1));
                if (
                    depth <= deepestCut
                    && (group.Count == 1 || entries <= (groups.Length > 1 ? IndependentCut : NarrowCut))
                )
                {
                    Solved earlier = questions.Exits([.. group.Select(port => port.Exit)]);
                    gates.Push(() => part.AddSolved(earlier, [.. group.Select(port => port.Count)]));
                }
                else
                {
                    Explore(group);
                }
            }
        }

        if (gates.Count == 0)
        {
            part.AddSource(Target.Nowhere);
        }

        while (gates.TryPop(out Action? add))
        {
            add();
        }

        return part.Solve() with
        {
            Given = [.. given],
        };
    }

    private int DepthOf(Port port) => network.Depth[port.Exit.Node];

    private void Explore(List<Port> group)
    {
        foreach (IGrouping<int, Port> ofNode in group.GroupBy(port => port.Exit.Node))
        {
            Target entry = Split([.. ofNode]);
            if (ofNode.Key < network.SourceCount)
            {
                Expr sends = scenario.Loads[ofNode.Key] * computation.Probability(entry.Survival);
                gates.Push(() => part.AddSource(entry with { Survival = computation.Number(sends) }));
            }

            Feed(ofNode.Key, entry);
        }
    }

    /// <summary>
    /// Where a node's messages enter. They are split off a direction at a time, and the last split is only a thinning.
    /// </summary>
    private Target Split(Port[] ofNode)
    {
        int[] chances = [.. ofNode.Select(port => port.Exit.Share)];
        Expr left = 1;
        for (int i = 1; i < ofNode.Length; i++)
        {
            left -= computation.Probability(ofNode[i - 1].Exit.Share);
            Expr share = computation.Probability(chances[i]);
            chances[i] = share.IsZero ? chances[i] : computation.Number(share / left);
        }

        var entry = new Target(ofNode[^1].Count, chances[^1]);
        for (int i = ofNode.Length - 2; i >= 0; i--)
        {
            (int input, int chance, Target first, Target rest) = (
                part.NewCount(int.MaxValue),
                chances[i],
                new Target(ofNode[i].Count),
                entry
            );
            gates.Push(() => part.AddSplit(input, chance, first, rest));
            entry = new Target(input);
        }

        return entry;
    }

    private void Feed(int node, Target entry)
    {
        int unknown = 0;
        foreach (int channel in network.Inputs[node])
        {
            if (observed.TryGetValue(channel, out Use? tap))
            {
                tap.Onward = entry;
            }
            else if (scenario.Working[channel] && network.Depth[network.Channels[channel].From] < firstStage)
            {
                unknown++;
            }
            else if (scenario.Working[channel])
            {
                List<Use> uses = PortOf(channel).Uses;
                if (uses.Count > 0 && uses[^1].Target == entry)
                {
                    uses[^1].Channels++;
                }
                else
                {
                    uses.Add(new Use(entry));
                }
            }
        }

        if (unknown > 0)
        {
            int count = part.NewGivenCount(unknown);
            given.Add((node, count));
            gates.Push(() => part.AddDeal(count, unknown, unknown, entry, Target.Nowhere));
        }
    }

    private Port PortOf(int channel)
    {
        (int node, _, int direction) = network.Channels[channel];
        int key = network.Directions[node][direction].Channels[0];
        if (!ports.TryGetValue(key, out Port? port))
        {
            Exit exit = questions.ExitOf(node, direction);
            unexplored.Add(ports[key] = port = new Port(exit, part.NewCount(exit.Capacity)));
        }

        return port;
    }

    /// <summary>
    /// Deals a port's messages to its channels, one successor at a time, so that no table has more than two outputs.
    /// </summary>
    private void Deal(Port port)
    {
        int input = port.Count,
            channels = port.Exit.Capacity;
        for (int i = 0; i < port.Uses.Count; i++)
        {
            Use use = port.Uses[i];
            bool lastTakesRest =
                i == port.Uses.Count - 2
                && port.Uses[^1] is { Onward: null } last
                && use.Channels + last.Channels == channels;
            Target first = use.Onward is null ? use.Target : new Target(part.NewCount(1));
            Target rest =
                lastTakesRest ? port.Uses[++i].Target
                : i == port.Uses.Count - 1 ? Target.Nowhere
                : new Target(part.NewCount(channels));
            part.AddDeal(input, use.Channels, channels, first, rest);
            if (use.Onward is { } onward)
            {
                part.AddCopy(first.Count, use.Target, onward);
            }

            (input, channels) = (rest.Count, channels - use.Channels);
        }
    }

    /// <summary>A direction in use, the count of the messages that pass it, and where its channels lead.</summary>
    private sealed record Port(Exit Exit, int Count)
    {
        public List<Use> Uses { get; } = [];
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
