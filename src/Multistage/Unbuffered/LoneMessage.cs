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

        Network network = scenario.Network;
        int[] senders = [.. Enumerable.Range(0, network.SourceCount).Where(scenario.HasDestination)];
        IEnumerable<Expr> chances = scenario.OwnDestinations is not { } own
            ? senders.Select(Arrival(scenario, scenario.TurnChance))
            : senders
                .SelectMany(source => own[source].Select(choice => (source, choice.Sink, choice.Chance)))
                .GroupBy(trip => trip.Sink)
                .SelectMany(trips =>
                {
                    Func<int, Expr> from = Arrival(scenario, (node, d) =>
                        Array.BinarySearch(network.SinkSets[network.Directions[node][d].SinkSet], trips.Key) >= 0
                            ? 1
                            : 0
                    );
                    return trips.Select(trip => trip.Chance * from(trip.source));
                });
        return Sum.Of(chances) / Math.Max(1, senders.Length);
    }

    /// <summary>False only if the faults leave no path from a source that sends to a sink that has weight.</summary>
    public static bool CanArrive(Scenario scenario)
    {
        Network network = scenario.Network;
        Stack<int> open = new(
            Enumerable
                .Range(0, network.SinkCount)
                .Where(sink => scenario.OwnDestinations is not null || !scenario.Weights[sink].IsZero)
                .Select(sink => network.FirstSink + sink)
        );
        bool[] seen = new bool[network.Names.Length];
        while (open.TryPop(out int node))
        {
            if (node < network.SourceCount && !scenario.Loads[node].IsZero)
            {
                return true;
            }

            foreach (
                int channel in network
                    .Inputs[node]
                    .Where(channel => scenario.Working[channel] && !seen[network.Channels[channel].From])
            )
            {
                seen[network.Channels[channel].From] = true;
                open.Push(network.Channels[channel].From);
            }
        }

        return false;
    }

    /// <summary>
    /// The chance of arriving from each node, for a message that takes each direction with this chance. Linear in the
    /// channels.
    /// </summary>
    private static Func<int, Expr> Arrival(Scenario scenario, Func<int, int, Expr> share)
    {
        Network network = scenario.Network;
        Limits.Require(network.Stages, Limits.ExactStages, "stages for the exact solver");
        Dictionary<int, Expr> known = [];
        return From;

        Expr From(int node) =>
            node >= network.FirstSink ? 1
            : known.TryGetValue(node, out Expr? chance) ? chance
            : known[node] = Sum.Of([
                .. network
                    .Directions[node]
                    .SelectMany(
                        (_, d) =>
                            scenario.WorkingChannels(node, d) is var channels && !share(node, d).IsZero
                                ? channels.Select(channel =>
                                    From(network.Channels[channel].To) * share(node, d) / channels.Length
                                )
                                : []
                    ),
            ]);
    }
}
