using Multistage.Unbuffered;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>
/// Writes the results of a system that has been solved. <paramref name="show"/> gives a value its form.
/// </summary>
internal sealed class ExactReport<T>(ClockedSystem system, Func<Expr, T> convert, Func<T, Quantity> show)
    where T : IScalar<T>
{
    /// <summary>The results of the whole network.</summary>
    /// <param name="bandwidth">The packets that are delivered in a cycle.</param>
    /// <param name="arriving">The mean number of packets in the system that will be delivered.</param>
    public BufferedAnalysis Totals(T bandwidth, T arriving)
    {
        Quantity throughput = show(bandwidth / system.Network.SinkCount);
        T offered = convert(system.Scenario.Offered);
        if (offered.IsZero)
        {
            // The limit is that of a packet that meets no other.
            offered = 1;
            bandwidth = convert(LoneMessage.Success(system.Scenario));
            arriving = convert(LoneMessage.Switches(system.Scenario));
        }

        ClockedSystem.RequireArrivals(!bandwidth.IsZero);
        return Totals(throughput, show(1 - (bandwidth / offered)), show(arriving / bandwidth));
    }

    public BufferedAnalysis Totals(Quantity throughput, Quantity loss, Quantity transitTime) =>
        new(throughput, loss, transitTime, []) { Outputs = system.Network.SinkCount };

    /// <summary>Adds the tables. Queues that are alike share a law, which is then written once.</summary>
    /// <param name="totals">What they are added to.</param>
    /// <param name="lawOf">Takes a place in <see cref="ClockedSystem.Queues"/>.</param>
    public BufferedAnalysis WithQueues(BufferedAnalysis totals, Func<int, QueueLaw<T>> lawOf)
    {
        Dictionary<QueueLaw<T>, QueueUse> written = [];
        List<QueueUse> queues = [];
        int[] listed = [.. Enumerable.Range(0, system.Queues.Length).Skip(system.FirstListed)];
        foreach (int queue in listed)
        {
            QueueLaw<T> law = lawOf(queue);
            if (!written.TryGetValue(law, out QueueUse? row))
            {
                row = new("", 0, show(law.Utilization), show(law.Lost), show(law.Mean));
                written[law] = row;
            }

            QueueSite site = system.Queues[queue];
            queues.Add(row with { Name = site.Name(system.Network), Stage = site.Stage });
        }

        ILookup<int, int> byStage = listed.ToLookup(queue => system.Queues[queue].Stage);
        IEnumerable<BufferedStage> stages = Enumerable
            .Range(1, system.Network.Stages)
            .Select(stage => Stage([.. byStage[stage]], lawOf));
        return totals with { Stages = [.. stages], Queues = queues };
    }

    private BufferedStage Stage(int[] queues, Func<int, QueueLaw<T>> lawOf)
    {
        Quantity zero = show(0);
        if (queues.Length == 0)
        {
            return new(zero, zero, zero, [show(1)]);
        }

        KeyValuePair<QueueLaw<T>, int>[] laws = [.. queues.CountBy(lawOf)];
        long places = queues.Max(queue => system.Queues[queue].Capacity!.Value);
        Limits.Require(places, Limits.ReportedValues, "probabilities in the pmf of a queue");
        Quantity[] pmf = [.. Enumerable.Range(0, (int)places + 1).Select(length => Mean(law => law.Chance(length)))];
        return new(Mean(law => law.Utilization), Mean(law => law.Lost), Mean(law => law.Mean), pmf);

        Quantity Mean(Func<QueueLaw<T>, T> value)
        {
            T total = laws.Select(alike => alike.Value * value(alike.Key)).Total();
            return total.IsZero ? zero : show(total / queues.Length);
        }
    }
}
