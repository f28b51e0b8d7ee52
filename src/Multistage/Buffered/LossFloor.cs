using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>The share of packets that is lost whatever the buffer: to faults, and on overloaded links.</summary>
internal static class LossFloor
{
    /// <summary>The limit as the buffer grows, where each link carries what it is offered or else all it can.</summary>
    public static Fraction Of(QueuePlan plan)
    {
        List<Fraction> rates = [];
        Fraction offered = 0;
        Fraction delivered = 0;
        foreach (Feeder feeder in plan.Feeders)
        {
            Fraction entering = feeder.Load?.AsFraction ?? feeder.Inputs.Select(Carried).Total();
            Fraction asking = entering * feeder.Turn.AsFraction!.Value;
            rates.Add(asking > 1 && !plan.IsIdle ? 1 : asking);
            offered += feeder.Stage == 0 ? feeder.Copies * asking : 0;
            delivered += feeder.IntoSinks * rates[^1];
        }

        return offered.IsZero ? 0 : 1 - (delivered / offered);

        Fraction Carried(FeederCount input) => input.Count * rates[input.Feeder];
    }

    /// <summary>
    /// If so many places do not reach the floor, none do. It is reached only where a queue is never empty or never
    /// full, whatever the luck. A second place can ensure that for two sources whose bursts or pauses last one cycle.
    /// </summary>
    public static int MostPlacesToReach(QueuePlan plan)
    {
        if (plan.Burst?.AsFraction is not { } burst)
        {
            return 1;
        }

        bool hasShortestPauses = plan.Feeders.Exists(feeder => feeder.Load?.AsFraction == burst / (burst + 1));
        return burst == 1 || hasShortestPauses ? 2 : 1;
    }

    /// <summary>A lower bound on any wiring.</summary>
    public static double AtLeast(ClockedSystem system)
    {
        Scenario scenario = system.Scenario;
        bool hasSeveralPaths = system.Network.HasChoices || QueueModels.SeveralPaths(scenario) is not null;
        if (system.Packets is not null || (system.Switches.Blocks && hasSeveralPaths))
        {
            // Packets that are held back can take other channels than the mean flows do.
            return 0;
        }

        return LossBound.Of(scenario, MeanFlows.Of<Real>(scenario));
    }
}
