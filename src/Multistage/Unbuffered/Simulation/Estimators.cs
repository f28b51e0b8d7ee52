using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// Sets up the estimator that was asked for, or tries them all briefly and takes the one with the least variance times
/// cost.
/// </summary>
internal sealed class Estimators(Scenario scenario, int[]? channels, int watched, SolveOptions options)
{
    private bool FollowsSwitches =>
        channels?.All(channel => scenario.Network.Channels[channel].From >= scenario.Network.SourceCount)
        ?? scenario.Network.Stages > 0;

    public Estimator Of(Method method) =>
        method switch
        {
            Method.Hybrid when scenario.OwnDestinations is not null => throw new InputException(
                "method",
                "hybrid needs destinations that do not depend on the source: use simulate or stratified"
            ),
            Method.Hybrid when !FollowsSwitches => throw new InputException(
                "method",
                "hybrid solves switches exactly, so what it watches must come after one: use simulate or stratified"
            ),
            Method.Hybrid => new Estimator(
                new(
                    scenario,
                    Observation.Conditional(
                        scenario,
                        channels,
                        Guard.AtLeast(options.ExactStages ?? StagesToEveryChannel(), 1, "exact-stages"),
                        options
                    )
                ),
                options.Sampling,
                watched
            ),
            Method.Stratified => new StratifiedEstimator(
                new(scenario, Observation.Direct(scenario, channels)),
                options.Sampling,
                watched
            ),
            _ => new Estimator(new(scenario, Observation.Direct(scenario, channels)), options.Sampling, watched),
        };

    /// <summary>The trials have a seed of their own, so that a lucky one cannot favour itself in the result.</summary>
    public Method Cheapest()
    {
        SamplingOptions apart = options.Sampling with { Seed = ~options.Sampling.Seed, Cycles = null };
        SolveOptions trial = options with { Sampling = apart, Progress = null };
        (Method Method, double Cost) best = (Method.Simulate, double.PositiveInfinity);
        foreach (
            Method method in (Method[])
                [
                    Method.Simulate,
                    Method.Stratified,
                    .. scenario.OwnDestinations is null && FollowsSwitches ? [Method.Hybrid] : (Method[])[],
                ]
        )
        {
            try
            {
                Estimator estimator = new Estimators(scenario, channels, watched, trial).Of(method);
                if (
                    estimator.FirstSamples * estimator.SampleCost < Math.Min(best.Cost, options.Budget.Operations)
                    && !(options.Sampling.Cycles < estimator.FirstSamples)
                )
                {
                    estimator.Extend(estimator.FirstSamples, trial);
                    options.Cancellation.ThrowIfCancellationRequested();
                    Interval interval = estimator.Watched;
                    double reach = (interval.High - interval.Low) / 2 / options.Sampling.Error;
                    double cost =
                        estimator.SampleCost
                        * estimator.Samples
                        * Math.Max(
                            1,
                            Math.Pow(reach / Math.Max(interval.Value, interval.High * options.Sampling.Error), 2)
                        );
                    best = cost < best.Cost ? (method, cost) : best;
                    if (interval.RelativeError <= options.Sampling.Error)
                    {
                        break;
                    }
                }
            }
            catch (LimitException)
            {
                // This estimator does not fit the network; the others may.
            }
        }

        return best.Method;
    }

    private int StagesToEveryChannel()
    {
        int[] depths = channels is null
            ? [0]
            : Array.ConvertAll(channels, channel => scenario.Network.Depth[scenario.Network.Channels[channel].From]);
        return depths.Max() - depths.Min() + 1;
    }
}
