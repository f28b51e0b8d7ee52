using System.Numerics;

namespace Multistage.Tests.Unbuffered;

/// <summary>A small network and its conditions, in plain terms.</summary>
internal sealed record Sample(
    List<(string From, string To)> Channels,
    Dictionary<string, Fraction> Loads,
    Dictionary<string, Fraction> Weights,
    HashSet<int> Failed,
    int? Capacity
)
{
    public override string ToString() =>
        $"channels {string.Concat(Channels)}, loads {string.Concat(Loads)}, weights {string.Concat(Weights)}, "
        + $"failed [{string.Join(", ", Failed)}], capacity {Capacity}";
}

/// <summary>
/// The oracle: the joint distribution of every channel's bit, found by trying each direction for each message and each
/// subset of channels. It shares no code with the solver.
/// </summary>
internal sealed class Enumeration(Sample sample)
{
    /// <summary>The chance of each pattern of the channels in <paramref name="watched"/>, a set of bits.</summary>
    public Dictionary<ulong, Fraction> Joint(ulong watched)
    {
        Dictionary<ulong, Fraction> states = new() { [0] = 1 };
        foreach (string node in sample.Channels.Select(channel => channel.From).Distinct().OrderBy(Depth))
        {
            ulong inputs = Mask(channel => channel.To == node);
            Dictionary<int, Dictionary<ulong, Fraction>> sentByCount = [];
            List<(ulong Bits, Fraction Chance)> outcomes = [];
            foreach ((ulong bits, Fraction chance) in states)
            {
                (int Count, Fraction Chance)[] arrivals =
                    inputs == 0
                        ? [(0, 1 - sample.Loads[node]), (1, sample.Loads[node])]
                        : [(BitOperations.PopCount(bits & inputs), 1)];

                // The node's inputs have done their work, so only the watched ones are remembered.
                ulong kept = bits & (watched | ~inputs);
                foreach ((int count, Fraction arrival) in arrivals)
                {
                    if (!sentByCount.TryGetValue(count, out Dictionary<ulong, Fraction> sent))
                    {
                        sent = Send(node, count);
                        sentByCount[count] = sent;
                    }

                    outcomes.AddRange(sent.Select(output => (kept | output.Key, chance * arrival * output.Value)));
                }
            }

            states = Collect(outcomes);
        }

        return Collect(states.Select(state => (state.Key & watched, state.Value)));
    }

    public ulong Mask(Func<(string From, string To), bool> wanted) =>
        sample
            .Channels.Index()
            .Where(channel => wanted(channel.Item))
            .Aggregate(0UL, (mask, channel) => mask | (1UL << channel.Index));

    private static Dictionary<ulong, Fraction> Collect(IEnumerable<(ulong Bits, Fraction Chance)> outcomes) =>
        outcomes
            .Where(outcome => !outcome.Chance.IsZero)
            .AggregateBy(outcome => outcome.Bits, (Fraction)0, (sum, outcome) => sum + outcome.Chance)
            .ToDictionary();

    /// <summary>The chance of each pattern on the channels out of a node that holds this many messages.</summary>
    private Dictionary<ulong, Fraction> Send(string node, int messages)
    {
        (Fraction Weight, int[] Working)[] directions = Directions(node);
        Fraction whole = directions.Select(direction => direction.Weight).Total();
        IEnumerable<(int[] Choices, Fraction Chance)> routes = [([], 1)];
        for (int i = 0; i < messages; i++)
        {
            routes = routes.SelectMany(WithOneMore);
        }

        return Collect(routes.SelectMany(Patterns));

        IEnumerable<(int[], Fraction)> WithOneMore((int[] Choices, Fraction Chance) route) =>
            directions.Select((way, d) => (route.Choices.Append(d).ToArray(), route.Chance * way.Weight / whole));

        IEnumerable<(ulong, Fraction)> Patterns((int[] Choices, Fraction Chance) route)
        {
            IEnumerable<(ulong Bits, Fraction Chance)> outcomes = [(0, route.Chance)];
            foreach ((int d, (_, int[] working)) in directions.Index())
            {
                int passing = Math.Min(working.Length, route.Choices.Count(choice => choice == d));
                ulong[] subsets = [.. Subsets(working, passing)];
                outcomes = outcomes.SelectMany(outcome =>
                    subsets.Select(subset => (outcome.Bits | subset, outcome.Chance / subsets.Length))
                );
            }

            return outcomes;
        }
    }

    /// <summary>A direction is the channels out of a node that lead to the same sinks.</summary>
    private (Fraction Weight, int[] Working)[] Directions(string node)
    {
        IEnumerable<IGrouping<string, int>> bySinks = sample
            .Channels.Index()
            .Where(channel => channel.Item.From == node)
            .GroupBy(channel => string.Join(',', Sinks(channel.Item.To)), channel => channel.Index);
        return [.. bySinks.Select(channels => (Weight(channels.Key), channels.Except(sample.Failed).ToArray()))];

        Fraction Weight(string sinks) => sinks.Split(',').Select(sink => sample.Weights[sink]).Total();
    }

    private static IEnumerable<ulong> Subsets(int[] channels, int size) =>
        size == 0
            ? [0]
            : channels.SelectMany(
                (channel, i) => Subsets(channels[(i + 1)..], size - 1).Select(rest => rest | (1UL << channel))
            );

    private int Depth(string node) =>
        sample
            .Channels.Where(channel => channel.To == node)
            .Select(channel => Depth(channel.From) + 1)
            .DefaultIfEmpty()
            .Max();

    private IEnumerable<string> Sinks(string node) =>
        sample
            .Channels.Where(channel => channel.From == node)
            .SelectMany(channel => Sinks(channel.To))
            .DefaultIfEmpty(node)
            .Distinct()
            .Order();
}
