using Multistage.Networks;

namespace Multistage.Unbuffered;

/// <summary>Sinks that are alike.</summary>
/// <param name="Name">What their row is called.</param>
/// <param name="Count">How many there are.</param>
/// <param name="Mean">The messages that each of them takes in a cycle.</param>
/// <param name="Pmf">The chances of 0, 1, 2, ... of those.</param>
internal sealed record SinkGroup(string Name, Expr Count, Expr Mean, Expr[] Pmf);

/// <summary>
/// A network whose size is a symbol, and which therefore has no graph. Its sinks fall into a few groups, and the way to
/// one sink of each is solved by bundling, switching and concentrating transforms.
/// </summary>
internal abstract class SymbolicNetwork(WrittenFamily family, Conditions conditions)
{
    // In operations: simplifying one probability of a switch, for each channel of its direction.
    private const double ProbabilityCost = 2e7;

    // A name that stands for up to so many sources gives the same forms as its number would.
    private const int LargestBuilt = 32;

    // Up to here a crossbar with dilation or uneven traffic is built too, which takes any dilation and can use floats.
    private const int LargestUnevenBuilt = 4096;

    /// <summary>A switch is solved for any chance, which keeps that as it is written. No user has this name.</summary>
    protected static Variable AnyChance { get; } = new("#q");

    /// <summary>What the closed forms need of the symbols, beside a load above 0.</summary>
    public abstract IEnumerable<Condition> Requirements { get; }

    protected WrittenFamily Family => family;

    protected Conditions Conditions => conditions;

    protected Expr CommonLoad => conditions.Load ?? 1;

    protected Expr Sources => family.Base.Pow(family.Exponent ?? 1);

    protected virtual Expr Offered => Sources * CommonLoad;

    protected int Dilation => Option("dilation");

    /// <summary>
    /// Whether a family is to be solved in closed form. It must be if a name has no number. Where names stand for large
    /// numbers, the form also reaches what putting them into it afterwards would.
    /// </summary>
    public static bool Serves(WrittenFamily family, Conditions conditions, SolveOptions options)
    {
        if (!family.IsNumeric)
        {
            return true;
        }

        if (!family.NamedValues.Any() || options.Method is not (Method.Auto or Method.Exact))
        {
            return false;
        }

        double sources = Math.Pow(family.Base.ToDouble(), (family.Exponent ?? 1).ToDouble());
        if (family.Name == "crossbar")
        {
            bool isPlain = conditions.IsEven && !family.Options.ContainsKey("dilation");
            return sources > (isPlain ? LargestBuilt : LargestUnevenBuilt);
        }

        bool isPlainDelta = WrittenFamily.IsDelta(family.Name) && family is { Exponent: not null, Options.Count: 0 };
        return isPlainDelta && conditions.IsEven && sources > LargestBuilt;
    }

    /// <exception cref="InputException">The family or a condition needs a number where a name stands.</exception>
    public static SymbolicNetwork Of(WrittenFamily family, Conditions conditions)
    {
        // A workload checks its parts as it is made.
        _ = conditions.ToWorkload();
        SymbolicNetwork network = family.Name switch
        {
            "crossbar" => new SymbolicCrossbar(family, conditions),
            _ when WrittenFamily.IsDelta(family.Name) => new SymbolicDelta(family, conditions),
            _ => throw family.Place.Error(
                $"{family.Name} needs a whole number for {family.Unknowns}: "
                    + "only crossbars and delta networks take a name for a size"
            ),
        };
        network.Check();
        return network;
    }

    public Analysis Analyze(SolveOptions options)
    {
        options.Check(UnbufferedModel.Results);
        if (options.Method is not (Method.Auto or Method.Exact))
        {
            throw UnbufferedModel.NeedsNumbers(options.Method, family.Unknowns);
        }

        return new Problem<Analysis>(options, new Way<Analysis>(Method.Exact, () => Noted(options))).Solve();
    }

    /// <summary>The row of the sinks from <paramref name="first"/> to before <paramref name="end"/>.</summary>
    protected static string SinkRange(Expr first, Expr end)
    {
        Expr last = end - 1;
        return first.Equals(last) ? Sink(first) : $"{Sink(first)} .. {Sink(last)}";

        static string Sink(Expr number) => number is Number ? $"o{number}" : $"o({number})";
    }

    /// <summary>Prices so many switches, whose directions have this many channels.</summary>
    protected static void RequireBudget(SolveOptions options, double switches, double width) =>
        options.Budget.Require("finding this network's closed form", switches * width * width * ProbabilityCost);

    protected abstract SinkGroup[] Solve(SolveOptions options);

    /// <summary>Refuses what no symbolic size can take.</summary>
    protected virtual void Check()
    {
        RefuseIf(conditions.Failed.Count > 0, "fail");
        RefuseIf(conditions.Pattern is not null, "pattern");
        RefuseIf(conditions.Matrix is not null, "traffic-matrix");
        RefuseIf(conditions.Rates is not null, "traffic-rates");
        Guard.NotACount(conditions.Load, "load", family.NamedValues);
        Guard.NotACount(conditions.HotSpot, "hot-spot", family.NamedValues);
        foreach (Expr load in conditions.SourceLoads.Values)
        {
            Guard.NotACount(load, "source-load", family.NamedValues);
        }
    }

    protected void RefuseIf(bool isGiven, string parameter)
    {
        if (isGiven)
        {
            throw new InputException(parameter, $"needs a number for {family.Unknowns} in this network");
        }
    }

    /// <summary>An option of the family that must be a number, and is 1 unless it is written.</summary>
    protected int Option(string name)
    {
        Expr value = family.Options.GetValueOrDefault(name, 1);
        if (value.AsFraction is not { } number)
        {
            throw family.Place.Error($"{name} needs a whole number for {value}");
        }

        return (int)Guard.Whole(number, 1, Limits.BundleChannels, name);
    }

    private static SinkLoad Row(SinkGroup group) =>
        new(group.Name, Quantity.Exactly(group.Mean), Array.ConvertAll(group.Pmf, Quantity.Exactly));

    private Analysis Noted(SolveOptions options)
    {
        SinkGroup[] groups = Solve(options);
        Expr bandwidth = Over(1);

        // Without faults, a lone message always arrives.
        Expr success = Offered.IsZero ? 1 : Over(Offered);
        var analysis = new Analysis(
            Quantity.Exactly(success),
            Quantity.Exactly(1 - success),
            Quantity.Exactly(bandwidth),
            Array.ConvertAll(groups, Row)
        );
        return analysis.HoldingFor(Requirements, Holes);

        // In one group, the count cancels against the sources before a number can be multiplied into the mean.
        Expr Over(Expr divisor) =>
            groups is [SinkGroup only]
                ? only.Count / divisor * only.Mean
                : Sum.Of(groups.Select(group => group.Count * group.Mean)) / divisor;

        Hole[] Holes() => conditions.SourceLoads.Count > 0 ? [] : IdleHole.Of(analysis, CommonLoad, Idle);

        Analysis Idle() => Of(family, conditions with { Load = 0 }).Noted(options);
    }
}
