using Multistage.Chains;
using Multistage.Networks;
using Multistage.Workloads;
using Outcomes = System.Collections.Generic.Dictionary<int[], Multistage.Algebra.Fraction>;

namespace Multistage.Unbuffered;

/// <summary>
/// The Markov chain of a network with retries, in fractions. A state gives, for each source, the sink of the blocked
/// message that it holds at the end of a cycle.
/// </summary>
internal sealed class RetryChain
{
    // In place of a sink, for a source without a message; in place of a node, for a message that was blocked.
    private const int None = -1;

    // In operations and bytes, for one outcome of a step.
    private const double OutcomeCost = 2_000;
    private const double OutcomeBytes = 200;

    private readonly Scenario scenario;
    private readonly Network network;
    private readonly SolveOptions options;
    private readonly Pass[] passes;
    private readonly StateSpace<int[], Fraction> space;

    // By source: what it sends when it holds nothing, which may be None.
    private readonly Destination[][] fresh;

    // By the sinks that the sources ask for in a cycle: where their messages end.
    private readonly Dictionary<int[], Outcomes> endings = new(SequenceComparer.Instance);

    // By state, sink and count: the chance that the sink takes so many in the next cycle.
    private readonly List<Fraction[][]> taken = [];

    private double outcomesKept;

    private RetryChain(Scenario scenario, SolveOptions options)
    {
        this.scenario = scenario;
        this.options = options;
        network = scenario.Network;
        IEnumerable<int> sinkNodes = Enumerable.Range(network.FirstSink, network.SinkCount);
        passes = [.. network.PassesInOrder(), .. sinkNodes.Select(node => new Pass(node, IsSecond: false))];
        space = new(options);
        fresh = [.. Enumerable.Range(0, network.SourceCount).Select(Fresh)];
    }

    /// <exception cref="LimitException">The chain is too large.</exception>
    public static RetryAnalysis Solve(Scenario scenario, SolveOptions options)
    {
        Network network = scenario.Network;
        if (!scenario.IsSaturatedSwitch())
        {
            Limits.Require(
                Math.Max(network.SourceCount, network.SinkCount),
                Limits.ChainPorts,
                "ports for the Markov chain"
            );
            return new RetryChain(scenario, options).Solve();
        }

        (Fraction bandwidth, int states) = PartitionChain.Solve(network.SourceCount, network.SinkCount, options);
        Fraction busy = bandwidth / network.SinkCount;
        Fraction[][] pmfs = [.. Enumerable.Repeat<Fraction[]>([1 - busy, busy], network.SinkCount)];
        return Noted(RetryModel.Exactly(scenario, network.SourceCount / bandwidth, pmfs), states);
    }

    private static RetryAnalysis Noted(RetryAnalysis analysis, int states) =>
        analysis with
        {
            Notes = [$"Exact, from a chain of {Limits.Describe(states)} {(states == 1 ? "state" : "states")}."],
        };

    private static Outcomes NoOutcomes() => new(SequenceComparer.Instance);

    private static void Add(Outcomes law, int[] outcome, Fraction chance) =>
        law[outcome] = law.GetValueOrDefault(outcome, 0) + chance;

    /// <summary>Any message can be replaced by any other of its source, so the chain has one closed class.</summary>
    private RetryAnalysis Solve()
    {
        double firstRequests = fresh.Aggregate(1.0, (ways, choices) => ways * choices.Length);
        double leastOutcomes = firstRequests * network.Names.Length;
        options.Budget.Require(MarkovChain.Work, leastOutcomes * OutcomeCost, firstRequests * OutcomeBytes, "at least");
        int[] empty = [.. fresh.Select(_ => None)];
        MarkovChain<Fraction> chain = space.Explore(empty, Successors, held => new(held, held));
        var longRun = new LongRun<Fraction>(chain, StationaryMeans.InFractions, options);
        List<Fraction[]> rewards = [Reward(state => space.States[state].Count(sink => sink != None))];
        for (int sink = 0; sink < network.SinkCount; sink++)
        {
            rewards.AddRange(taken[0][sink].Select((_, count) => Reward(state => taken[state][sink][count])));
        }

        var means = new Queue<Fraction>(longRun.Means(rewards));
        Fraction blocked = means.Dequeue();
        Fraction[][] pmfs = Array.ConvertAll(taken[0], pmf => Array.ConvertAll(pmf, _ => means.Dequeue()));
        Fraction delivered = pmfs.Select(RetryModel.Mean).Total();
        return Noted(RetryModel.Exactly(scenario, 1 + (blocked / delivered), pmfs), chain.Count);

        Fraction[] Reward(Func<int, Fraction> ofState) => [.. longRun.Recurrent.Select(ofState)];
    }

    private Destination[] Fresh(int source)
    {
        Fraction load = Scalars.Convert<Fraction>(scenario.Loads[source]);
        IEnumerable<Destination> sent = scenario
            .DestinationsOf(source)
            .Select(to => to with { Chance = to.Chance * load });
        return [.. sent.Append(new(None, 1 - load)).Where(choice => !choice.Chance.IsZero)];
    }

    /// <summary>Called once for each state, in their order.</summary>
    private Outcomes Successors(int[] held)
    {
        Outcomes next = NoOutcomes();
        Fraction[][] pmfs = [.. Enumerable.Range(0, network.SinkCount).Select(NoChances)];
        var choices = new Choices<Fraction>();
        do
        {
            int[] asked = [.. held.Select((sink, source) => sink == None ? Draw(fresh[source]) : sink)];
            foreach ((int[] places, Fraction given) in EndingsOf(asked))
            {
                space.Charge(OutcomeCost * network.SinkCount);
                Fraction chance = choices.Weight * given;
                Add(next, [.. asked.Select((sink, source) => places[source] == None ? sink : None)], chance);
                for (int sink = 0; sink < pmfs.Length; sink++)
                {
                    pmfs[sink][places.AsSpan().Count(network.FirstSink + sink)] += chance;
                }
            }
        } while (choices.NextRun());
        taken.Add(pmfs);
        return next;

        int Draw(Destination[] among) => among[choices.ByPositive(Array.ConvertAll(among, to => to.Chance))].Sink;

        Fraction[] NoChances(int sink) => [.. Enumerable.Repeat<Fraction>(0, scenario.SinkWidth(sink) + 1)];
    }

    /// <summary>Follows the law of the messages' places from pass to pass.</summary>
    private Outcomes EndingsOf(int[] asked)
    {
        if (endings.TryGetValue(asked, out Outcomes? law))
        {
            return law;
        }

        law = NoOutcomes();
        law[[.. asked.Select((sink, source) => sink == None ? None : source)]] = 1;
        var choices = new Choices<Fraction>();
        foreach (Pass pass in passes)
        {
            Outcomes after = NoOutcomes();
            foreach ((int[] places, Fraction chance) in law)
            {
                do
                {
                    space.Charge(OutcomeCost);
                    int[] moved =
                        network.HasChoices && pass.Node < network.FirstSink
                            ? MovedInTurn(places, pass, asked, choices)
                            : Moved(places, pass, asked, choices);
                    Add(after, moved, chance * choices.Weight);
                    options.Budget.Require(
                        MarkovChain.Work,
                        0,
                        (outcomesKept + after.Count) * OutcomeBytes,
                        "at least"
                    );
                } while (choices.NextRun());
            }

            law = after;
        }

        outcomesKept += law.Count;
        endings[asked] = law;
        return law;
    }

    /// <summary>The rivals for a direction draw its channels from a bag, which has a blank for each one too many.</summary>
    private int[] Moved(int[] places, Pass pass, int[] asked, Choices<Fraction> choices)
    {
        int[] moved = [.. places];
        int node = pass.Node;
        foreach (
            IGrouping<int, int> rivals in Leaving(places, pass, asked)
                .GroupBy(source => network.DirectionTo(node, asked[source]))
        )
        {
            int[] targets = Targets(node, rivals.Key);
            List<int> bag = [.. Enumerable.Repeat(None, Math.Max(0, rivals.Count() - targets.Length)), .. targets];
            foreach (int source in rivals)
            {
                moved[source] = choices.Take(bag);
            }
        }

        return moved;
    }

    /// <summary>In a random order, each message takes a random free channel toward its sink.</summary>
    private int[] MovedInTurn(int[] places, Pass pass, int[] asked, Choices<Fraction> choices)
    {
        int[] moved = [.. places];
        List<int> waiting = [.. Leaving(places, pass, asked)];
        List<int> busy = [];
        while (waiting.Count > 0)
        {
            int source = choices.Take(waiting);
            List<int> free = [.. scenario.ChannelsTo(pass.Node, asked[source]).Except(busy)];
            moved[source] = None;
            if (free.Count > 0)
            {
                busy.Add(choices.Take(free));
                moved[source] = network.Channels[busy[^1]].To;
            }
        }

        return moved;
    }

    /// <summary>The sources whose messages this pass forwards.</summary>
    private IEnumerable<int> Leaving(int[] places, Pass pass, int[] asked) =>
        Enumerable
            .Range(0, places.Length)
            .Where(source => places[source] == pass.Node)
            .Where(source =>
                pass.Node >= network.FirstSink
                || network.PassOf(pass.Node, network.DirectionTo(pass.Node, asked[source])) == pass
            );

    /// <summary>In rising order. A message that a sink takes stays there.</summary>
    private int[] Targets(int node, int direction) =>
        node >= network.FirstSink
            ? [.. Enumerable.Repeat(node, scenario.SinkWidth(node - network.FirstSink))]
            : [.. scenario.WorkingChannels(node, direction).Select(channel => network.Channels[channel].To).Order()];
}
