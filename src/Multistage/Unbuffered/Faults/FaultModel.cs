using Multistage.Networks;

namespace Multistage.Unbuffered;

/// <summary>
/// The design loop that Sobalvarro set out to make possible: insert faults, and keep the wiring that bears them best.
/// </summary>
public static class FaultModel
{
    /// <summary>The names by which <see cref="Sampling.SamplingOptions.ErrorOn"/> knows the results.</summary>
    internal static readonly string[] Results = ["mean_success", "connected"];

    /// <summary>
    /// Success and connection under failures: over every set where the budget allows, else over a seeded sample.
    /// </summary>
    /// <exception cref="InputException">
    /// More parts are to fail than there are, or a condition is out of range.
    /// </exception>
    /// <exception cref="LimitException">No allowed method fits the budget.</exception>
    public static FaultAnalysis UnderFaults(
        this Network network,
        Failures failures,
        Conditions? conditions = null,
        SolveOptions? options = null
    ) => network.PoseFaults(failures, conditions ?? new(), options ?? new()).Solve();

    /// <summary>Ranks wirings of a family, such as <c>random:16</c>, by their mean success under failures.</summary>
    /// <param name="family">
    /// Its seed, or else that of the options, is the first candidate's; the others count up from it.
    /// </param>
    /// <param name="candidates">At least 1, and exactly 1 for a family without a seed.</param>
    /// <param name="failures">The failures to bear.</param>
    /// <param name="improve">Whether to go on swapping the winner's wires while that helps.</param>
    /// <param name="conditions">The load and traffic.</param>
    /// <param name="options">
    /// The budget holds for each candidate, of which the automatic method uses a fiftieth.
    /// </param>
    /// <exception cref="InputException">The family or a condition is not valid.</exception>
    /// <exception cref="LimitException">No allowed method fits the budget.</exception>
    public static WiringRanking Search(
        string family,
        int candidates,
        Failures failures,
        bool improve = false,
        Conditions? conditions = null,
        SolveOptions? options = null
    )
    {
        var search = new WiringSearch(
            FamilySpec.Parse(family),
            candidates,
            failures,
            conditions ?? new(),
            options ?? new()
        )
        {
            Improves = improve,
        };
        return search.Solve();
    }

    internal static Problem<FaultAnalysis> PoseFaults(
        this Network network,
        Failures failures,
        Conditions conditions,
        SolveOptions options
    )
    {
        options.Check(Results);
        var study = new FaultStudy(network, failures, conditions, options.Sampling.Seed);
        return new(
            options,
            new(Method.Exact, () => Enumeration(Method.Exact)),
            new(Method.Float, () => Enumeration(Method.Float), automatic: !study.IsSymbolic),
            new(Method.Simulate, () => new FaultSampler(study, options).Start(), automatic: !study.IsSymbolic)
        );

        FaultEnumeration Enumeration(Method method) => new(study, options with { Method = method });
    }
}
