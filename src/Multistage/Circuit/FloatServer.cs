namespace Multistage.Circuit;

/// <summary>
/// The flow-equivalent server in floats. In a large network only the likely numbers of active inputs are worked out.
/// </summary>
internal static class FloatServer
{
    // Up to here every number of active inputs is listed, however unlikely. With a hot spot each is a fixed point of
    // its own.
    private const int AlwaysListed = 1024;
    private const int AlwaysListedHot = 64;

    // In operations and bytes.
    private const double RowCost = 1000;
    private const double RowBytes = 400;

    private const string Work = "solving this network in floats";

    public static CircuitAnalysis Solve(ClosedSystem system, SolveOptions options)
    {
        double serviceRate = ClosedSystem.Float(system.ServiceRate);
        bool evenTraffic = system.HotSpot is null;
        CircuitAnalysis analysis = system.Population switch
        {
            null when evenTraffic => Saturated(system, serviceRate),
            { } population when evenTraffic && system.IsCrossbar => Crossbar(system, population, serviceRate, options),
            _ => Balance(system, serviceRate, options),
        };
        return analysis with { Notes = [FlowEquivalent.Approximates, .. analysis.Notes] };
    }

    private static CircuitAnalysis Saturated(ClosedSystem system, double serviceRate)
    {
        double stages = ClosedSystem.Float(system.Stages);
        double fanIn = ClosedSystem.Float(system.FanIn);
        Real busy = system.IsCrossbar
            ? FlowEquivalent.CrossbarRate<Real>(ClosedSystem.Float(system.FanOut), fanIn)
            : Math.Pow(fanIn, stages) * SaturatedOutputHeld((int)stages, fanIn);
        Quantity throughput = Scaled(busy.Value, serviceRate);
        return new(throughput, [new ActiveInputs(system.Inputs, Quantity.Float(1), throughput)]);
    }

    private static Real SaturatedOutputHeld(int stages, Real radix)
    {
        Real held = 1;
        for (int stage = 0; stage < stages; stage++)
        {
            held = FlowEquivalent.SaturatedStage(held, radix);
        }

        return held;
    }

    private static CircuitAnalysis Crossbar(
        ClosedSystem system,
        Expr population,
        double serviceRate,
        SolveOptions options
    )
    {
        Expr busy = FlowEquivalent.CrossbarThroughput(system.FanIn, system.FanOut, population);
        Quantity throughput = Scaled(ClosedSystem.Float(busy), serviceRate);
        double inputs = system.FanIn.ToDouble();
        bool listed =
            Math.Max(inputs, system.FanOut.ToDouble()) <= Limits.ModelPorts
            && Likely((long)inputs, population.ToDouble(), AlwaysListed).Length <= Limits.ActiveInputRows;
        if (!listed)
        {
            return new(throughput, []) { Notes = ["The table of active inputs is too long to list."] };
        }

        return Balance(system, serviceRate, options) with
        {
            Throughput = throughput,
        };
    }

    private static CircuitAnalysis Balance(ClosedSystem system, double serviceRate, SolveOptions options)
    {
        Shape shape = system.Shape(Limits.ModelPorts, "a finite population or a hot spot");
        double tasks = system.Population is null ? double.PositiveInfinity : ClosedSystem.Float(system.Population);
        int alwaysListed = system.HotSpot is null ? AlwaysListed : AlwaysListedHot;
        Window counts = system.Population is null
            ? new(shape.Inputs, shape.Inputs)
            : Likely(shape.Inputs, tasks, alwaysListed);
        options.Budget.Require(Work, counts.Length * RowCost, counts.Length * RowBytes);

        ServerRate[] rates = Rates(system, shape, counts, options);
        Real[] weights = Weights(shape.Inputs, tasks, counts);
        Real[] busyOutputs = Array.ConvertAll(rates, row => (Real)row.BusyOutputs);
        (Real throughput, Real[] chances) = FlowEquivalent.Balance(weights, busyOutputs);
        ActiveInputs[] rows = [.. rates.Select(Row)];
        bool allListed = system.Population is null || counts.Length == Math.Min(shape.Inputs, tasks);
        return new(Scaled(throughput.Value, serviceRate), rows)
        {
            Notes = allListed ? [] : ["Numbers of active inputs with a negligible chance are not listed."],
        };

        ActiveInputs Row(ServerRate row, int index)
        {
            // A subnormal float has lost digits.
            double chance = double.IsNormal(chances[index].Value) ? chances[index].Value : 0;
            return new ActiveInputs(counts.First + index, Quantity.Float(chance), Scaled(row.BusyOutputs, serviceRate))
            {
                ReleaseRatios = Array.ConvertAll(row.ReleaseRatios, Quantity.Float),
            };
        }
    }

    private static ServerRate[] Rates(ClosedSystem system, Shape shape, Window counts, SolveOptions options)
    {
        if (system.HotSpot is null)
        {
            return Array.ConvertAll(EvenRates(shape, counts, options).Values, busy => new ServerRate(busy, []));
        }

        if (!system.IsBinary)
        {
            throw new LimitException("a hot spot is modelled for 2 by 2 switches only");
        }

        return new HotSpotRates(shape, system.HotTurns(shape), options).Compute(counts);
    }

    private static Profile EvenRates(Shape shape, Window counts, SolveOptions options)
    {
        var delta = new FloatRates(shape, counts);
        options.Budget.Require(Work, delta.Operations);
        return shape.Stages == 1
            ? counts.Tabulate(active => FlowEquivalent.CrossbarRate<Real>(shape.FanOut, active).Value)
            : delta.Compute(options);
    }

    /// <summary>
    /// The most likely count at a completion. That count less 1 is hypergeometric, with W - 1 draws among N + W - 2.
    /// </summary>
    private static long Peak(long inputs, double tasks) =>
        (long)Math.Clamp(Math.Ceiling(inputs / (1 + (inputs / tasks))), 1, Math.Min(inputs, tasks));

    private static Window Likely(long inputs, double tasks, int alwaysListed)
    {
        double most = Math.Min(inputs, tasks);
        if (most <= alwaysListed)
        {
            return new(1, (long)most);
        }

        double activeChance = 1 / (1 + (inputs / tasks));
        long peak = Peak(inputs, tasks);
        long reach = Window.Reach(variance: most * activeChance * (1 - activeChance));
        return new(Math.Max(1, peak - reach), Math.Min((long)most, peak + reach));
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

    private static Quantity Scaled(double busy, double serviceRate)
    {
        if (!double.IsNormal(serviceRate))
        {
            throw new FixedLimitException("the service rate is outside the range of floats");
        }

        return Quantity.Float(busy * serviceRate);
    }
}
