using Multistage.Networks;

namespace Multistage.Buffered;

/// <summary>
/// This many links out of a stage, from 1, would each be offered this many packets a cycle if none were lost on the
/// way.
/// </summary>
internal readonly record struct SharedLink(int Stage, Fraction Count, Fraction Rate);

/// <summary>
/// The traffic on the links that several sources use. A link with one source never queues, even at load 1.
/// </summary>
internal static class SharedLinks
{
    /// <summary>In the order of their stages.</summary>
    public static SharedLink[] Of(BufferedNetwork network, long seed)
    {
        (Fraction radix, Fraction load) = (
            Scalars.Convert<Fraction>(network.Radix),
            Scalars.Convert<Fraction>(network.Load)
        );
        if (network.Pattern is { } pattern)
        {
            int size = Ports(network);
            return
            [
                .. OfPermutation(pattern.Destinations(size, size, seed), (int)radix.Numerator, network.Stages, load),
            ];
        }

        // A link of stage s joins k^s sources to ports / k^s sinks, and k^(stages - s) links of that stage lead to the
        // first sink.
        Fraction ports = radix.Pow(network.Stages),
            hot = network.HotSpot ?? 1 / ports,
            cool = (1 - hot) / (ports - 1);
        return
        [
            .. Enumerable
                .Range(1, network.Stages)
                .SelectMany(stage =>
                    (SharedLink[])
                        [
                            new(
                                stage,
                                ports / radix.Pow(stage),
                                load * ((ports * cool) + (radix.Pow(stage) * (hot - cool)))
                            ),
                            new(stage, ports - (ports / radix.Pow(stage)), load * ports * cool),
                        ]
                ),
        ];
    }

    /// <summary>The sources of a network that is small enough to simulate.</summary>
    public static int Ports(BufferedNetwork network)
    {
        double ports = Math.Pow(Scalars.Convert<Real>(network.Radix).Value, network.Stages);
        Limits.Require(ports * network.Stages, Limits.Channels, "queues to simulate");
        return (int)Math.Round(ports);
    }

    private static IEnumerable<SharedLink> OfPermutation(int[] sinks, int radix, int stages, Fraction load)
    {
        int[] lines = [.. Enumerable.Range(0, sinks.Length)];
        for (int stage = 1, unit = sinks.Length / radix; stage <= stages; stage++, unit /= radix)
        {
            int[] users = new int[sinks.Length];
            for (int source = 0; source < sinks.Length; source++)
            {
                lines[source] = (lines[source] % (sinks.Length / radix) * radix) + (sinks[source] / unit % radix);
                users[lines[source]]++;
            }

            foreach (
                (int sources, int links) in users
                    .Where(count => count > 1)
                    .CountBy(count => count)
                    .OrderByDescending(group => group.Key)
            )
            {
                yield return new SharedLink(stage, links, sources * load);
            }
        }
    }
}
