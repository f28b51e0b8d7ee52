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
        Fraction radix = Scalars.Convert<Fraction>(network.Radix);
        Fraction load = Scalars.Convert<Fraction>(network.Load);
        if (network.Pattern is not { } pattern)
        {
            return OfHotSpot(network.HotSpot, radix, network.Stages, load);
        }

        int ports = Ports(network);
        return OfPermutation(pattern.Destinations(ports, ports, seed), (int)radix.Numerator, network.Stages, load);
    }

    /// <summary>The sources of a network that is small enough to simulate.</summary>
    public static int Ports(BufferedNetwork network)
    {
        double ports = Math.Pow(Scalars.Convert<Real>(network.Radix).Value, network.Stages);
        Limits.Require(ports * network.Stages, Limits.Channels, "queues to simulate");
        return (int)Math.Round(ports);
    }

    /// <summary>
    /// A link of stage s joins k^s sources to ports / k^s sinks, and k^(stages - s) links of that stage lead to the
    /// first sink. Uniform traffic is a hot spot that is no hotter than the rest.
    /// </summary>
    private static SharedLink[] OfHotSpot(Fraction? hotSpot, Fraction radix, int stages, Fraction load)
    {
        Fraction ports = radix.Pow(stages);
        Fraction hot = hotSpot ?? 1 / ports;
        Fraction cool = (1 - hot) / (ports - 1);
        List<SharedLink> links = [];
        for (int stage = 1; stage <= stages; stage++)
        {
            Fraction sources = radix.Pow(stage);
            Fraction hotLinks = ports / sources;
            links.Add(new(stage, hotLinks, Rate: load * ((ports * cool) + (sources * (hot - cool)))));
            links.Add(new(stage, ports - hotLinks, Rate: load * ports * cool));
        }

        return [.. links];
    }

    /// <summary>Follows every source's path. Within a stage, the busiest links come first.</summary>
    private static SharedLink[] OfPermutation(int[] sinks, int radix, int stages, Fraction load)
    {
        int switches = sinks.Length / radix;
        int[] lines = [.. Enumerable.Range(0, sinks.Length)];
        List<SharedLink> links = [];

        // Each stage routes by the next digit of the sink, from the highest.
        int digitValue = switches;
        for (int stage = 1; stage <= stages; stage++)
        {
            int[] users = new int[sinks.Length];
            for (int source = 0; source < sinks.Length; source++)
            {
                int entered = lines[source] % switches;
                int output = sinks[source] / digitValue % radix;
                lines[source] = (entered * radix) + output;
                users[lines[source]]++;
            }

            var linksByUsers = users.Where(count => count > 1).CountBy(count => count);
            foreach ((int sources, int count) in linksByUsers.OrderByDescending(group => group.Key))
            {
                links.Add(new(stage, count, sources * load));
            }

            digitValue /= radix;
        }

        return [.. links];
    }
}
