namespace Multistage.Workloads;

/// <summary>
/// The mean traffic on each direction if only faults lose packets, and a direction's working channels share its
/// packets evenly. So do those of several directions toward one sink.
/// </summary>
/// <param name="ByDirection">By node and direction, what asks for it.</param>
/// <param name="Offered">What the sources send.</param>
/// <param name="Delivered">What reaches the sinks.</param>
/// <param name="Passed">The same, with each packet times the switches on its path.</param>
internal sealed record MeanFlows<T>(T[][] ByDirection, T Offered, T Delivered, T Passed);

/// <summary>Follows the traffic past queues that neither lose nor delay.</summary>
internal static class MeanFlows
{
    public static MeanFlows<T> Of<T>(Scenario scenario)
        where T : IScalar<T> => Of<T>(scenario, scenario.Loads, scenario.OwnDestinations);

    /// <summary>With other loads, or other destinations of each source's own.</summary>
    public static MeanFlows<T> Of<T>(Scenario scenario, Expr[] loads, Destination[][]? own)
        where T : IScalar<T> => Of<T>(new FlowPlan(scenario, loads, own), loads);

    /// <summary>From a plan that was made with these loads.</summary>
    public static MeanFlows<T> Of<T>(FlowPlan plan, Expr[] loads)
        where T : IScalar<T>
    {
        var traffic = new FollowedTraffic<T>(plan, Scalars.Convert<T>);
        return new(
            Array.ConvertAll(plan.Places, places => Array.ConvertAll(places, Asked)),
            Offered: loads.Select(Scalars.Convert<T>).Total(),
            traffic.Delivered.Rate,
            Passed: traffic.Delivered.Rate * traffic.Delivered.Passed
        );

        T Asked(int place) => place == FlowPlan.Unused ? 0 : traffic.Asked[place];
    }
}
