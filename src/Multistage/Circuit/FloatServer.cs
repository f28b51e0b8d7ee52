namespace Multistage.Circuit;

/// <summary>
/// The flow-equivalent server in floats. In a large network only the likely numbers of active inputs are worked out.
/// </summary>
internal static class FloatServer
{
    // Up to here every number of active inputs is listed, however unlikely. With a hot spot each is a fixed point of
    // its own.
    private const int AlwaysListed = 1024,
        AlwaysListedHot = 64;

    // In operations and bytes.
    private const double RowCost = 1000,
        RowBytes = 400;

    public static CircuitAnalysis Solve(ClosedSystem system, SolveOptions options)
    {
        double rate = ClosedSystem.Float(system.ServiceRate);
        CircuitAnalysis analysis =
            system.HotSpot is not null ? Balance(system, rate, options)
            : system.Population is null ? Saturated(system, rate)
            : system.IsCrossbar ? Crossbar(system, system.Population, rate, options)
            : Balance(system, rate, options);
        return analysis with { Notes = [FlowEquivalent.Approximates, .. analysis.Notes] };
    }

    private static CircuitAnalysis Saturated(ClosedSystem system, double rate)
    {
        (double stages, double fanIn) = (ClosedSystem.Float(system.Stages), ClosedSystem.Float(system.FanIn));
        Real busy = system.IsCrossbar
            ? FlowEquivalent.CrossbarRate<Real>(ClosedSystem.Float(system.FanOut), fanIn)
            : Math.Pow(fanIn, stages)
                * Enumerable
                    .Range(0, (int)stages)
                    .Aggregate((Real)1, (held, _) => FlowEquivalent.SaturatedStage(held, fanIn));
        Quantity throughput = Scaled(busy.Value, rate);
        return new(throughput, [new(system.Inputs, Quantity.Float(1), throughput)]);
    }

    private static CircuitAnalysis Crossbar(ClosedSystem system, Expr population, double rate, SolveOptions options)
    {
        Quantity throughput = Scaled(
            ClosedSystem.Float(FlowEquivalent.CrossbarThroughput(system.FanIn, system.FanOut, population)),
            rate
        );
        bool listed =
            Math.Max(system.FanIn.ToDouble(), system.FanOut.ToDouble()) <= Limits.ModelPorts
            && Likely((long)system.FanIn.ToDouble(), population.ToDouble(), AlwaysListed).Length
                <= Limits.ActiveInputRows;
        return listed
            ? Balance(system, rate, options) with
            {
                Throughput = throughput,
            }
            : new(throughput, []) { Notes = ["The table of active inputs is too long to list."] };
    }

    private static CircuitAnalysis Balance(ClosedSystem system, double rate, SolveOptions options)
    {
        Shape shape = system.Shape(Limits.ModelPorts, "a finite population or a hot spot");
        double tasks = system.Population is null ? double.PositiveInfinity : ClosedSystem.Float(system.Population);
        Window counts = system.Population is null
            ? new(shape.Inputs, shape.Inputs)
            : Likely(shape.Inputs, tasks, system.HotSpot is null ? AlwaysListed : AlwaysListedHot);
        options.Budget.Require("solving this network in floats", counts.Length * RowCost, counts.Length * RowBytes);
        (double Rate, double[] Ratios)[] rates = Rates(system, shape, counts, options);
        (Real throughput, Real[] chances) = FlowEquivalent.Balance(
            Weights(shape.Inputs, tasks, counts),
            [.. rates.Select(row => (Real)row.Rate)]
        );
        ActiveInputs[] rows =
        [
            .. rates.Select(
                (row, i) =>
                    new ActiveInputs(
                        counts.First + i,
                        Quantity.Float(double.IsNormal(chances[i].Value) ? chances[i].Value : 0),
                        Scaled(row.Rate, rate)
                    )
                    {
                        ReleaseRatios = Array.ConvertAll(row.Ratios, Quantity.Float),
                    }
            ),
        ];
        bool whole = system.Population is null || counts.Length == Math.Min(shape.Inputs, tasks);
        return new(Scaled(throughput.Value, rate), rows)
        {
            Notes = whole ? [] : ["Numbers of active inputs with a negligible chance are not listed."],
        };
    }

    private static (double Rate, double[] Ratios)[] Rates(
        ClosedSystem system,
        Shape shape,
        Window counts,
        SolveOptions options
    )
    {
        if (system.HotSpot is not null)
        {
            return system.IsBinary
                ? new HotSpotRates(shape, system.HotTurns(shape), options).Compute(counts)
                : throw new LimitException("a hot spot is modelled for 2 by 2 switches only");
        }

        var delta = new FloatRates(shape, counts);
        options.Budget.Require("solving this network in floats", delta.Operations);
        Profile rates = system.IsCrossbar
            ? counts.Tabulate(active => FlowEquivalent.CrossbarRate<Real>(shape.FanOut, active).Value)
            : delta.Compute(options);
        return Array.ConvertAll(rates.Values, rate => (rate, Array.Empty<double>()));
    }

    /// <summary>
    /// The most likely count at a completion. That count less 1 is hypergeometric, with W - 1 draws among N + W - 2.
    /// </summary>
    private static long Peak(long inputs, double tasks) =>
        (long)Math.Clamp(Math.Ceiling(inputs / (1 + (inputs / tasks))), 1, Math.Min(inputs, tasks));

    private static Window Likely(long inputs, double tasks, int alwaysListed)
    {
        double most = Math.Min(inputs, tasks),
            share = 1 / (1 + (inputs / tasks));
        long peak = Peak(inputs, tasks),
            reach = Window.Reach(most * share * (1 - share));
        return most <= alwaysListed
            ? new(1, (long)most)
            : new(Math.Max(1, peak - reach), Math.Min((long)most, peak + reach));
    }

    /// <summary>In proportion to t_n, outwards from the peak so that nothing overflows.</summary>
    private static Real[] Weights(long inputs, double tasks, Window counts)
    {
        var weights = new Real[counts.Length];
        long peak = Peak(inputs, tasks) - counts.First;
        weights[peak] = 1;
        for (long i = peak + 1; i < weights.Length; i++)
        {
            weights[i] = weights[i - 1] * FlowEquivalent.Growth<Real>(inputs, tasks, counts.First + i - 1);
        }

        for (long i = peak - 1; i >= 0; i--)
        {
            weights[i] = weights[i + 1] / FlowEquivalent.Growth<Real>(inputs, tasks, counts.First + i);
        }

        return weights;
    }

    private static Quantity Scaled(double busy, double rate) =>
        double.IsNormal(rate)
            ? Quantity.Float(busy * rate)
            : throw new FixedLimitException("the service rate is outside the range of floats");
}
