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
    private const double TermCost = 20;
    private const double RowBytes = 400;

    private const string Work = "solving this network in floats";

    public static CircuitAnalysis Solve(ClosedSystem system, SolveOptions options)
    {
        double serviceRate = ClosedSystem.Float(system.ServiceRate);
        bool evenTraffic = system.HotSpot is null;
        bool isPlainCrossbar = evenTraffic && system.IsCrossbar && !system.Tasks.Thinks;
        CircuitAnalysis analysis = system.Population switch
        {
            null when evenTraffic => Saturated(system, serviceRate),
            { } population when isPlainCrossbar => Crossbar(system, population, serviceRate, options),
            _ => Balance(system, serviceRate, options),
        };
        return analysis with { Notes = [FlowEquivalent.Approximates, .. analysis.Notes] };
    }

    private static CircuitAnalysis Saturated(ClosedSystem system, double serviceRate)
    {
        int stages = (int)ClosedSystem.Float(system.Stages);
        double fanIn = ClosedSystem.Float(system.FanIn);
        double fanOut = ClosedSystem.Float(system.FanOut);
        List<Real> held = [1];
        while (held.Count <= stages)
        {
            Real ofCrossbar = fanIn * FlowEquivalent.Held<Real>(1, fanIn - 1, fanOut);
            held.Add(system.IsCrossbar ? ofCrossbar : FlowEquivalent.SaturatedStage(held[^1], fanIn));
        }

        double busy = Math.Pow(fanOut, stages) * held[^1].Value;
        ActiveInputs always = new(system.Inputs, Quantity.Float(1), Scaled(busy, serviceRate));
        return Result(system, busy, system.Inputs, held.Select(chance => chance.Value), [always]);
    }

    private static CircuitAnalysis Crossbar(
        ClosedSystem system,
        Expr population,
        double serviceRate,
        SolveOptions options
    )
    {
        Expr busy = FlowEquivalent.CrossbarThroughput(system.FanIn, system.FanOut, population);
        IEnumerable<double> held = ExactServer.CrossbarLinks(system, population, busy).Select(ClosedSystem.Float);
        CircuitAnalysis closed = Result(system, ClosedSystem.Float(busy), population, held, []);
        double inputs = system.FanIn.ToDouble();
        bool listed =
            Math.Max(inputs, system.FanOut.ToDouble()) <= Limits.ModelPorts
            && Likely((long)inputs, population.ToDouble(), AlwaysListed).Length <= Limits.ActiveInputRows;
        if (!listed)
        {
            return closed with { Notes = ["The table of active inputs is too long to list."] };
        }

        CircuitAnalysis summed = Balance(system, serviceRate, options);
        return closed with { ActiveInputs = summed.ActiveInputs, Notes = summed.Notes };
    }

    private static CircuitAnalysis Balance(ClosedSystem system, double serviceRate, SolveOptions options)
    {
        Shape shape = system.Shape(Limits.ModelPorts, "a finite population or a hot spot");
        double tasks = system.Population is null ? double.PositiveInfinity : ClosedSystem.Float(system.Population);
        int alwaysListed = system.HotSpot is null ? AlwaysListed : AlwaysListedHot;
        Window counts = system.Population is null
            ? new(shape.Inputs, shape.Inputs)
            : Likely(shape.Inputs, tasks, alwaysListed);
        Window? present = system.Tasks.Thinks ? Present(system.Tasks, shape) : null;
        if (present is { } some)
        {
            counts = counts.Union(Likely(shape.Inputs, Math.Max(1, some.First), alwaysListed));
            double terms = Math.Min(counts.Length, AlwaysListed + (2 * Window.Reach(counts.Last)));
            options.Budget.Require(Work, some.Length * terms * TermCost, some.Length * 2.0 * sizeof(double));
        }

        options.Budget.Require(Work, counts.Length * RowCost, counts.Length * RowBytes);
        FloatRates? even = system.HotSpot is null ? new FloatRates(shape, counts) : null;
        ServerRate[] rates = even is null
            ? HotRates(system, shape, counts, options)
            : EvenRates(even, shape, counts, options);
        Real[] busyOutputs = Array.ConvertAll(rates, row => (Real)row.BusyOutputs);
        ServerLaw<Real> law = present is { } window
            ? new DelayCenter<Real>(counts, busyOutputs, Completions).Law(
                window,
                ThinkTime(system.Tasks),
                options.Cancellation
            )
            : FlowEquivalent.Balance<Real>(Weights(shape.Inputs, tasks, counts), busyOutputs, tasks);

        ActiveInputs[] idle = present?.First == 0 ? [new(0, Chance(law.Idle), Quantity.Float(0))] : [];
        Expr meanTasks = present is null ? system.Population ?? system.Inputs : Rounding.ToFraction(law.Tasks.Value);
        IEnumerable<double> held = even is null ? HotLinks(rates, law) : EvenLinks(even, shape, counts, law, options);
        bool allListed =
            system.Population is null
            || (counts.Length == Math.Min(shape.Inputs, tasks) && present?.First is null or 0);
        return Result(system, law.Throughput.Value, meanTasks, held, [.. idle, .. rates.Select(Row)]) with
        {
            Notes = allListed ? [] : ["Numbers of active inputs with a negligible chance are not listed."],
        };

        (long First, Real[] Weights) Completions(long population)
        {
            Window likely = Likely(shape.Inputs, population, alwaysListed).Within(counts);
            return (likely.First, Weights(shape.Inputs, population, likely));
        }

        ActiveInputs Row(ServerRate row, int index) =>
            new(counts.First + index, Chance(law.Probabilities[index]), Scaled(row.BusyOutputs, serviceRate))
            {
                ReleaseRatios = Array.ConvertAll(row.ReleaseRatios, Quantity.Float),
            };
    }

    /// <summary>From the mean busy outputs, the mean tasks at the inputs, and the chance that each link is held.</summary>
    private static CircuitAnalysis Result(
        ClosedSystem system,
        double busy,
        Expr tasks,
        IEnumerable<double> held,
        ActiveInputs[] rows
    ) =>
        new(Scaled(busy, ClosedSystem.Float(system.ServiceRate)), rows)
        {
            ResponseTime = Quantity.Float(1).Times(tasks / Rounding.ToFraction(busy) / system.ServiceRate),
            Links = system.Classes.Rows(held.Select(chance => Chance(Math.Min(1, chance)))),
        };

    /// <summary>A subnormal float has lost digits.</summary>
    private static Quantity Chance(Real chance) => Quantity.Float(double.IsNormal(chance.Value) ? chance.Value : 0);

    private static double ThinkTime(CircuitTasks tasks)
    {
        const double Largest = 1e100;
        double time = ClosedSystem.Float(tasks.RelativeThinkTime);
        if (time is < 1 / Largest or > Largest)
        {
            throw new FixedLimitException("the think time is too far from the transmission time for floats");
        }

        return time;
    }

    /// <summary>
    /// The likely numbers of tasks at the inputs. Those that think are at most a Poisson count, whose mean is the think
    /// time by the greatest throughput.
    /// </summary>
    private static Window Present(CircuitTasks tasks, Shape shape)
    {
        long population = tasks.Count(Limits.ModelPorts)!.Value;
        double thinking = Math.Min(population, ThinkTime(tasks) * Math.Min(shape.Inputs, shape.Outputs));
        long mostThinking = Math.Max(AlwaysListed, (long)thinking + Window.Reach(thinking));
        return new(Math.Max(0, population - mostThinking), population);
    }

    private static ServerRate[] HotRates(ClosedSystem system, Shape shape, Window counts, SolveOptions options)
    {
        if (!system.IsBinary)
        {
            throw new LimitException("a hot spot is modelled for 2 by 2 switches only");
        }

        return new HotSpotRates(shape, system.HotTurns(shape), options).Compute(counts);
    }

    private static ServerRate[] EvenRates(FloatRates delta, Shape shape, Window counts, SolveOptions options)
    {
        options.Budget.Require(Work, delta.Operations);
        Profile busy =
            shape.Stages == 1
                ? counts.Tabulate(active => FlowEquivalent.CrossbarRate<Real>(shape.FanOut, active).Value)
                : delta.Compute(options);
        return Array.ConvertAll(busy.Values, outputs => new ServerRate(outputs, []));
    }

    private static IEnumerable<double> HotLinks(ServerRate[] rates, ServerLaw<Real> law) =>
        rates[0].Links.Select((_, links) => law.Mean(rates.Select(row => (Real)row.Links[links])).Value);

    private static double[] EvenLinks(
        FloatRates delta,
        Shape shape,
        Window counts,
        ServerLaw<Real> law,
        SolveOptions options
    )
    {
        var active = new Profile(counts.First, Array.ConvertAll(law.Probabilities, chance => chance.Value));
        double ofInputs = counts.Tabulate(count => (double)count / shape.Inputs).Mean(active);
        return [ofInputs, .. delta.InnerStages(active, options.Cancellation), law.Throughput.Value / shape.Outputs];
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
        long peak = Math.Clamp(Peak(inputs, tasks), counts.First, counts.Last) - counts.First;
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
