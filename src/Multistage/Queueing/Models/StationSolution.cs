using Multistage.Workloads;

namespace Multistage.Queueing;

/// <summary>Solves a plan's queues from the sources on. The work must have been priced.</summary>
internal sealed class StationSolution<T>
    where T : IScalar<T>
{
    // Below these, floats would lose the digits of 1 - rho, and those of a queue's chain.
    private const double LeastSlack = 1e-7;
    private const double LeastRate = 1e-250;

    private readonly SolveOptions options;

    /// <summary>A link tells so many <paramref name="lengths"/> of its queue apart. With 1, it is Poisson.</summary>
    public StationSolution(StationPlan plan, int lengths, StationNumbers<T> numbers, SolveOptions options)
    {
        Plan = plan;
        Lengths = lengths;
        Numbers = numbers;
        this.options = options;
        Queues = new SolvedStation<T>?[plan.Directions.Count];
        Traffic = new(plan.Flows, numbers.Convert, Pass);
    }

    public StationPlan Plan { get; }

    public int Lengths { get; }

    public StationNumbers<T> Numbers { get; }

    /// <summary>By place in the plan; null for a direction without a queue.</summary>
    public SolvedStation<T>?[] Queues { get; }

    public FollowedTraffic<T> Traffic { get; }

    private static Passage<T> Alike(Demanded<T> demand, T sent, T share, T wait) =>
        new(sent, Array.ConvertAll(demand.ByFeed, _ => new Admission<T>(share, wait)));

    private Passage<T> Pass(Demanded<T> demand)
    {
        options.Reach((double)demand.Place / Queues.Length);
        if (T.IsRoundedBelow(demand.Rate, LeastRate) || T.IsOutOfRange(demand.Rate))
        {
            throw new FixedLimitException("a queue's traffic is outside the range of the model in floats");
        }

        PlannedDirection queue = Plan.Directions[demand.Place];
        SolvedStation<T> solved = Plan switch
        {
            { IsIdle: true } => new(0, 0, 0, 0, Pmf: [1], Alike(demand, demand.Rate, share: 1, wait: 0)),
            { Buffer: null } => Unlimited(queue, demand),
            _ when Lengths > 1 && Plan.IsBehindQueue(queue) => BehindChains(queue, demand),
            _ => Limited(queue, demand),
        };
        Queues[demand.Place] = solved;
        return solved.Passage;
    }

    private SolvedStation<T> Unlimited(PlannedDirection queue, Demanded<T> demand)
    {
        T rate = Numbers.Simplified(demand.Rate);
        if (T.IsRoundedBelow(queue.Channels - rate, LeastSlack * queue.Channels))
        {
            throw new FixedLimitException("an unlimited queue is too close to saturation for floats");
        }

        Station<T> station = Stations.WithServers(rate, queue.Channels, places: null, Numbers.Listed);
        T wait = Numbers.Simplified(station.Wait);
        return new(rate, Served: rate, Refused: 0, wait, [.. station.Pmf], Alike(demand, rate, share: 1, wait));
    }

    private SolvedStation<T> Limited(PlannedDirection queue, Demanded<T> demand)
    {
        // Simplifying would write out the named rates of the queues before.
        T rate = Plan.IsBehindQueue(queue) ? demand.Rate : Numbers.Simplified(demand.Rate);
        Station<T> station = Stations.WithServers(rate, queue.Channels, Plan.Buffer * queue.Channels, Numbers.Listed);
        Flow<T> accepted = station.HandOn(FlowRule.Conserving);
        bool isPublished = Plan.System.Switches.Variant == QueueingVariant.Published;
        Flow<T> byRule = isPublished ? station.HandOn(FlowRule.Published) : accepted;

        // The network's output is what its last queues serve (eq 8), whatever the rule.
        bool isLast = queue.IntoSinks > 0;
        Flow<T> onward = isLast ? accepted : byRule;
        T sent = isLast ? onward.Rho : Numbers.Shortened(onward.Rho, queue.Stage);
        T wait = station.Wait;
        return new(rate, accepted.Rho, accepted.Lost, wait, [.. station.Pmf], Alike(demand, sent, sent / rate, wait))
        {
            Departing = byRule.Rho,
            Lost = onward.Lost,
        };
    }

    private SolvedStation<T> BehindChains(PlannedDirection queue, Demanded<T> demand)
    {
        var inflow = new Inflow<T>([.. queue.Feeds.Select(Input)]);
        return JointStation.Of(inflow, Numbers.Law(inflow, Plan.Buffer!.Value, options), demand.Rate);

        LinkInput<T> Input(Feed feed, int index)
        {
            T asking = demand.ByFeed[index];
            if (Queues[feed.From] is not { } before)
            {
                return new(BirthDeathLink.Poisson(asking), feed.Count, Turn: 1);
            }

            return new(BirthDeathLink.Behind(before.Pmf, Lengths), feed.Count, asking / before.Served);
        }
    }
}
