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
            string symbols = scenario.SymbolNames();
            throw new InputException(
                "method",
                $"{options.Method.Name()} needs a number for {symbols}: only the exact method takes symbols"
            );
        }

        bool fitsFloats = !scenario.IsSymbolic && FloatRange.Holds(scenario.Loads, options);
        return new(
            options,
            new(Method.Exact, exactly),
            new(Method.Float, inFloats, automatic: fitsFloats),
            new(Method.Simulate, () => By(Simulation()), automatic: fitsFloats),
            new(Method.Hybrid, () => By(Method.Hybrid), automatic: false),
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
