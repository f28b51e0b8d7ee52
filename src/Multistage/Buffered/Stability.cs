using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>
/// Whether unlimited output queues have a steady state. They lose nothing and never block, so their flows decide. For
/// other unlimited queues only a <see cref="Pilot"/> can tell.
/// </summary>
internal static class Stability
{
    // Flows in floats are worked out again in fractions if a queue is this near its limit.
    private const double FloatDoubt = 1e-9;

    public static bool IsDecidedByFlows(BufferedSwitches switches) =>
        switches is { Buffer: null, Queues: QueueSide.Output };

    /// <exception cref="UnstableException">The flows show that a queue grows without bound.</exception>
    public static void Require(ClockedSystem system)
    {
        if (!IsDecidedByFlows(system.Switches) || system.Packets is not null || system.Scenario.IsSymbolic)
        {
            return;
        }

        // With destinations of each source's own, fractions can grow very long.
        if (system.Scenario.OwnDestinations is not null)
        {
            MeanFlows<Real> floats = MeanFlows.Of<Real>(system.Scenario);
            if (!Busiest(system, floats).Any(use => Math.Abs(use.Share.ToDouble() - 1) < FloatDoubt))
            {
                Require(system, floats);
                return;
            }
        }

        Require(system, MeanFlows.Of<Fraction>(system.Scenario));
    }

    /// <param name="reason">Which queue grows, and why.</param>
    /// <param name="throughput">At saturation.</param>
    public static UnstableException Saturated(string reason, Quantity throughput)
    {
        // Of an estimate, only as many digits as its interval allows.
        int digits = throughput.Low is null ? 6 : 3;
        string about = throughput.Low is null ? "" : "about ";
        string value = Rounding.ToDecimal(Rounding.ToFraction(throughput.Value!.Value), digits);
        return new($"{reason}. The saturation throughput is {about}{value}") { SaturationThroughput = throughput };
    }

    /// <summary>The network saturates when all loads, scaled alike, just fill its busiest queue's channels.</summary>
    private static void Require<T>(ClockedSystem system, MeanFlows<T> flows)
        where T : IScalar<T>
    {
        (QueueSite? site, Fraction share) = Busiest(system, flows)
            .TakeWhile(use => use.Share >= 1)
            .FirstOrDefault(use => use.Share > 1 || ArrivalsVary(system, use.Site));
        if (site is null)
        {
            return;
        }

        string limit = site.Heads == 1 ? "1 packet" : $"{site.Heads} packets";
        throw Saturated(
            $"with no limit on the buffer, the queue {site.Name(system.Network)} must be offered under {limit} a cycle, "
                + $"and is offered {Rounding.ToDecimal(share * site.Heads, 6)}",
            Quantity.Of(flows.Delivered / T.From(share) / system.Network.SinkCount)
        );
    }

    /// <summary>The queues by the share of their channels that they need, from the largest down.</summary>
    private static IEnumerable<(QueueSite Site, Fraction Share)> Busiest<T>(ClockedSystem system, MeanFlows<T> flows)
        where T : IScalar<T>
    {
        return system.Queues.Where(site => site.Stage > 0).Select(Use).OrderByDescending(use => use.Share);

        (QueueSite Site, Fraction Share) Use(QueueSite site)
        {
            T rate = flows.ByDirection[site.Node][system.Network.Channels[site.Channels[0]].Direction];
            return (site, Quantity.Of(rate).ToExpr().AsFraction!.Value / site.Heads);
        }
    }

    /// <summary>
    /// A queue that is offered just what it can send wanders off if its arrivals vary. They do not if they all pass some
    /// sources and channels that are only as many as its own channels; nor if they are all the packets of twice as many
    /// sources, each of which sends in every second cycle.
    /// </summary>
    private static bool ArrivalsVary(ClockedSystem system, QueueSite site)
    {
        var paths = new SeparatePaths(system, site);
        return paths.AreMoreThan(site.Heads) && !AreRegular(paths.Sources());

        bool AreRegular(int[] sources) => sources.Length == 2 * site.Heads && sources.All(system.Alternates);
    }
}
