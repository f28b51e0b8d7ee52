using Multistage.Chains;
using Multistage.Workloads;

namespace Multistage.Queueing;

/// <summary>A network's results from its solved queues, in any number type.</summary>
internal sealed class StationReport<T>(StationSolution<T> solution, SolveOptions options)
    where T : IScalar<T>
{
    // Floats that rest on chances near those that are taken as 0 have lost digits.
    private const double LeastShown = 1e-280;

    private readonly StationPlan plan = solution.Plan;
    private readonly PacketSystem system = solution.Plan.System;
    private readonly T serviceRate = solution.Numbers.Convert(solution.Plan.System.Switches.ServiceRate);
    private readonly Quantity zero = solution.Numbers.Show(0);

    // The queues of the plan, and how many there are of each.
    private readonly (PlannedDirection Direction, SolvedStation<T> Queue)[] solved =
    [
        .. solution.Plan.Directions.Zip(solution.Queues).Where(pair => pair.Second is not null)!,
    ];

    private bool hasUnderflow;

    /// <exception cref="InputException">No packet can arrive.</exception>
    public QueueingAnalysis Analysis()
    {
        if (!plan.Directions.Exists(direction => direction.IntoSinks > 0))
        {
            throw PacketSystem.NoPath();
        }

        FollowedTraffic<T> traffic = solution.Traffic;
        Traffic<T> delivered = Delivered();
        T lost = traffic.Stranded + solved.Select(one => one.Direction.Copies * one.Queue.Lost).Total();
        ILookup<int, QueueSite> sites = system.Queues.ToLookup(site => site.Stage);
        var analysis = new QueueingAnalysis(
            Delay: Time(delivered.Waited + delivered.Passed),
            Waiting: Time(delivered.Waited),
            Throughput: plan.IsIdle ? zero : Rate(delivered.Rate),
            Loss: T.IsRoundedBelow(lost, LeastShown) ? zero : Show(lost / traffic.Offered),
            [.. Enumerable.Range(1, system.Network.Stages).Select(stage => Stage(stage, [.. sites[stage]]))]
        )
        {
            Queues = Queues(),
        };
        return analysis with { Notes = [.. StationNotes.Of(plan, solution.Lengths), .. Notes()] };
    }

    /// <summary>Where nothing is lost, Little's law gives the wait as one term for each queue: a shorter formula.</summary>
    private Traffic<T> Delivered()
    {
        FollowedTraffic<T> traffic = solution.Traffic;
        if (plan.CanOverflow || !traffic.Stranded.IsZero)
        {
            return traffic.Delivered;
        }

        T offered = solution.Numbers.Simplified(traffic.Offered);
        return new(offered, traffic.Delivered.Passed, solved.Select(Waited).Total());

        T Waited((PlannedDirection Direction, SolvedStation<T> Queue) one) =>
            solution.Numbers.Simplified(one.Direction.Copies * one.Queue.Served / offered * one.Queue.Wait);
    }

    private Quantity Show(T value) => Scaled(value, value);

    private Quantity Rate(T value) => Scaled(value, value * serviceRate);

    private Quantity Time(T value) => Scaled(value, value / serviceRate);

    private Quantity Scaled(T inServices, T shown)
    {
        options.Cancellation.ThrowIfCancellationRequested();
        if (inServices.IsZero || T.IsRoundedBelow(inServices, LeastShown))
        {
            hasUnderflow |= !inServices.IsZero;
            return zero;
        }

        if (T.IsOutOfRange(shown))
        {
            throw new FixedLimitException("a result is outside the range of floats");
        }

        return solution.Numbers.Show(shown);
    }

    private StationUse[] Queues()
    {
        var unused = new StationUse("", 0, zero, zero, zero, zero);
        StationUse[] byPlace = [.. plan.Directions.Zip(solution.Queues, Unnamed)];
        return Array.ConvertAll(system.Queues, Named);

        StationUse Unnamed(PlannedDirection direction, SolvedStation<T>? queue)
        {
            if (queue is null)
            {
                return unused;
            }

            Quantity utilization = Show(queue.Served / direction.Channels);
            return new("", 0, Rate(queue.Offered), utilization, Rate(queue.Refused), Show(queue.MeanQueue));
        }

        StationUse Named(QueueSite site)
        {
            int place = plan.Flows.PlaceOf(site.Channels[0]);
            StationUse queue = place == FlowPlan.Unused ? unused : byPlace[place];
            return queue with { Name = site.Name(system.Network), Stage = site.Stage };
        }
    }

    /// <summary>The mean of its queues; the wait is that of the packets which they accept.</summary>
    private QueueingStage Stage(int stage, QueueSite[] sites)
    {
        // A stage that has failed altogether reads as one empty queue.
        int queues = Math.Max(1, sites.Length);
        long? places = sites.Length == 0 ? plan.Buffer : sites.Max(site => site.Capacity);
        T[] pmf = Rows.Zeros<T>((int?)places + 1 ?? solution.Numbers.Listed);
        T offered = 0;
        T departing = 0;
        T meanQueue = 0;
        List<Traffic<T>> accepted = [];
        int unused = queues;
        foreach (
            (PlannedDirection direction, SolvedStation<T> queue) in solved.Where(one => one.Direction.Stage == stage)
        )
        {
            T share = (T)direction.Copies / queues;
            unused -= direction.Copies;
            offered += share * queue.Offered;
            departing += share * queue.Departing;
            meanQueue += share * queue.MeanQueue;
            accepted.Add(new(share * queue.Served, Passed: 0, queue.Wait));
            Rows.AddScaled(pmf, share, queue.Pmf);
        }

        pmf[0] += (T)unused / queues;
        T wait = Traffic<T>.Of([.. accepted]).Waited;
        return new(Rate(offered), Rate(departing), Time(wait), Show(meanQueue), Array.ConvertAll(pmf, Show));
    }

    private IEnumerable<string> Notes()
    {
        if (plan.Buffer is null)
        {
            yield return $"Each pmf lists the first {solution.Numbers.Listed} probabilities.";
        }

        if (hasUnderflow || solved.Any(one => one.Queue.Pmf.Any(chance => T.IsRoundedBelow(chance, LeastShown))))
        {
            yield return "A probability, or a rate or time in mean services, below 1e-280, near the end of the range "
                + "of floats, is shown as 0, and so is a loss that rests on it.";
        }
    }
}
