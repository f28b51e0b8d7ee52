using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>
/// A source keeps a blocked message and sends it again, to the same sink, in the next cycle. It makes a new one, with
/// its load, only when it holds none.
/// </summary>
internal static class RetryModel
{
    /// <summary>The names by which <see cref="SamplingOptions.ErrorOn"/> knows the results.</summary>
    public static readonly string[] Results = [.. UnbufferedModel.Results, "attempts"];

    public static Problem<RetryAnalysis> Pose(Network network, Conditions conditions, SolveOptions options)
    {
        options.Check(Results);
        if (options.ExactStages is not null)
        {
            throw new InputException("exact-stages", "does not go with retries, which have no hybrid method");
        }

        var scenario = new Scenario(network, conditions.ToWorkload(), options.Sampling.Seed);
        if (scenario.IsSymbolic)
        {
            throw new InputException($"a network with retries needs a number for {scenario.SymbolNames()}");
        }

        RetryPaths.Require(scenario, options);
        if (scenario.Offered.IsZero)
        {
            return new(
                options,
                new(Method.Chain, () => Idle(scenario, options), automatic: false),
                new(Method.Simulate, () => Workload.Idle(Idle(scenario, options)))
            );
        }

        return new(
            options,
            new(Method.Chain, () => RetryChain.Solve(scenario, options), automatic: false),
            new(Method.Simulate, () => new RetryEstimator(scenario, options).Start(options))
        );
    }

    /// <summary>The result that follows from the exact mean attempts and the PMF of each sink.</summary>
    public static RetryAnalysis Exactly(Scenario scenario, Fraction attempts, Fraction[][] pmfs)
    {
        Fraction[] means = Array.ConvertAll(pmfs, Mean);
        IEnumerable<int> known = attempts == 1 ? BatchMeans.Percents : [];
        return new(
            Quantity.Exactly(1 / attempts),
            Quantity.Exactly(1 - (1 / attempts)),
            Quantity.Exactly(means.Total()),
            Quantity.Exactly(attempts),
            [.. pmfs.Select(Sink)]
        )
        {
            AttemptPercentiles = known.ToDictionary(percent => percent, _ => Quantity.Exactly(1)),
        };

        SinkLoad Sink(Fraction[] pmf, int sink) =>
            new(
                scenario.Network.Sinks[sink],
                Quantity.Exactly(means[sink]),
                [.. pmf.Select(chance => Quantity.Exactly(chance))]
            );
    }

    /// <summary>The mean of a count with these chances of 0, 1, 2, ...</summary>
    public static Fraction Mean(Fraction[] pmf) => pmf.Select((chance, count) => chance * count).Total();

    /// <summary>The limit as the load vanishes, where no message meets another.</summary>
    private static RetryAnalysis Idle(Scenario scenario, SolveOptions options)
    {
        Fraction[][] pmfs = [.. Enumerable.Range(0, scenario.Network.SinkCount).Select(Empty)];
        return Exactly(scenario, RetryPaths.LoneAttempts(scenario, options), pmfs);

        Fraction[] Empty(int sink) => [1, .. Enumerable.Repeat<Fraction>(0, scenario.SinkWidth(sink))];
    }
}
