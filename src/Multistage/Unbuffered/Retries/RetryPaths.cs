using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// What faults do to a message that is sent until it arrives. Each attempt picks its channels anew, so one working
/// path is enough.
/// </summary>
internal static class RetryPaths
{
    // In operations, for one channel and one sink.
    private const double FractionCost = 100;

    /// <exception cref="InputException">Some message could retry for ever.</exception>
    public static void Require(Scenario scenario, SolveOptions options)
    {
        if (IsIntact(scenario))
        {
            return;
        }

        Network network = scenario.Network;
        int[][] cutOff = CutOff(scenario, options);
        foreach (int source in scenario.Senders().Where(source => cutOff[source].Length > 0))
        {
            IEnumerable<int> wanted = scenario.DestinationsOf(source).Select(destination => destination.Sink);
            if (wanted.Intersect(cutOff[source]).ToArray() is [int sink, ..])
            {
                throw new InputException(
                    $"the faults leave no path from '{network.Names[source]}' to '{network.Sinks[sink]}', "
                        + "so a message between them would retry for ever"
                );
            }
        }
    }

    /// <summary>
    /// The mean attempts of a message that has the network to itself, and whose every attempt arrives with a chance q
    /// that depends on its source and sink: the mean of 1/q. It costs sinks times channels.
    /// </summary>
    public static Fraction LoneAttempts(Scenario scenario, SolveOptions options)
    {
        int[] senders = scenario.Senders();
        if (HasNoDeadEnd(scenario) || senders.Length == 0)
        {
            return 1;
        }

        Network network = scenario.Network;
        double pairs = (double)network.SinkCount * senders.Length;
        double operations = FractionCost * network.SinkCount * network.Channels.Length;
        options.Budget.Require("following lone messages past the faults", operations, bytes: pairs * FractionCost);
        var trips = senders.SelectMany(scenario.DestinationsOf, (source, to) => (Source: source, To: to));
        Fraction total = 0;
        foreach (var toSink in trips.GroupBy(trip => trip.To.Sink))
        {
            options.Cancellation.ThrowIfCancellationRequested();
            Fraction[] arrives = ChancesOfArriving(scenario, toSink.Key);
            total += toSink.Select(trip => trip.To.Chance / arrives[trip.Source]).Total();
        }

        return total / senders.Length;
    }

    /// <summary>The greatest 1/q of any source and a sink that it sends to, however rarely.</summary>
    public static double MostLoneAttempts(Scenario scenario, SolveOptions options)
    {
        if (HasNoDeadEnd(scenario))
        {
            return 1;
        }

        Dictionary<int, double>[] risky = RiskyTrips(scenario, options);
        return 1 / scenario.Senders().SelectMany(Chances).Append(1).Min();

        IEnumerable<double> Chances(int source) =>
            scenario.OwnDestinations is { } own
                ? own[source].Select(to => risky[source].GetValueOrDefault(to.Sink, 1))
                : risky[source].Where(trip => !scenario.Weights[trip.Key].IsZero).Select(trip => trip.Value);
    }

    /// <summary>After rerouting, a message that can leave its source arrives; <see cref="Require"/> refuses others.</summary>
    private static bool HasNoDeadEnd(Scenario scenario) => scenario.Network.IsRerouted || IsIntact(scenario);

    private static bool IsIntact(Scenario scenario) => Array.TrueForAll(scenario.Working, working => working);

    /// <summary>By node, the sinks that it reaches only in the intact network.</summary>
    private static int[][] CutOff(Scenario scenario, SolveOptions options)
    {
        Network network = scenario.Network;
        int[][] cutOff = new int[network.Names.Length][];
        Array.Fill(cutOff, []);
        foreach (Pass pass in network.PassesInOrder().Reverse())
        {
            options.Cancellation.ThrowIfCancellationRequested();
            int node = pass.Node;
            cutOff[node] =
            [
                .. cutOff[node],
                .. network.DirectionsOf(pass).SelectMany(direction => Beyond(node, direction)),
            ];
        }

        return cutOff;

        IEnumerable<int> Beyond(int node, int direction) =>
            scenario
                .WorkingChannels(node, direction)
                .Select(channel => cutOff[network.Channels[channel].To])
                .DefaultIfEmpty(network.SinksOf(node, direction))
                .Aggregate((some, others) => [.. some.Intersect(others)])
                .Where(sink => network.Leads(node, direction, sink));
    }

    /// <summary>
    /// By node and sink, the chance that an attempt arrives, where it is below 1. Only the nodes before a dead end have
    /// entries, so this is cheap in a large network.
    /// </summary>
    private static Dictionary<int, double>[] RiskyTrips(Scenario scenario, SolveOptions options)
    {
        Network network = scenario.Network;
        Dictionary<int, double>[] risky = [.. network.Names.Select(_ => new Dictionary<int, double>())];
        foreach (Pass pass in network.PassesInOrder().Reverse())
        {
            options.Cancellation.ThrowIfCancellationRequested();
            int node = pass.Node;
            foreach (int direction in network.DirectionsOf(pass))
            {
                int[] channels = scenario.WorkingChannels(node, direction);
                Dictionary<int, double>[] next = Array.ConvertAll(channels, one => risky[network.Channels[one].To]);
                IEnumerable<int> sinks =
                    next.Length == 0 ? network.SinksOf(node, direction) : next.SelectMany(trips => trips.Keys);
                foreach (int sink in sinks.Distinct().Where(sink => network.Leads(node, direction, sink)))
                {
                    risky[node][sink] = next.Sum(trips => trips.GetValueOrDefault(sink, 1) / next.Length);
                }
            }
        }

        return risky;
    }

    /// <summary>By node, for one attempt.</summary>
    private static Fraction[] ChancesOfArriving(Scenario scenario, int sink)
    {
        Network network = scenario.Network;
        Fraction[] arrives = [.. Enumerable.Repeat<Fraction>(0, network.Names.Length)];
        arrives[network.FirstSink + sink] = 1;
        foreach (Pass pass in network.PassesInOrder().Reverse())
        {
            int[] channels = scenario.ChannelsTo(pass.Node, sink);
            foreach (int channel in channels.Where(channel => network.PassOf(channel) == pass))
            {
                arrives[pass.Node] += arrives[network.Channels[channel].To] / channels.Length;
            }
        }

        return arrives;
    }
}
