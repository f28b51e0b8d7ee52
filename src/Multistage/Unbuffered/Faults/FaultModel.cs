using Multistage.Networks;

namespace Multistage.Unbuffered;

/// <summary>Which switches fail, beyond those that the <see cref="Conditions"/> name. Equality is by value.</summary>
public sealed record Failures
{
    private Failures() { }

    /// <summary>How many fail, if that is fixed.</summary>
    public int? Count { get; private init; }

    /// <summary>Otherwise, each one's chance of failing.</summary>
    public Expr? Rate { get; private init; }

    /// <summary>Exactly this many, 0 or more, with every set equally likely.</summary>
    public static Failures OfCount(int count) => new() { Count = Guard.AtLeast(count, 0, nameof(count)) };

    /// <summary>Each independently with this probability, which may be a symbol.</summary>
    public static Failures AtRate(Expr rate) => new() { Rate = Guard.Probability(rate, "failure-rate") };
}

/// <summary>How a network performs when switches fail.</summary>
/// <param name="MeanSuccess">Success, averaged over the failures.</param>
/// <param name="WorstSuccess">
/// The least success under any failure that can occur; null where symbols leave the order open.
/// </param>
/// <param name="Connected">
/// The chance that every source still reaches every sink that it reaches in the intact network.
/// </param>
/// <param name="Faults">Sets of failed switches, the most harmful first. For a failure rate that is solved exactly, the
/// single switches.</param>
public sealed record FaultAnalysis(
    Quantity MeanSuccess,
    Quantity? WorstSuccess,
    Quantity Connected,
    IReadOnlyList<Fault> Faults
) : Result;

/// <summary>One set of failed switches.</summary>
/// <param name="Switches">Their names.</param>
/// <param name="Success">The network's success without them.</param>
/// <param name="IsConnected">Whether every source still reaches every sink.</param>
public sealed record Fault(IReadOnlyList<string> Switches, Quantity Success, bool IsConnected);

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
    /// More switches are to fail than there are, or a condition is out of range.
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
    ) =>
        new WiringSearch(FamilySpec.Parse(family), candidates, failures, conditions ?? new(), options ?? new())
        {
            Improves = improve,
        }.Solve();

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
            new(Method.Exact, () => new FaultEnumeration(study, options with { Method = Method.Exact })),
            new(
                Method.Float,
                () => new FaultEnumeration(study, options with { Method = Method.Float }),
                !study.IsSymbolic
            ),
            new(Method.Simulate, () => new FaultSampler(study, options).Start(), !study.IsSymbolic)
        );
    }
}
