using Multistage.Workloads;

namespace Multistage.Queueing;

/// <summary>A system's distinct directions. Its rates and times are in mean services.</summary>
internal sealed class StationPlan
{
    public StationPlan(PacketSystem system)
    {
        System = system;
        Scenario scenario = system.Scenario;
        IsIdle = scenario.Offered.IsZero;
        Flows = new(scenario, IsIdle ? scenario.LoneLoads() : system.LoadsInServices(), scenario.OwnDestinations);
    }

    public PacketSystem System { get; }

    public FlowPlan Flows { get; }

    /// <summary>
    /// Whether nothing is offered. Each source then stands in the plan with the rate 1, for the way of a lone packet.
    /// </summary>
    public bool IsIdle { get; }

    public List<PlannedDirection> Directions => Flows.Directions;

    public IEnumerable<PlannedDirection> Queues => Directions.Where(direction => direction.IsQueue);

    public int? Buffer => System.Switches.Buffer;

    /// <summary>Whether a queue can turn packets away.</summary>
    public bool CanOverflow => Buffer is not null && !IsIdle;

    /// <summary>Whether some queue's packets go on to another.</summary>
    public bool HasQueuesInSeries => Queues.Any(IsBehindQueue);

    /// <summary>Whether every queue that feeds another has Poisson arrivals.</summary>
    public bool HasAtMostTwoInSeries =>
        !Queues.SelectMany(queue => queue.Feeds).Any(feed => IsBehindQueue(Directions[feed.From]));

    public bool IsBehindQueue(PlannedDirection queue) => queue.Feeds.Any(feed => Directions[feed.From].IsQueue);

    /// <summary>The first queue of the network that has this place in the plan.</summary>
    public QueueSite SiteOf(int place) => System.Queues.First(site => Flows.PlaceOf(site.Channels[0]) == place);
}
