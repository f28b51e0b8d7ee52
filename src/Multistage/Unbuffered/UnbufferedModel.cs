using Multistage.Networks;
using Multistage.Sampling;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>Synchronous networks without buffers, in which a blocked message is lost (Sobalvarro, 1992).</summary>
public static class UnbufferedModel
{
    /// <summary>The names by which <see cref="SamplingOptions.ErrorOn"/> knows the results.</summary>
    internal static readonly string[] Results = ["success", "blocking", "bandwidth"];

    /// <summary>The success probability, blocking and bandwidth of a network, and what each sink takes.</summary>
    /// <exception cref="InputException">
    /// A condition is out of range or names something that the network lacks.
    /// </exception>
    /// <exception cref="LimitException">No allowed method fits the budget.</exception>
    public static Analysis Analyze(this Network network, Conditions? conditions = null, SolveOptions? options = null) =>
        network.Pose(conditions ?? new(), options ?? new()).Solve();

    /// <summary>
    /// As <see cref="Analyze"/>, where a source keeps a blocked message and sends it again, to the same sink, in the
    /// next cycle. It is simulated, or for a small network solved by <see cref="Method.Chain"/>.
    /// </summary>
    /// <exception cref="InputException">
    /// A condition is out of range or a symbol, or faults leave no path from a source to a sink that it sends to.
    /// </exception>
    /// <exception cref="LimitException">The method does not fit the budget.</exception>
    public static RetryAnalysis AnalyzeWithRetries(
        this Network network,
        Conditions? conditions = null,
        SolveOptions? options = null
    ) => RetryModel.Pose(network, conditions ?? new(), options ?? new()).Solve();

    /// <summary>
    /// As <see cref="Analyze"/>, for a family whose sizes may be names: <c>crossbar:M,outputs=N</c> or
    /// <c>delta:k^n</c>. The notes give the conditions of the closed forms, and sinks that are alike may share a row.
    /// </summary>
    /// <exception cref="InputException">
    /// The family or a condition is wrong, or needs a number where a name stands.
    /// </exception>
    /// <exception cref="LimitException">No allowed method fits the budget.</exception>
    public static Analysis AnalyzeFamily(string spec, Conditions? conditions = null, SolveOptions? options = null) =>
        new WrittenFamily(spec).Solve(conditions ?? new(), options ?? new());

    /// <summary>
    /// The largest common load at which blocking is at most <paramref name="blocking"/>, from 0 to 1.
    /// </summary>
    /// <exception cref="InputException">
    /// The conditions set a load, or faults block more than that at any load.
    /// </exception>
    /// <exception cref="LimitException">No allowed method fits the budget.</exception>
    public static LoadLimit MaxLoad(
        this Network network,
        Fraction blocking,
        Conditions? conditions = null,
        SolveOptions? options = null
    ) => new LoadSearch(network.Analyze, blocking, conditions ?? new(), options ?? new()).Find();

    /// <summary>
    /// The joint distribution of the loads on <paramref name="channels"/> (<c>from:to</c>); by default those into the
    /// first sink.
    /// </summary>
    /// <exception cref="InputException">A channel is unknown or repeated, or a condition is out of range.</exception>
    /// <exception cref="LimitException">There are too many channels, or no allowed method fits the budget.</exception>
    public static JointLoad Pmf(
        this Network network,
        IReadOnlyList<string>? channels = null,
        Conditions? conditions = null,
        SolveOptions? options = null
    ) => network.PosePmf(channels, conditions ?? new(), options ?? new()).Solve();

    internal static Analysis Solve(this WrittenFamily family, Conditions conditions, SolveOptions options) =>
        family.TryAnalyzeUnbuilt(conditions, options) ?? FamilySpec.Of(family).Build().Analyze(conditions, options);

    /// <summary>Null if the network's graph is needed.</summary>
    internal static Analysis? TryAnalyzeUnbuilt(this WrittenFamily family, Conditions conditions, SolveOptions options)
    {
        if (SymbolicNetwork.Serves(family, conditions, options))
        {
            return SymbolicNetwork.Of(family, conditions).Analyze(options);
        }

        var spec = FamilySpec.Of(family);
        return UniformDelta.TryAnalyze(spec, conditions, options)
            ?? UniformLeafSpine.TryAnalyze(spec, conditions, options);
    }

    internal static Problem<Analysis> Pose(this Network network, Conditions conditions, SolveOptions options)
    {
        var scenario = new Scenario(network, conditions.ToWorkload(), options.Sampling.Seed);
        var watched = new Watch.Total(options.Sampling.Watched(Results));
        var estimators = new Estimators(scenario, channels: null, watched, options);
        return Pose(scenario, options, Exactly, InFloats, estimators, estimator => estimator.Analysis());

        Analysis InFloats() => FloatRange.Noted(scenario.Offered, Solvers.InFloats(scenario, options).Analyze());

        Analysis Exactly()
        {
            Analysis analysis = Solvers.Exact(scenario, options).Analyze();
            if (!scenario.IsSymbolic)
            {
                return analysis;
            }

            // With one load for all sources, there is one way for it to go to 0.
            return conditions.Load is { } load && scenario.Loads.All(load.Equals)
                ? IdleHole.Noted(analysis, load, () => network.Analyze(conditions with { Load = 0 }, options))
                : IdleHole.Noted(analysis, scenario.Offered, idle: null);
        }
    }

    internal static Problem<JointLoad> PosePmf(
        this Network network,
        IReadOnlyList<string>? names,
        Conditions conditions,
        SolveOptions options
    )
    {
        var scenario = new Scenario(network, conditions.ToWorkload(), options.Sampling.Seed);
        var channels = new WatchedChannels(network, names);
        string[] patterns = channels.PatternNames;
        var watched = new Watch.Pattern(Array.IndexOf(patterns, options.Sampling.Watched(patterns)));
        var estimators = new Estimators(scenario, channels.Numbers, watched, options);
        return Pose(scenario, options, Exactly, InFloats, estimators, estimator => channels.Result(estimator.Joint()));

        JointLoad Exactly() => channels.ExactResult(Solvers.Exact(scenario, options).Joint(channels.Numbers));

        JointLoad InFloats() =>
            channels.Result(Solvers.InFloats(scenario, options).Joint(channels.Numbers).Select(Quantity.Of));
    }

    /// <summary>The symbols in these values, for a message.</summary>
    internal static string Symbols(IEnumerable<Expr> values) =>
        string.Join(", ", values.SelectMany(value => value.Symbols).Distinct());

    internal static InputException NeedsNumbers(Method method, string symbols) =>
        new("method", $"{method.Name()} needs a number for {symbols}: only the exact method takes symbols");

    /// <summary>The five ways that every question about this model has.</summary>
    private static Problem<T> Pose<T>(
        Scenario scenario,
        SolveOptions options,
        Func<T> exactly,
        Func<T> inFloats,
        Estimators estimators,
        Func<Estimator, T> read
    )
        where T : Result
    {
        if (scenario.IsSymbolic && options.Method is not (Method.Auto or Method.Exact))
        {
            throw NeedsNumbers(options.Method, scenario.SymbolNames());
        }

        bool fitsFloats = !scenario.IsSymbolic && FloatRange.Holds(scenario.Loads, options);
        return new(
            options,
            new(Method.Exact, exactly),
            new(Method.Float, inFloats, automatic: fitsFloats) { Applies = !scenario.Network.HasChoices },
            new(Method.Simulate, () => By(Simulation()), automatic: fitsFloats),
            new(Method.Hybrid, () => By(Method.Hybrid), automatic: false)
            {
                Applies = scenario.OwnDestinations is null,
            },
            new(Method.Stratified, () => By(Method.Stratified), automatic: false)
        );

        Method Simulation() => options.Method == Method.Auto ? estimators.Cheapest() : Method.Simulate;

        Estimation<T> By(Method method)
        {
            Estimator estimator = estimators.Of(method);
            return new(estimator, options, () => Labelled(read(estimator), method));
        }

        T Labelled(Result result, Method method)
        {
            string[] notes = scenario.Offered.IsZero ? [Workload.NothingToSimulate] : [];
            return (T)(result with { Method = method, Notes = notes });
        }
    }
}
