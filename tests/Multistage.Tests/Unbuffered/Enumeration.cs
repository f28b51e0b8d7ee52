using System.Numerics;

namespace Multistage.Tests.Unbuffered;

/// <summary>A small network and its conditions, in plain terms.</summary>
internal sealed record Sample(
    List<(string From, string To)> Channels,
    Dictionary<string, Fraction> Loads,
    Dictionary<string, Fraction> Weights,
    HashSet<int> Failed,
    int? Capacity
);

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
            Dictionary<int, Dictionary<ulong, Fraction>> known = [];
            states = Collect(
                states.SelectMany(state =>
                {
                    (int Count, Fraction Chance)[] arrivals =
                        inputs == 0
                            ? [(0, 1 - sample.Loads[node]), (1, sample.Loads[node])]
                            : [(BitOperations.PopCount(state.Key & inputs), 1)];
                    return arrivals.SelectMany(arrival =>
                        (
                            known.TryGetValue(arrival.Count, out var sent)
                                ? sent
                                : known[arrival.Count] = Send(node, arrival.Count)
                        ).Select(output =>
                            (
                                (state.Key & (watched | ~inputs)) | output.Key,
                                state.Value * arrival.Chance * output.Value
                            )
                        )
                    );
                })
            );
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

    private Dictionary<ulong, Fraction> Send(string node, int messages)
    {
        (Fraction Weight, int[] Working)[] directions =
        [
            .. sample
                .Channels.Index()
                .Where(channel => channel.Item.From == node)
                .GroupBy(channel => string.Join(',', Sinks(channel.Item.To)), channel => channel.Index)
                .Select(group =>
                    (
                        group.Key.Split(',').Select(sink => sample.Weights[sink]).Total(),
                        group.Except(sample.Failed).ToArray()
                    )
                ),
        ];
        Fraction whole = directions.Select(direction => direction.Weight).Total();
        IEnumerable<(int[] Choices, Fraction Chance)> routes = [([], 1)];
        for (int i = 0; i < messages; i++)
        {
            routes = routes.SelectMany(route =>
                directions.Select((way, d) => ((int[])[.. route.Choices, d], route.Chance * way.Weight / whole))
            );
        }

        return Collect(
            routes.SelectMany(route =>
                directions
                    .Index()
                    .Aggregate((IEnumerable<(ulong Bits, Fraction Chance)>)[(0, route.Chance)], (outcomes, way) =>
                    {
                        ulong[] subsets =
                        [
                            .. Subsets(
                                way.Item.Working,
                                Math.Min(way.Item.Working.Length, route.Choices.Count(d => d == way.Index))
                            ),
                        ];
                        return outcomes.SelectMany(outcome =>
                            subsets.Select(subset => (outcome.Bits | subset, outcome.Chance / subsets.Length))
                        );
                    })
            )
        );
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
