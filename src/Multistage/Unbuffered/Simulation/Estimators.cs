using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// Sets up the estimator that was asked for, or tries them all briefly and takes the one with the least variance times
/// cost.
/// </summary>
internal sealed class Estimators(Scenario scenario, int[]? channels, Watch watched, SolveOptions options)
{
    /// <summary>Whether all that is observed comes after a switch, which the hybrid estimator can solve.</summary>
    private bool FollowsSwitches =>
        channels is null ? scenario.Network.Stages > 0 : channels.Min(scenario.StageBefore) > 0;

    public Estimator Of(Method method) =>
        method switch
        {
            Method.Hybrid => new Estimator(HybridExperiment(), options.Sampling, watched),
            Method.Stratified => new StratifiedEstimator(DirectExperiment(), options.Sampling, watched),
            _ => new Estimator(DirectExperiment(), options.Sampling, watched),
        };

    /// <summary>The trials have a seed of their own, so that a lucky one cannot favour itself in the result.</summary>
    public Method Cheapest()
    {
        SamplingOptions apart = options.Sampling with { Seed = ~options.Sampling.Seed, Cycles = null };
        SolveOptions trial = options with { Sampling = apart, Progress = null };
        List<Method> methods = [Method.Simulate, Method.Stratified];
        if (scenario.OwnDestinations is null && FollowsSwitches)
        {
            methods.Add(Method.Hybrid);
        }

        Method best = Method.Simulate;
        double leastCost = double.PositiveInfinity;
        foreach (Method method in methods)
        {
            if (Try(method, trial, Math.Min(leastCost, options.Budget.Operations)) is not { } outcome)
            {
                continue;
            }

            if (outcome.Cost < leastCost)
            {
                best = method;
                leastCost = outcome.Cost;
            }

            if (outcome.IsPrecise)
            {
                break;
            }
        }

        return best;
    }

    /// <summary>An estimator's shortest run; null if it does not fit the network, or is too dear or too long.</summary>
    private Trial? Try(Method method, SolveOptions trial, double allowed)
    {
        try
        {
            Estimator estimator = new Estimators(scenario, channels, watched, trial).Of(method);
            bool isAffordable = estimator.FirstSamples * estimator.SampleCost < allowed;
            bool isTooLong = estimator.FirstSamples > options.Sampling.Cycles;
            if (!isAffordable || isTooLong)
            {
                return null;
            }

            estimator.Extend(estimator.FirstSamples, trial);
            options.Cancellation.ThrowIfCancellationRequested();
            Interval interval = estimator.Watched;
            double cost = estimator.SampleCost * estimator.Samples * GrowthNeeded(interval);
            return new Trial(cost, IsPrecise: interval.RelativeError <= options.Sampling.Error);
        }
        catch (LimitException)
        {
            return null;
        }
    }

    /// <summary>How many times longer a run must be to meet the error, which falls as the root of its length.</summary>
    private double GrowthNeeded(Interval interval)
    {
        if (interval.Reach == 0)
        {
            return 1;
        }

        // An estimate that is still 0 is taken to be a small part of its upper end.
        double error = options.Sampling.Error;
        double size = Math.Max(interval.Value, interval.High * error);
        double halfWidth = (interval.High - interval.Low) / 2;
        return Math.Max(1, Math.Pow(halfWidth / error / size, 2));
    }

    private Experiment DirectExperiment() => new(scenario, Observation.Direct(scenario, channels));

    private Experiment HybridExperiment()
    {
        if (!scenario.Network.HasWholeShares)
        {
            throw new InputException(
                "method",
                "hybrid counts messages, but in this network their addresses matter: use simulate or stratified"
            );
        }

        if (scenario.OwnDestinations is not null)
        {
            throw new InputException(
                "method",
                "hybrid needs destinations that do not depend on the source: use simulate or stratified"
            );
        }

        if (!FollowsSwitches)
        {
            throw new InputException(
                "method",
                "hybrid solves switches exactly, so what it watches must come after one: use simulate or stratified"
            );
        }

        int exactStages = Guard.AtLeast(options.ExactStages ?? StagesToEveryChannel(), 1, "exact-stages");
        return new(scenario, LastStages.Observe(scenario, channels, exactStages, options));
    }

    private int StagesToEveryChannel() =>
        channels is null ? 1 : channels.Max(scenario.StageBefore) - channels.Min(scenario.StageBefore) + 1;

    /// <param name="Cost">The operations that meeting the error would take.</param>
    /// <param name="IsPrecise">Whether the trial itself met it.</param>
    private sealed record Trial(double Cost, bool IsPrecise);
}
