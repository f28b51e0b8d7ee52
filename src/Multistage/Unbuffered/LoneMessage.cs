using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>A message with the network to itself, which only a fault can stop.</summary>
internal static class LoneMessage
{
    /// <summary>
    /// Its chance of arriving, averaged over the sources: the limit of success as the load goes to zero.
    /// </summary>
    public static Expr Success(Scenario scenario)
    {
        if (Array.TrueForAll(scenario.Working, working => working))
        {
            return 1;
        }

        return scenario.Network.IsRerouted ? ShareWithARoute(scenario) : Mean(scenario, _ => 1);
    }

    /// <summary>The mean of the switches on its path, where a message that is lost counts as 0.</summary>
    public static Expr Switches(Scenario scenario) => Mean(scenario, switches => switches);

    /// <summary>False only if the faults leave no path from a source that sends to a sink that has weight.</summary>
    public static bool CanArrive(Scenario scenario)
    {
        // A search backward from the sinks.
        Network network = scenario.Network;
        IEnumerable<int> wanted = Enumerable
            .Range(0, network.SinkCount)
            .Where(sink => scenario.OwnDestinations is not null || !scenario.Weights[sink].IsZero);
        Stack<int> open = new(wanted.SelectMany(sink => scenario.WorkingInputs(network.FirstSink + sink)));
        HashSet<(int Node, int Direction)> seen = [];
        while (open.TryPop(out int channel))
        {
            (int node, _, int direction) = network.Channels[channel];
            if (node < network.SourceCount && !scenario.Loads[node].IsZero)
            {
                return true;
            }

            // In a layered network the same channels feed all of a node's directions.
            if (seen.Add((node, network.IsLayered ? 0 : direction)))
            {
                foreach (int input in scenario.WorkingInputs(node).Where(input => network.Feeds(input, direction)))
                {
                    open.Push(input);
                }
            }
        }

        return false;
    }

    /// <summary>Rerouting leaves no dead end, so only a source can lose the message.</summary>
    private static Expr ShareWithARoute(Scenario scenario)
    {
        Network network = scenario.Network;
        int[] senders = [.. Enumerable.Range(0, network.SourceCount).Where(scenario.HasDestination)];
        return Sum.Of(senders.Select(source => 1 - Unrouted(source))) / Math.Max(1, senders.Length);

        Expr Unrouted(int source)
        {
            int lost = Array.FindIndex(network.Directions[source], direction => direction.Channels.Length == 0);
            if (lost < 0)
            {
                return 0;
            }

            return scenario.OwnDestinations is { } own
                ? own[source].Where(to => network.Leads(source, lost, to.Sink)).Select(to => to.Chance).Total()
                : scenario.TurnChance(source, lost);
        }
    }

    /// <summary>
    /// The mean <paramref name="worth"/> of the number of switches that it passes to a sink; 0 if it reaches none.
    /// </summary>
    private static Expr Mean(Scenario scenario, Func<int, int> worth)
    {
        int[] senders = [.. Enumerable.Range(0, scenario.Network.SourceCount).Where(scenario.HasDestination)];
        IEnumerable<Expr> chances = scenario.OwnDestinations is { } own
            ? TripArrivals(scenario, senders, own, worth)
            : senders.Select(Arrival(scenario, ByWeight, worth));
        return Sum.Of(chances) / Math.Max(1, senders.Length);

        IEnumerable<Option> ByWeight(int node, int? input) =>
            scenario
                .BundlesOf(node)
                .Select(
                    (channels, direction) =>
                        new Option(
                            input is { } channel
                                ? scenario.TurnChanceFrom(channel, direction)
                                : scenario.TurnChance(node, direction),
                            channels
                        )
                );
    }

    /// <summary>For each source and sink, the part of the source's mean worth that is for that sink.</summary>
    private static IEnumerable<Expr> TripArrivals(
        Scenario scenario,
        int[] senders,
        Destination[][] own,
        Func<int, int> worth
    )
    {
        IEnumerable<Trip> trips = senders.SelectMany(source =>
            own[source].Select(choice => new Trip(source, choice.Sink, choice.Chance))
        );
        foreach (IGrouping<int, Trip> toSink in trips.GroupBy(trip => trip.Sink))
        {
            Func<int, Expr> from = Arrival(
                scenario,
                (node, _) => [new Option(1, scenario.ChannelsTo(node, toSink.Key))],
                worth
            );
            foreach (Trip trip in toSink)
            {
                yield return trip.Chance * from(trip.Source);
            }
        }
    }

    /// <summary>
    /// The mean worth from each source, for a message that has these options at a node, given the channel by which it
    /// came. Linear in the channels.
    /// </summary>
    private static Func<int, Expr> Arrival(
        Scenario scenario,
        Func<int, int?, IEnumerable<Option>> options,
        Func<int, int> worth
    )
    {
        Network network = scenario.Network;
        Limits.Require(network.Stages, Limits.ExactStages, "stages for the exact solver");
        Dictionary<(int Node, int Carried, bool HasRisen, int Switches), Expr> known = [];
        return source => From(source, input: null, switches: 0);

        Expr After(int channel, int switches)
        {
            int node = network.Channels[channel].To;
            if (node >= network.FirstSink)
            {
                return worth(switches);
            }

            var state = (node, network.Carried(channel), network.Rises(channel), switches);
            if (!known.TryGetValue(state, out Expr? mean))
            {
                mean = From(node, channel, switches + 1);
                known[state] = mean;
            }

            return mean;
        }

        Expr From(int node, int? input, int switches)
        {
            List<Expr> terms = [];
            foreach ((Expr chance, int[] channels) in options(node, input).Where(option => !option.Chance.IsZero))
            {
                terms.AddRange(channels.Select(channel => After(channel, switches) * chance / channels.Length));
            }

            return Sum.Of(terms);
        }
    }

    /// <summary>With this chance, a message takes any one of these channels.</summary>
    private readonly record struct Option(Expr Chance, int[] Channels);

    private sealed record Trip(int Source, int Sink, Fraction Chance);
}
