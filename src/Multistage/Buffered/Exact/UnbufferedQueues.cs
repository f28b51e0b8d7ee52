using Multistage.Loads;
using Multistage.Networks;
using Multistage.Unbuffered;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>
/// Reads an unbuffered network as one with queues. A queue holds the messages that ask for its direction, up to its
/// channels, and turns the others away.
/// </summary>
internal sealed class UnbufferedQueues<T>(ClockedSystem system, ISolver<T> solver, Func<T, Quantity> show)
    where T : IScalar<T>
{
    private readonly Network network = system.Network;
    private readonly Scenario scenario = system.Scenario;
    private readonly ExactReport<T> report = new(system, Scalars.Convert<T>, show);

    public BufferedAnalysis Analyze(Analysis unbuffered)
    {
        ClockedSystem.RequireArrivals(!unbuffered.Success.ToExpr().IsZero);
        Quantity throughput = show(Scalars.Convert<T>(unbuffered.Bandwidth.ToExpr()) / network.SinkCount);
        BufferedAnalysis totals = report.Totals(throughput, unbuffered.Blocking, show(Switches())) with
        {
            Notes = unbuffered.Notes,
        };
        try
        {
            QueueLaw<T>[] laws = Laws([.. system.Queues.Skip(network.SourceCount).Select(site => site.Channels)]);
            return report.WithQueues(totals, queue => laws[queue - network.SourceCount]);
        }
        catch (LimitException limit)
        {
            return totals with { Notes = [.. totals.Notes, $"The stages and queues are left out: {limit.Cause}."] };
        }
    }

    /// <summary>The mean number of switches that a delivered packet has crossed, which is its transit time.</summary>
    private T Switches()
    {
        int[][] lastBundles =
        [
            .. Enumerable
                .Range(0, network.FirstSink)
                .SelectMany(scenario.BundlesOf)
                .Where(channels => channels.Any(EndsAtSink) && system.IsUsed(channels[0])),
        ];
        int[] depths = Array.ConvertAll(lastBundles, channels => scenario.StageBefore(channels[0]));
        if (depths.Distinct().Count() == 1)
        {
            return depths[0];
        }

        if (scenario.Offered.IsZero)
        {
            return Scalars.Convert<T>(LoneMessage.Switches(scenario) / LoneMessage.Success(scenario));
        }

        // The channels of a direction are equally busy.
        T[] delivered =
        [
            .. Laws(lastBundles).Zip(lastBundles, (law, channels) => law.Utilization * channels.Count(EndsAtSink)),
        ];
        return delivered.Zip(depths, (packets, depth) => packets * depth).Total() / delivered.Total();
    }

    private bool EndsAtSink(int channel) => network.Channels[channel].To >= network.FirstSink;

    /// <summary>For the working channels of each of some directions.</summary>
    private QueueLaw<T>[] Laws(int[][] bundles)
    {
        Load<T>[] asking = bundles.Length == 0 ? [] : solver.Asking(Array.ConvertAll(bundles, channels => channels[0]));
        Dictionary<(Load<T> Asking, int Places), QueueLaw<T>> known = [];
        return [.. asking.Zip(bundles, (load, channels) => Law(load, channels.Length))];

        QueueLaw<T> Law(Load<T> load, int places)
        {
            if (!known.TryGetValue((load, places), out QueueLaw<T>? law))
            {
                law = new([.. load.Concentrate(places).Probabilities], load.Excess(places), places);
                known[(load, places)] = law;
            }

            return law;
        }
    }
}
