using Multistage.Networks;

namespace Multistage.Unbuffered;

/// <summary>Synchronous networks without buffers, in which a blocked message is lost (Sobalvarro, 1992).</summary>
public static class UnbufferedModel
{
    /// <summary>The success probability, blocking and bandwidth of a network, and what each sink takes.</summary>
    /// <exception cref="InputException">A condition is out of range or names something that the network lacks.</exception>
    /// <exception cref="LimitException">No allowed method fits the budget.</exception>
    public static Analysis Analyze(this Network network, Conditions? conditions = null, SolveOptions? options = null)
    {
        var scenario = new Scenario(network, conditions ?? new());
        options ??= new();
        return MethodChoice.Solve<Analysis>(
            options,
            new(Method.Exact, () => Exactly(scenario, options, solver => solver.Analyze())),
            new(Method.Float, () => Floats(scenario, options).Analyze(), Automatic: !scenario.IsSymbolic));
    }

    /// <summary>The joint distribution of the loads on <paramref name="channels"/> (<c>from:to</c>); by default those into the first sink.</summary>
    /// <exception cref="InputException">A channel is unknown or repeated, or a condition is out of range.</exception>
    /// <exception cref="LimitException">There are too many channels, or no allowed method fits the budget.</exception>
    public static JointLoad Pmf(this Network network, IReadOnlyList<string>? channels = null, Conditions? conditions = null, SolveOptions? options = null)
    {
        var scenario = new Scenario(network, conditions ?? new());
        options ??= new();
        int[] numbers = channels is null or [] ? network.Inputs[network.FirstSink] : [.. channels.Select(name => PartNames.Channel(network, name, "channels"))];
        Limits.Require(numbers.Length, Limits.JointChannels, "channels in a joint PMF");
        string[] names = Array.ConvertAll(numbers, channel => PartNames.Of(network, channel));
        if (names.CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key is { } repeated)
        {
            throw new InputException("channels", $"names '{repeated}' twice; the second of two parallel channels is from:to:1");
        }

        return MethodChoice.Solve<JointLoad>(
            options,
            new(Method.Exact, () => WithTransform(names, Exactly(scenario, options, solver => solver.Joint(numbers)))),
            new(Method.Float, () => new(names, Array.ConvertAll(Floats(scenario, options).Joint(numbers), Quantity.Of), null), Automatic: !scenario.IsSymbolic));
    }

    /// <summary>A closed form is a polynomial where that is short, else a recurrence if the network has one within reach.</summary>
    private static T Exactly<T>(Scenario scenario, SolveOptions options, Func<ExactSolver<Expr>, T> ask)
    {
        const int MostSourcesExpanded = 32;
        var expanded = new ExactSolver<Expr>(scenario, options, ExactTables.Compute) { Finish = value => Quantity.Exactly(value is Number ? value : value.Expand()) };
        if (!scenario.IsSymbolic)
        {
            return ask(expanded);
        }

        var nested = new ExactSolver<Expr>(scenario, options, NestedTables.Compute) { Finish = value => Quantity.Exactly(value.Simplify()) };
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
        Expr[] z = [.. channels.Select((_, i) => Expr.Symbol($"z_{i + 1}"))];
        Expr transform = Sum.Of(probabilities.Select((p, bits) => Product.Of([p, .. z.Where((_, i) => ((bits >> i) & 1) == 1)])));
        return new JointLoad(channels, Array.ConvertAll(probabilities, Quantity.Exactly), Quantity.Exactly(transform));
    }
}
