using Multistage.Buffered;
using Multistage.Sampling;

namespace Multistage.Tests.Buffered;

public class ChainAgainstSimulationTests
{
    private const int Systems = 60;

    [Fact]
    public void EveryIntervalHoldsTheValueOfTheChain()
    {
        List<string> misses = [];
        int compared = 0;
        for (int seed = 0; seed < Systems; seed++)
        {
            SmallSystem system = SmallSystem.Random(seed);
            if (system.TryChain() is not { } chain)
            {
                continue;
            }

            compared++;
            misses.AddRange(
                Misses(chain, system.Analyze(Simulation())).Select(miss => $"seed {seed}, {miss}, for {system}")
            );
        }

        Assert.InRange(compared, Systems / 2, Systems);
        Assert.True(misses.Count == 0, string.Join('\n', misses));
    }

    /// <summary>The results of a simulation whose intervals do not hold those of the chain.</summary>
    internal static IEnumerable<string> Misses(BufferedAnalysis chain, BufferedAnalysis simulated)
    {
        Dictionary<string, Quantity> exact = Results(chain);
        Dictionary<string, Quantity> estimates = Results(simulated);
        Assert.Empty(exact.Keys.Except(estimates.Keys));
        return estimates
            .Where(estimate => !Holds(estimate.Value, exact[estimate.Key].Value.Value))
            .Select(estimate => $"{estimate.Key}: {exact[estimate.Key].Value} is not {estimate.Value}");
    }

    private static SolveOptions Simulation()
    {
        SamplingOptions sampling = new() { Confidence = 0.9999, Cycles = 100_000 };
        return new() { Method = Method.Simulate, Sampling = sampling };
    }

    private static bool Holds(Quantity estimate, double value)
    {
        const double Rounding = 1e-12;
        return value >= (estimate.Low ?? estimate.Value) - Rounding
            && value <= (estimate.High ?? estimate.Value) + Rounding;
    }

    private static Dictionary<string, Quantity> Results(BufferedAnalysis analysis)
    {
        Dictionary<string, Quantity> results = new()
        {
            ["throughput"] = analysis.Throughput,
            ["loss"] = analysis.Loss,
            ["transit time"] = analysis.TransitTime,
        };
        foreach ((int place, QueueUse queue) in analysis.Queues.Index())
        {
            Add($"queue {place} ({queue.Name})", queue.Utilization, queue.Lost, queue.MeanQueue);
        }

        foreach ((int place, BufferedStage stage) in analysis.Stages.Index())
        {
            Add($"stage {place + 1}", stage.Utilization, stage.Lost, stage.MeanQueue);
            foreach ((int length, Quantity chance) in stage.Pmf.Index())
            {
                results[$"stage {place + 1}, chance of {length}"] = chance;
            }
        }

        return results;

        void Add(string part, Quantity utilization, Quantity lost, Quantity mean)
        {
            results[$"{part}, utilization"] = utilization;
            results[$"{part}, lost"] = lost;
            results[$"{part}, mean"] = mean;
        }
    }
}
