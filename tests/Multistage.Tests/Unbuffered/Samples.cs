using Multistage.Networks;
using Multistage.Unbuffered;

namespace Multistage.Tests.Unbuffered;

/// <summary>Seeded small networks with uneven dilations, depths, loads, traffic and faults.</summary>
internal static class Samples
{
    public static Sample Random(int seed)
    {
        var random = new Random(seed);
        List<(string From, string To)> channels = [];
        Dictionary<string, Fraction> weights = [];
        int switches = 0;
        string[] sources = [.. Enumerable.Range(0, random.Next(2, 5)).Select(i => $"i{i}")];
        Grow(sources, random.Next(2, 5), random.Next(1, 4));
        if (channels.Count > 40)
        {
            return Random(seed + 1_000_003);
        }

        weights["o0"] += 1;
        return new Sample(
            channels,
            sources.ToDictionary(source => source, source => Fraction.Of(random.Next(source == "i0" ? 1 : 0, 6), 5)),
            weights,
            [.. Enumerable.Range(0, random.Next(3)).Select(_ => random.Next(channels.Count))],
            random.Next(3) == 0 ? random.Next(1, 3) : null
        );

        // Gives the nodes directions that split their sinks between them.
        void Grow(string[] nodes, int sinks, int stagesLeft)
        {
            for (int share; sinks > 0; sinks -= share)
            {
                share = stagesLeft == 0 ? 1 : random.Next(1, sinks + 1);
                bool end = stagesLeft == 0 || (share == 1 && random.Next(3) == 0);
                string[] next = end
                    ? [$"o{weights.Count}"]
                    : [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => $"x{switches++}")];
                (string, string To)[] added =
                [
                    .. nodes.SelectMany(node => random.GetItems(next, random.Next(1, 4)).Select(to => (node, to))),
                ];
                channels.AddRange(added);
                if (end)
                {
                    weights[next[0]] = random.Next(4);
                }
                else
                {
                    Grow([.. added.Select(channel => channel.To).Distinct()], share, stagesLeft - 1);
                }
            }
        }
    }

    public static Network Network(this Sample sample) => Multistage.Networks.Network.FromChannels(sample.Channels);

    public static Conditions Conditions(this Sample sample) =>
        new()
        {
            SourceLoads = sample.Loads.ToDictionary(load => load.Key, load => (Expr)load.Value),
            Traffic = sample.Weights.ToDictionary(weight => weight.Key, weight => (Expr)weight.Value),
            Failed = [.. sample.Failed.Select(sample.Name)],
            SinkCapacity = sample.Capacity,
        };

    public static string Name(this Sample sample, int channel) =>
        $"{sample.Channels[channel].From}:{sample.Channels[channel].To}:{sample.Channels.Take(channel).Count(sample.Channels[channel].Equals)}";
}
