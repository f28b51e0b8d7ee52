using Multistage.Workloads;

namespace Multistage.Queueing;

/// <summary>Says how far a model's results are those of the system.</summary>
internal static class StationNotes
{
    private const string Compare = "`Method.Simulate` shows by how much.";

    /// <summary>For links that tell so many <paramref name="lengths"/> apart.</summary>
    public static IEnumerable<string> Of(StationPlan plan, int lengths) =>
        plan switch
        {
            { IsIdle: true } => ["The results are those of the system, in the limit as the arrival rates vanish."],
            { Buffer: null } => [OfUnlimited(plan)],
            { HasQueuesInSeries: false } => OfOneQueueEach(plan),
            _ when lengths == 1 => OfPoissonLinks(plan),
            _ => OfChains(plan, lengths),
        };

    /// <summary>
    /// All that leaves an M/M/d queue is Poisson, but what leaves by one channel is not: a packet that comes while that
    /// channel is busy takes another.
    /// </summary>
    private static string OfUnlimited(StationPlan plan)
    {
        if (Array.Find(plan.System.Queues, Forks) is not { } fork)
        {
            return "The results are those of the system, which is a Jackson network of M/M/d queues.";
        }

        return "Throughput, loss and utilizations are those of the system. Delay, waiting and queue lengths are those "
            + "of a Jackson network, which overrates them: where a queue's channels lead to different nodes, as "
            + $"those of {fork.Name(plan.System.Network)} do, each carries a stream that is smoother than Poisson. "
            + Compare;

        bool Forks(QueueSite site) =>
            plan.Flows.PlaceOf(site.Channels[0]) != FlowPlan.Unused
            && site.Channels.DistinctBy(channel => plan.System.Network.Channels[channel].To).Count() > 1;
    }

    private static IEnumerable<string> OfOneQueueEach(StationPlan plan)
    {
        yield return plan.System.Switches.Variant == QueueingVariant.Published
            ? "Each queue has Poisson arrivals and is solved as it is in the system, but the published flow rule "
                + "hands on more packets than a queue accepts."
            : "The results are those of the system: each queue has Poisson arrivals.";
    }

    private static IEnumerable<string> OfPoissonLinks(StationPlan plan)
    {
        QueueingVariant variant = plan.System.Switches.Variant;
        if (variant == QueueingVariant.Refined)
        {
            string reason = StationModels.SeveralPaths(plan) ?? "chains for the links do not fit the budget";
            yield return $"Flows through M/M/d/K queues were used in place of the refined model, since {reason}.";
        }

        yield return $"The model approximates the system: it takes the arrivals at later stages as Poisson. {Compare}";
        if (variant == QueueingVariant.Published)
        {
            yield return "The published flow rule hands on more packets than a queue accepts.";
        }
    }

    private static IEnumerable<string> OfChains(StationPlan plan, int lengths)
    {
        bool isCapped = lengths <= plan.Buffer;
        if (plan.HasAtMostTwoInSeries && !isCapped)
        {
            yield return "Throughput, loss and queues are those of the system. Delay and waiting are approximate: a "
                + $"queue's mean stay also counts the packets that are lost later. {Compare}";
            yield break;
        }

        yield return "The refined model approximates the system: it takes each link as a birth-death chain on the "
            + $"length of its queue. {Compare}";
        if (plan.Queues.Any(queue => TakesAllOfOneLink(plan, queue)))
        {
            yield return "Some queues take all the packets of one link and no others, where the model is at its "
                + "worst: ten such queues of one place in a row deliver a quarter more than it gives.";
        }

        if (isCapped)
        {
            yield return $"Each link's chain stops at the length {lengths - 1}, which stands for that or more. That "
                + "moves the results towards those of Poisson links. A larger `Budget` allows longer chains.";
        }
    }

    /// <summary>No merging or splitting then blurs the order in which the link's own packets came to its queue.</summary>
    private static bool TakesAllOfOneLink(StationPlan plan, PlannedDirection queue) =>
        queue.Feeds is [{ Count: 1 } feed]
        && feed.Share.AsFraction == 1
        && feed.Taps.Length == plan.Directions[feed.From].Streams
        && plan.IsBehindQueue(plan.Directions[feed.From]);
}
