using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Unbuffered;

/// <summary>Synchronous networks without buffers, in which a blocked message is lost (Sobalvarro, 1992).</summary>
public static class UnbufferedModel
{
    /// <summary>The success probability, blocking and bandwidth of a network, and what each sink takes.</summary>
    /// <exception cref="InputException">A condition is out of range or names something that the network lacks.</exception>
    /// <exception cref="LimitException">No allowed method fits the budget.</exception>
    public static Analysis Analyze(this Network network, Conditions? conditions = null, SolveOptions? options = null)
    {
        options ??= new();
        var scenario = new Scenario(network, (conditions ?? new()).ToWorkload(), options.Sampling.Seed);
        Analysis analysis = Solve(
            scenario,
            options,
            new Estimators(scenario, null, options.Sampling.Watched("success", "blocking", "bandwidth"), options),
            () => scenario.OwnDestinations is null ? Exactly(scenario, options, solver => solver.Analyze())
                : new SinglePathSolver<RationalFunction>(scenario, options, RationalFunction.Of)
                .Analyze(value => Quantity.Exactly(value.ToExpr())),
            () => FloatRange.Noted(scenario.Offered, scenario.OwnDestinations is null ? Floats(scenario, options).Analyze()
                : new SinglePathSolver<Real>(scenario, options, Scalars.Convert<Real>).Analyze(Quantity.Of)),
            estimator => estimator.Analyze(options));
        if (!scenario.IsSymbolic)
        {
            return analysis;
        }

        return conditions?.Load is { } load && scenario.Loads.All(load.Equals)
            ? IdleHole.Noted(analysis, load, () => network.Analyze(conditions with { Load = 0 }, options))
            : IdleHole.Noted(analysis, scenario.Offered, idle: null);
    }

    /// <summary>The largest common load at which blocking is at most <paramref name="blocking"/>, from 0 to 1.</summary>
    /// <exception cref="InputException">The conditions set a load, or faults block more than that at any load.</exception>
    /// <exception cref="LimitException">No allowed method fits the budget.</exception>
    public static LoadLimit MaxLoad(this Network network, Fraction blocking, Conditions? conditions = null, SolveOptions? options = null) =>
        new LoadSearch(network.Analyze, blocking, conditions ?? new(), options ?? new()).Find();

    /// <summary>
    /// The joint distribution of the loads on <paramref name="channels"/> (<c>from:to</c>); by default those into the first sink.
    /// </summary>
    /// <exception cref="InputException">A channel is unknown or repeated, or a condition is out of range.</exception>
    /// <exception cref="LimitException">There are too many channels, or no allowed method fits the budget.</exception>
    public static JointLoad Pmf(this Network network, IReadOnlyList<string>? channels = null, Conditions? conditions = null,
        SolveOptions? options = null)
    {
        options ??= new();
        var scenario = new Scenario(network, (conditions ?? new()).ToWorkload(), options.Sampling.Seed);
        int[] numbers = channels is null or [] ? network.Inputs[network.FirstSink]
            : [.. channels.Select(name => PartNames.Channel(network, name, "channels"))];
        Limits.Require(numbers.Length, Limits.JointChannels, "channels in a joint PMF");
        string[] names = Array.ConvertAll(numbers, channel => PartNames.Of(network, channel));
        if (names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw new InputException("channels", $"names '{repeated}' twice; the second of two parallel channels is from:to:1");
        }

        string[] patterns =
            [.. Enumerable.Range(0, 1 << numbers.Length).Select(bits => string.Concat(numbers.Select((_, i) => (bits >> i) & 1)))];
        return Solve(
            scenario,
            options,
            new Estimators(scenario, numbers, options.Sampling.Watched(patterns), options),
            () => WithTransform(names, scenario.OwnDestinations is null ? Exactly(scenario, options, solver => solver.Joint(numbers))
                : Array.ConvertAll(new SinglePathSolver<RationalFunction>(scenario, options, RationalFunction.Of).Joint(numbers), p =>
                    p.ToExpr())),
            () => new JointLoad(names, Array.ConvertAll(scenario.OwnDestinations is null ? Floats(scenario, options).Joint(numbers)
                : new SinglePathSolver<Real>(scenario, options, Scalars.Convert<Real>).Joint(numbers), Quantity.Of), null),
            estimator => estimator.Pmf(names, options));
    }

    /// <summary>The symbols in these values, for a message.</summary>
    internal static string Symbols(IEnumerable<Expr> values) => string.Join(", ", values.SelectMany(value => value.Symbols).Distinct());

    private static T Solve<T>(
        Scenario scenario, SolveOptions options, Estimators estimators, Func<T> exact, Func<T> floats, Func<Estimator, T> estimate)
        where T : Result
    {
        bool numeric = !scenario.IsSymbolic;
        if (!numeric && options.Method > Method.Exact)
        {
            throw new InputException("method",
                $"{options.Method.Name()} needs a number for {Symbols(scenario.Loads.Concat(scenario.Weights))}: "
                + "only the exact method takes symbols");
        }

        numeric = numeric && FloatRange.Holds(scenario.Loads, options);
        return MethodChoice.Solve<T>(
            options,
            new(Method.Exact, exact),
            new(Method.Float, floats, numeric),
            new(Method.Simulate, () => By(options.Method == Method.Auto ? estimators.Cheapest() : Method.Simulate), numeric),
            new(Method.Hybrid, () => By(Method.Hybrid), Automatic: false),
            new(Method.Stratified, () => By(Method.Stratified), Automatic: false));

        T By(Method method) => (T)((Result)estimate(estimators.Of(method)) with { Method = method });
    }

    /// <summary>A closed form is a polynomial where that is short, else a recurrence if the network has one within reach.</summary>
    private static T Exactly<T>(Scenario scenario, SolveOptions options, Func<ExactSolver<Expr>, T> ask)
    {
        const int MostSourcesExpanded = 32;
        var expanded = new ExactSolver<Expr>(scenario, options, ExactTables.Compute)
        {
            Finish = value =>
            Quantity.Exactly(value is Number ? value : value.Expand())
        };
        if (!scenario.IsSymbolic)
        {
            return ask(expanded);
        }

        var nested = new ExactSolver<Expr>(scenario, options, NestedTables.Compute)
        {
            Finish = value =>
            Quantity.Exactly(value.Simplify())
        };
        bool nest = scenario.Network.SourceCount > MostSourcesExpanded || scenario.Network.Stages == 1;
        try
        {
            return ask(nest ? nested : expanded);
        }
        catch (LimitException)
        {
            return ask(nest ? expanded : nested);
        }
    }

    private static ExactSolver<Real> Floats(Scenario scenario, SolveOptions options) => new(scenario, options, FloatTables.Compute);

    private static JointLoad WithTransform(string[] channels, Expr[] probabilities)
    {
        // A load may itself be called z_1.
        HashSet<string> taken = [.. probabilities.SelectMany(p => p.Symbols)];
        string stem = "z";
        while (channels.Where((_, i) => taken.Contains($"{stem}_{i + 1}")).Any())
        {
            stem += "z";
        }

        Expr[] z = [.. channels.Select((_, i) => Expr.Symbol($"{stem}_{i + 1}"))];
        Expr transform = Sum.Of(probabilities.Select((p, bits) => Product.Of([p, .. z.Where((_, i) => ((bits >> i) & 1) == 1)])));
        return new JointLoad(channels, Array.ConvertAll(probabilities, Quantity.Exactly), Quantity.Exactly(transform))
        {
            Notes = stem == "z" ? [] : [$"The transform's variables start at {z[0]}, since the inputs use the usual names."],
        };
    }
}
