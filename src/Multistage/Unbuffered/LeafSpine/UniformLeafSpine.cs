using System.Globalization;
using Multistage.Networks;

namespace Multistage.Unbuffered;

/// <summary>
/// A leaf-spine network of any size under even traffic, without building its graph. A failed spine is one spine fewer,
/// with or without rerouting, since no leaf sends to it.
/// </summary>
internal sealed class UniformLeafSpine(LeafSpineShape shape, Expr load, SolveOptions options)
{
    // As in the general solver: up to so many hosts each has its row, and up to so many a closed form is a polynomial.
    private const int MostHostsListed = 4096;
    private const int MostHostsExpanded = 32;

    // In multiply-adds: one step in wide floats, one in short fractions, and what each squared bit adds to that.
    private const double FloatStep = 200;
    private const double FractionStep = 1500;
    private const double SquaredBit = 5e-4;

    // The steps that join what two groups of leaves do to the spines.
    private const int DoublingSteps = 5;

    // The bytes of one term of a closed form.
    private const double TermBytes = 2000;

    private bool IsExpanded => shape.Hosts <= MostHostsExpanded;

    /// <summary>The steps that lead from what a leaf sends up to the chances that it misses some spines.</summary>
    private double MissingSteps => (shape.MostSent + 1.0) * (shape.MostSent + shape.Spines + 1.0);

    /// <summary>The bits that the choice of spines and of the target adds to those chances.</summary>
    private double ChoiceBits => shape.MostSent * Math.Log2((double)shape.Leaves * (shape.Spines + 1));

    /// <summary>Null unless the family is such a network and the conditions keep it symmetric.</summary>
    public static Analysis? TryAnalyze(FamilySpec family, Conditions conditions, SolveOptions options)
    {
        bool maySolve = options.Method is Method.Auto or Method.Exact or Method.Float;
        if (family.Name != "leaf-spine" || !maySolve || !(conditions with { Failed = [] }).IsEven)
        {
            return null;
        }

        if (!conditions.Failed.All(name => IsSpine(name, family)))
        {
            return null;
        }

        options.Check(UnbufferedModel.Results);
        var shape = new LeafSpineShape(
            family.Size,
            family.Leaves,
            family.Spines - conditions.Failed.Distinct().Count()
        );
        return new UniformLeafSpine(shape, conditions.ToWorkload().Load ?? 1, options).Analyze();
    }

    private static bool IsSpine(string name, FamilySpec family) =>
        int.TryParse(name.Split('_')[^1], NumberStyles.None, CultureInfo.InvariantCulture, out int number)
        && number < family.Spines
        && name == $"s2_{number}";

    private static double Cost(double steps, double bits) => steps * (FractionStep + (bits * bits * SquaredBit));

    private Analysis Analyze()
    {
        if (load is not Number && options.Method == Method.Float)
        {
            throw UnbufferedModel.NeedsNumbers(Method.Float, UnbufferedModel.Symbols([load]));
        }

        bool fitsFloats = load is Number && FloatRange.Holds([load], options);
        Way<Analysis>[] ways = [new(Method.Exact, Exactly), new(Method.Float, InFloats, automatic: fitsFloats)];
        return new Problem<Analysis>(options, ways).Solve();
    }

    private Analysis Exactly() => load.AsFraction is { } number ? InFractions(number) : InClosedForm();

    /// <summary>A lone message is lost only if it must rise and every spine has failed.</summary>
    private Analysis WithNoLoad<T>()
        where T : IScalar<T>
    {
        T success = shape.Spines > 0 ? 1 : (T)1 / shape.Leaves;
        return Summary<T>(idle: 1, taken: 0, success, 1 - success, Quantity.Of);
    }

    private Analysis InFloats()
    {
        if (load.IsZero)
        {
            return WithNoLoad<Real>();
        }

        double binomials = (2.0 * shape.HostsOnLeaf) + shape.Leaves + shape.Spines;
        double doublings = shape.Spines * Math.Log2(2.0 * shape.Leaves);
        double steps = MissingSteps + binomials + (DoublingSteps * doublings);
        options.Budget.Require("solving this network in floats", steps * FloatStep);

        // A wide exponent keeps binomial coefficients from overflowing, and the losses from underflowing.
        var offered = WideReal.Of(Scalars.Convert<Real>(load));
        (WideReal taken, WideReal lost) = new LeafSpineFlows<WideReal>(shape, offered).Solve();
        WideReal total = taken + lost;

        // Only a host that is alone can be busy almost always.
        WideReal idle = shape.Hosts == 1 ? WideReal.Of(Scalars.Convert<Real>(1 - load)) : 1 - taken;
        return Summary(idle, taken, taken / total, lost / total, value => Quantity.Of(value.ToReal()));
    }

    private Analysis InFractions(Fraction offered)
    {
        if (offered.IsZero)
        {
            return WithNoLoad<Fraction>();
        }

        // Every leaf adds to the length of the host's fractions.
        double leafBits = (shape.HostsOnLeaf * (offered.Bits + Math.Log2(shape.Leaves))) + ChoiceBits;
        double hostBits =
            (shape.Leaves * leafBits) + (((double)shape.HostsOnLeaf + shape.Spines) * Math.Log2(shape.Hosts));
        double operations = Cost(MissingSteps, leafBits) + Cost(shape.Spines + 4, hostBits);
        options.Budget.Require("solving this network in fractions", operations);

        var laws = new LeafSpineLaws<Fraction>(shape, offered);
        Fraction idle = laws.Idle(laws.Missing(laws.Sent()));
        Fraction success = (1 - idle) / offered;
        return Summary(idle, 1 - idle, success, 1 - success, Quantity.Of);
    }

    private Analysis InClosedForm()
    {
        double terms = (shape.MostSent + 1.0) * (shape.Spines + 1);
        double operations = Cost((shape.MostSent + 1) * MissingSteps, ChoiceBits);
        options.Budget.Require("this network's closed form", operations, terms * TermBytes);

        var laws = new LeafSpineLaws<Expr>(shape, load);
        Expr[] sent = [.. laws.Sent().Select((chance, count) => Named($"u_{count}", chance))];
        Fraction[][] missingIfSent = [.. sent.Select((_, count) => MissingIfSent(count))];
        Expr idle = laws.Idle([.. Enumerable.Range(0, shape.Spines + 1).Select(Missing)]);
        if (IsExpanded)
        {
            idle = idle.Expand();
        }

        Expr success = (1 - idle) / load;
        return IdleHole.Noted(Summary(idle, 1 - idle, success, 1 - success, Finish), load, WithNoLoad<Fraction>);

        Expr Missing(int spines) =>
            spines == 0
                ? 1
                : Named($"a_{spines}", Sum.Of(sent.Select((chance, count) => missingIfSent[count][spines] * chance)));

        Expr Named(string name, Expr value) => IsExpanded ? value : Definition.Of(name, value);

        Quantity Finish(Expr value) => Quantity.Exactly(IsExpanded ? value.Expand() : value);
    }

    /// <summary>The chances a_0 to a_S where a leaf sends up exactly so many messages, which no load changes.</summary>
    private Fraction[] MissingIfSent(int count)
    {
        options.Cancellation.ThrowIfCancellationRequested();
        return new LeafSpineLaws<Fraction>(shape, load: 1).Missing([.. Enumerable.Repeat<Fraction>(0, count), 1]);
    }

    private Analysis Summary<T>(T idle, T taken, T success, T blocking, Func<T, Quantity> finish)
        where T : IScalar<T>
    {
        Quantity mean = finish(taken);
        Quantity[] pmf = [finish(idle), mean];
        var every = new SinkLoad($"h0 .. h{shape.Hosts - 1}", mean, IsExpanded ? Quantity.Polished(pmf) : pmf);
        SinkLoad[] sinks =
            shape.Hosts <= MostHostsListed
                ? [.. Enumerable.Range(0, shape.Hosts).Select(host => every with { Name = $"h{host}" })]
                : [every];
        return new(finish(success), finish(blocking), finish(shape.Hosts * taken), sinks);
    }
}
