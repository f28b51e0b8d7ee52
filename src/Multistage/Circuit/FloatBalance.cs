namespace Multistage.Circuit;

/// <summary>
/// The flow-equivalent server's sum over the numbers of active inputs, in floats. In a large network only the likely
/// numbers are worked out.
/// </summary>
internal sealed class FloatBalance
{
    // Up to here every number of active inputs is listed, however unlikely. With a hot spot each is a fixed point of
    // its own.
    public const int AlwaysListed = 1024;
    private const int AlwaysListedHot = 64;

    // In operations and bytes.
    private const double RowCost = 1000;
    private const double TermCost = 20;
    private const double RowBytes = 400;

    private const string Work = "solving this network in floats";

    private readonly ClosedSystem system;
    private readonly SolveOptions options;
    private readonly Shape shape;
    private readonly double tasks;
    private readonly int alwaysListed;

    // The numbers of active inputs, and where tasks think, those of tasks at the inputs.
    private readonly Window counts;
    private readonly Window? present;

    public FloatBalance(ClosedSystem system, SolveOptions options)
    {
        this.system = system;
        this.options = options;
        shape = system.Shape(Limits.ModelPorts, "a finite population or a hot spot");
        tasks = system.Population is null ? double.PositiveInfinity : ClosedSystem.Float(system.Population);
        alwaysListed = system.HotSpot is null ? AlwaysListed : AlwaysListedHot;
        counts = system.Population is null
            ? new(shape.Inputs, shape.Inputs)
            : Likely(shape.Inputs, tasks, alwaysListed);
        if (system.Tasks.Thinks)
        {
            Window likely = Present();
            present = likely;
            counts = counts.Union(Likely(shape.Inputs, Math.Max(1, likely.First), alwaysListed));
            double terms = Math.Min(counts.Length, AlwaysListed + (2 * Window.Reach(counts.Last)));
            options.Budget.Require(Work, likely.Length * terms * TermCost, likely.Length * 2.0 * sizeof(double));
        }

        options.Budget.Require(Work, counts.Length * RowCost, counts.Length * RowBytes);
    }

    private bool ListsAll
    {
        get
        {
            bool hasAllActive = counts.Length == Math.Min(shape.Inputs, tasks);
            return system.Population is null || (hasAllActive && present is not { First: > 0 });
        }
    }

    public CircuitAnalysis Solve() => system.HotSpot is null ? Even() : Hot();

    /// <summary>
    /// The most likely count at a completion. That count less 1 is hypergeometric, with W - 1 draws among N + W - 2.
    /// </summary>
    private static long Peak(long inputs, double tasks) =>
        (long)Math.Clamp(Math.Ceiling(inputs / (1 + (inputs / tasks))), 1, Math.Min(inputs, tasks));

    public static Window Likely(long inputs, double tasks, int alwaysListed)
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

    private CircuitAnalysis Even()
    {
        var delta = new FloatRates(shape, counts);
        options.Budget.Require(Work, delta.Operations);
        Profile busy =
            shape.Stages == 1
                ? counts.Tabulate(count => FlowEquivalent.CrossbarRate<Real>(shape.FanOut, count).Value)
                : delta.Compute(options);
        ServerRate[] rates = Array.ConvertAll(busy.Values, outputs => new ServerRate(outputs, []));
        ServerLaw<Real> law = Law(rates);

        var active = new Profile(counts.First, Array.ConvertAll(law.Probabilities, chance => chance.Value));
        double ofInputs = counts.Tabulate(count => (double)count / shape.Inputs).Mean(active);
        double ofOutputs = law.Throughput.Value / shape.Outputs;
        return Result(rates, law, [ofInputs, .. delta.InnerStages(active, options.Cancellation), ofOutputs]);
    }

    private CircuitAnalysis Hot()
    {
        if (!system.IsBinary)
        {
            throw new LimitException("a hot spot is modelled for 2 by 2 switches only");
        }

        ServerRate[] rates = new HotSpotRates(shape, system.HotTurns(shape), options).Compute(counts);
        ServerLaw<Real> law = Law(rates);
        return Result(rates, law, [.. Enumerable.Range(0, system.Classes.Count).Select(Held)]);

        double Held(int links) => law.Mean(rates.Select(row => (Real)row.Links[links])).Value;
    }

    private ServerLaw<Real> Law(ServerRate[] rates)
    {
        Real[] busyOutputs = Array.ConvertAll(rates, row => (Real)row.BusyOutputs);
        if (present is not { } window)
        {
            return FlowEquivalent.Balance<Real>(Weights(shape.Inputs, tasks, counts), busyOutputs, tasks);
        }

        var center = new DelayCenter<Real>(counts, busyOutputs, Completions);
        return center.Law(window, system.Tasks.FloatThinkTime(), options.Cancellation);
    }

    private (long First, Real[] Weights) Completions(long population)
    {
        Window likely = Likely(shape.Inputs, population, alwaysListed).Within(counts);
        return (likely.First, Weights(shape.Inputs, population, likely));
    }

    /// <summary>
    /// The likely numbers of tasks at the inputs. Those that think are at most a Poisson count, whose mean is the think
    /// time by the greatest throughput.
    /// </summary>
    private Window Present()
    {
        long population = system.Tasks.Count(Limits.ModelPorts)!.Value;
        double thinking = Math.Min(population, system.Tasks.FloatThinkTime() * Math.Min(shape.Inputs, shape.Outputs));
        long mostThinking = Math.Max(AlwaysListed, (long)thinking + Window.Reach(thinking));
        return new(Math.Max(0, population - mostThinking), population);
    }

    private CircuitAnalysis Result(ServerRate[] rates, ServerLaw<Real> law, double[] held)
    {
        double serviceRate = ClosedSystem.Float(system.ServiceRate);
        ActiveInputs[] idle = present?.First == 0 ? [new(0, FloatServer.Chance(law.Idle), Quantity.Float(0))] : [];
        Expr meanTasks = present is null ? system.Population ?? system.Inputs : Rounding.ToFraction(law.Tasks.Value);
        return FloatServer.Result(system, law.Throughput.Value, meanTasks, held, [.. idle, .. rates.Select(Row)]) with
        {
            Notes = ListsAll ? [] : ["Numbers of active inputs with a negligible chance are not listed."],
        };

        ActiveInputs Row(ServerRate row, int index)
        {
            Quantity chance = FloatServer.Chance(law.Probabilities[index]);
            return new(counts.First + index, chance, FloatServer.Scaled(row.BusyOutputs, serviceRate))
            {
                ReleaseRatios = Array.ConvertAll(row.ReleaseRatios, Quantity.Float),
            };
        }
    }
}
