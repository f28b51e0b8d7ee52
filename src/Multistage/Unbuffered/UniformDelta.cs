using Multistage.Loads;
using Multistage.Networks;

namespace Multistage.Unbuffered;

/// <summary>
/// A large delta network under even traffic, without building its graph: all channels of a stage are alike and
/// independent, so a stage is one bundle, switch and concentrate. This reaches sizes past the limit on nodes.
/// </summary>
internal sealed class UniformDelta(FamilySpec family, Expr load, SolveOptions options)
{
    // Up to here the general solver is quick too, and lists every sink.
    private const int LargestBuilt = 4096;

    // In multiply-adds, for each squared bit of the last stage's fractions and each product of them.
    private const double FractionCost = 2e-3;

    private long Ports => (long)Math.Pow(family.Radix, family.Stages);

    /// <summary>
    /// Null unless <paramref name="network"/> names such a network and the conditions keep it symmetric.
    /// </summary>
    public static Analysis? TryAnalyze(string network, Conditions conditions, SolveOptions options)
    {
        if (
            options.Method > Method.Float
            || !conditions.IsEven
            || !FamilySpec.IsFamily(network)
            || FamilySpec.Parse(network) is not { IsPlainDelta: true } family
            || (double)family.Radix * family.Dilation > Limits.BundleChannels / 16
        )
        {
            return null;
        }

        options.Check(UnbufferedModel.Results);
        Expr load = conditions.ToWorkload().Load ?? 1;
        var delta = new UniformDelta(family, load, options);
        return delta.Ports <= LargestBuilt
            ? null
            : new Problem<Analysis>(
                options,
                new(Method.Exact, () =>
                    load.AsFraction is { } number ? delta.InFractions(number) : delta.InClosedForm()
                ),
                new(
                    Method.Float,
                    () => FloatRange.Noted(delta.Ports * load, delta.InNumbers(Scalars.Convert<Real>(load))),
                    load is Number && FloatRange.Holds([load], options)
                )
            ).Solve();
    }

    private int Width(int stage) => stage == family.Stages ? 1 : family.Dilation;

    private Analysis InFractions(Fraction number)
    {
        double bits = Ports * (number.Bits + (2 * family.Dilation * Math.Log2(family.Radix))),
            width = family.Radix * family.Dilation;
        options.Budget.Require("solving this network in fractions", bits * bits * width * width * FractionCost);
        return InNumbers(number);
    }

    private Analysis InNumbers<T>(T offered)
        where T : IScalar<T>
    {
        Load<T> channel = Load.Source(offered);
        T lost = 0;
        for (int stage = 1; stage <= family.Stages; stage++)
        {
            // Rescaling stops a float's rounding from being raised to the power of the number of sources.
            Load<T> asking = new(channel.Switch((T)1 / family.Radix).Copies(family.Radix).Probabilities.Normalized());
            lost += asking.Excess(Width(stage));
            channel = asking.Concentrate(Width(stage));
        }

        return Summary(channel, offered.IsZero ? 1 : channel.Mean / offered, offered.IsZero ? 0 : lost / offered);
    }

    private Analysis InClosedForm()
    {
        var names = new StageNames();
        Expr[] pmf = [1 - load, load];
        for (int stage = 1; stage <= family.Stages; stage++)
        {
            LoadTransform input = LoadTransform.Of(new Load<Expr>(stage == 1 ? pmf : names.Name(pmf)));
            pmf =
            [
                .. input
                    .Switch(Fraction.Of(1, family.Radix))
                    .Copies(family.Radix)
                    .Concentrate(Width(stage))
                    .ToLoad()
                    .Probabilities,
            ];
        }

        Load<Expr> channel = new(Array.ConvertAll(pmf, names.Resolve));
        Expr success = channel.Mean / load;
        return IdleHole.Noted(Summary(channel, success, 1 - success), load, () => InNumbers<Fraction>(0));
    }

    private Analysis Summary<T>(Load<T> channel, T success, T blocking)
        where T : IScalar<T> =>
        new(
            Quantity.Of(success),
            Quantity.Of(blocking),
            Quantity.Of(Ports * channel.Mean),
            [
                new SinkLoad(
                    $"o0 .. o{Ports - 1}",
                    Quantity.Of(channel.Mean),
                    [.. channel.Probabilities.Select(Quantity.Of)]
                ),
            ]
        );
}
