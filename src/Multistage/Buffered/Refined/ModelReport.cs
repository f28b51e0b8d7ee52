using Multistage.Chains;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>A network's results from its solved feeders, in any number type.</summary>
internal sealed class ModelReport<T>(ClockedSystem system, ModelSolution<T> solution, Func<T, Quantity> quantity)
    where T : IScalar<T>
{
    // Floats that rest on chances near those that are taken as 0 have lost digits.
    private const double LeastShown = 1e-280;

    private readonly QueuePlan plan = solution.Layout.Plan;
    private readonly int listed = solution.Layout.Listed;
    private readonly Quantity zero = quantity(0);

    public BufferedAnalysis Analysis()
    {
        ClockedSystem.RequireArrivals(!solution.Delivered.IsZero);
        int sinks = system.Network.SinkCount;
        return new(
            Throughput: plan.IsIdle ? zero : Show(solution.Delivered / sinks),
            Loss: T.IsRoundedBelow(solution.Lost, LeastShown) ? zero : Show(solution.Loss),
            TransitTime: Show(solution.TransitTime),
            Stages()
        )
        {
            Outputs = sinks,
            Queues = Queues(),
            Notes = [.. Notes()],
        };
    }

    private Quantity Show(T value) => value.IsZero || T.IsRoundedBelow(value, LeastShown) ? zero : quantity(value);

    private T Busy(SolvedFeeder<T> queue) => plan.IsIdle ? 0 : queue.Rate;

    private QueueUse[] Queues()
    {
        var unused = new QueueUse("", 0, zero, zero, zero);
        QueueUse[] byFeeder = [.. solution.Feeders.Select(Unnamed)];
        return Array.ConvertAll(system.Queues[system.FirstListed..], Named);

        QueueUse Unnamed(SolvedFeeder<T> queue, int feeder) =>
            plan.Feeders[feeder].Stage == 0
                ? unused
                : new("", 0, Show(Busy(queue)), Show(queue.Lost), Show(queue.MeanQueue));

        QueueUse Named(QueueSite site)
        {
            int feeder = plan.OfChannel[site.Channels[0]];
            QueueUse queue = feeder == QueuePlan.Unused ? unused : byFeeder[feeder];
            return queue with { Name = site.Name(system.Network), Stage = site.Stage };
        }
    }

    private BufferedStage[] Stages()
    {
        int[] queues = new int[system.Network.Stages + 1];
        foreach (QueueSite site in system.Queues)
        {
            queues[site.Stage]++;
        }

        var stages = new BufferedStage[system.Network.Stages];
        for (int stage = 1; stage <= stages.Length; stage++)
        {
            // A stage that has failed altogether reads as one empty queue.
            stages[stage - 1] = Stage(stage, Math.Max(1, queues[stage]));
        }

        return stages;
    }

    private BufferedStage Stage(int stage, int queues)
    {
        T busy = 0;
        T lost = 0;
        T meanQueue = 0;
        T[] pmf = Rows.Zeros<T>(listed);
        int unused = queues;
        for (int feeder = 0; feeder < plan.Feeders.Count; feeder++)
        {
            if (plan.Feeders[feeder].Stage != stage)
            {
                continue;
            }

            SolvedFeeder<T> queue = solution.Feeders[feeder];
            T share = (T)plan.Feeders[feeder].Copies / queues;
            unused -= plan.Feeders[feeder].Copies;
            busy += share * Busy(queue);
            lost += share * queue.Lost;
            meanQueue += share * queue.MeanQueue;
            Rows.AddScaled(pmf, share, queue.Pmf[..Math.Min(listed, queue.Pmf.Length)]);
        }

        pmf[0] += (T)unused / queues;
        return new(Show(busy), Show(lost), Show(meanQueue), Array.ConvertAll(pmf, Show));
    }

    private IEnumerable<string> Notes()
    {
        if (solution.Layout.Buffer is null)
        {
            yield return $"Each pmf lists the first {listed} probabilities.";
        }

        if (solution.Feeders.Where((_, feeder) => CanOverflow(plan.Feeders[feeder])).Any(HasUnderflow))
        {
            yield return "A probability or a number of packets in a cycle below 1e-280, near the end of the range of "
                + "floats, is shown as 0, and so is a loss that rests on it.";
        }
    }

    private bool CanOverflow(Feeder feeder) => feeder.InputCount > 1 && !plan.IsIdle;

    private bool HasUnderflow(SolvedFeeder<T> queue)
    {
        bool losesTooFew = solution.Layout.Buffer is not null && T.IsRoundedBelow(queue.Lost, LeastShown);
        return losesTooFew || queue.Pmf.Take(listed).Any(chance => T.IsRoundedBelow(chance, LeastShown));
    }
}
