using CsCheck;
using Multistage.Networks;
using Multistage.Unbuffered;

namespace Multistage.Tests.Unbuffered;

/// <summary>Random small networks with uneven dilations, depths, loads, traffic and faults.</summary>
internal static class Samples
{
    private const int MostChannels = 40;

    /// <summary>A case that fails shrinks to one with fewer channels.</summary>
    public static Gen<Sample> Any { get; } = new Generator();

    public static Sample Random(int seed) => TryDraw(new Random(seed).Next) ?? Random(seed + 1_000_003);

    /// <summary>A sample, and from one to this many of its channels.</summary>
    public static Gen<(Sample Sample, int[] Channels)> WithChannels(int most) =>
        Gen.Select(Any, Gen.Int[0, 10 * MostChannels].Array[most], (sample, picks) =>
            (sample, picks.Select(pick => pick % sample.Channels.Count).Distinct().ToArray())
        );

    public static Network Network(this Sample sample) => Multistage.Networks.Network.FromChannels(sample.Channels);

    public static Conditions Conditions(this Sample sample) =>
        new()
        {
            SourceLoads = sample.Loads.ToDictionary(load => load.Key, load => (Expr)load.Value),
            Traffic = sample.Weights.ToDictionary(weight => weight.Key, weight => (Expr)weight.Value),
            Failed = [.. sample.Failed.Select(sample.Name)],
            SinkCapacity = sample.Capacity,
        };

    public static string Name(this Sample sample, int channel)
    {
        (string from, string to) = sample.Channels[channel];
        int earlierTwins = sample.Channels.Take(channel).Count(other => other == (from, to));
        return $"{from}:{to}:{earlierTwins}";
    }

    /// <summary>
    /// Null if the network came out too large. <paramref name="next"/> draws from its first argument up to its second.
    /// </summary>
    private static Sample TryDraw(Func<int, int, int> next)
    {
        List<(string From, string To)> channels = [];
        Dictionary<string, Fraction> weights = [];
        int switches = 0;
        string[] sources = [.. Enumerable.Range(0, next(2, 5)).Select(i => $"i{i}")];
        Grow(sources, sinks: next(2, 5), stagesLeft: next(1, 4));
        if (channels.Count > MostChannels)
        {
            return null;
        }

        // Something is always sent, and has somewhere to go.
        weights["o0"] += 1;
        var loads = sources.ToDictionary(source => source, source => Fraction.Of(next(source == "i0" ? 1 : 0, 6), 5));
        HashSet<int> failed = [.. Enumerable.Range(0, next(0, 3)).Select(_ => next(0, channels.Count))];
        int? capacity = next(0, 3) == 0 ? next(1, 3) : null;
        return new Sample(channels, loads, weights, failed, capacity);

        // Gives the nodes directions that divide their sinks between them.
        void Grow(string[] nodes, int sinks, int stagesLeft)
        {
            while (sinks > 0)
            {
                int reached = stagesLeft == 0 ? 1 : next(1, sinks + 1);
                bool endsHere = stagesLeft == 0 || (reached == 1 && next(0, 3) == 0);
                if (endsHere)
                {
                    string sink = $"o{weights.Count}";
                    Wire(nodes, [sink]);
                    weights[sink] = next(0, 4);
                }
                else
                {
                    string[] stage = [.. Enumerable.Range(switches, next(1, 4)).Select(number => $"x{number}")];
                    switches += stage.Length;
                    Grow(Wire(nodes, stage), reached, stagesLeft - 1);
                }

                sinks -= reached;
            }
        }

        // Gives each node a few channels to the targets, and returns the targets that got any.
        string[] Wire(string[] nodes, string[] targets)
        {
            int first = channels.Count;
            foreach (string node in nodes)
            {
                int dilation = next(1, 4);
                for (int i = 0; i < dilation; i++)
                {
                    channels.Add((node, targets[next(0, targets.Length)]));
                }
            }

            return [.. channels.Skip(first).Select(channel => channel.To).Distinct()];
        }
    }

    private sealed class Generator : Gen<Sample>
    {
        public override Sample Generate(PCG pcg, Size min, out Size size)
        {
            Sample sample = null;
            while (sample is null)
            {
                sample = TryDraw((low, end) => low + (int)pcg.Next((uint)(end - low)));
            }

            size = new Size((ulong)sample.Channels.Count);
            return sample;
        }
    }
}
