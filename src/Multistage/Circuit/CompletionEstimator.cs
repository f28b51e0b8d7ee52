using Multistage.Sampling;

namespace Multistage.Circuit;

/// <summary>Reads the model's results from the counters of a <see cref="CompletionSimulator"/>.</summary>
internal sealed class CompletionEstimator : SteadyEstimator<CircuitAnalysis>
{
    // In operations and bytes.
    private const double StageCost = 25;
    private const double LinkBytes = 16;

    // For each input, the completions in which a stage forgets its state. A queue of mean length m also wanders for
    // about m^2.
    private const double StageMemory = 10;

    // Longer queues mix too slowly to wait for, and are so seldom empty that it matters little.
    private const double LongestMixedQueue = 32;

    // A rate seen for fewer completions has no trustworthy interval.
    private const double LeastCompletions = 200;

    private readonly ClosedSystem system;
    private readonly Shape shape;
    private readonly double serviceRate;
    private readonly long? population;
    private readonly double mostActive;
    private readonly double meanQueue;
    private readonly bool hasTable;
    private readonly CompletionCounters at;

    public CompletionEstimator(ClosedSystem system)
    {
        this.system = system;
        shape = system.Shape(Limits.SimulatedPorts, "a simulation");
        serviceRate = Quantity.Float(ClosedSystem.Float(system.ServiceRate)).Value!.Value;
        if (system.Population is not null)
        {
            population = Guard.Whole(Scalars.Convert<Fraction>(system.Population), 1, long.MaxValue, "population");
        }

        mostActive = Math.Min(shape.Inputs, population ?? long.MaxValue);
        meanQueue = (double)(population ?? 0) / shape.Inputs;
        hasTable = population is null || mostActive <= Limits.ActiveInputRows;
        int rows = hasTable ? (int)mostActive : 1;

        // In a saturated system every input is always active.
        at = population is null ? new(FirstActive: (int)shape.Inputs, Rows: 1) : new(FirstActive: 1, rows);
    }

    /// <summary>An input that has run dry does so again about as often as the queues are long.</summary>
    private double Burst => Math.Clamp(meanQueue, 1, LongestMixedQueue);

    public override SteadySystem Describe()
    {
        double wandering = Math.Pow(Math.Min(meanQueue, LongestMixedQueue), 2);
        string unmixed =
            "queues this long may not mix within it, which hides how often an input is idle: "
            + $"about 1 part in {Limits.Describe(meanQueue)}";
        return new(
            random => new CompletionSimulator(shape, system, population, at, random),
            at.Count,
            StepCost: StageCost * (shape.Stages + 1),
            Relaxation: mostActive * ((StageMemory * (shape.Stages + 1)) + wandering),
            Bytes: LinkBytes * Math.Max(shape.Inputs, shape.Outputs) * (shape.Stages + 2)
        )
        {
            Restless = meanQueue > LongestMixedQueue ? unmixed : null,
        };
    }

    public override Interval Watched(BatchMeans run) =>
        Rate(
            run,
            "throughput",
            c => at.Total(c, CompletionCounters.Completions),
            c => at.Total(c, CompletionCounters.Time),
            mostActive
        );

    public override CircuitAnalysis Report(BatchMeans run)
    {
        ActiveInputs[] table = hasTable ? Table(run) : [];
        return new(Watched(run).Affine(0, serviceRate).Quantity, table)
        {
            Notes = table.Length < at.Rows ? ["Numbers of active inputs that were seldom seen are not listed."] : [],
        };
    }

    /// <summary>
    /// Completions in a mean transmission time. Some task always transmits, and at most one for each active input.
    /// </summary>
    private Interval Rate(
        BatchMeans run,
        string name,
        Func<double[], double> completions,
        Func<double[], double> time,
        double active
    ) => run.Of(new(name, completions, time, Burst) { Least = 1, Most = active });

    private ActiveInputs[] Table(BatchMeans run)
    {
        // Every row divides by its batch's whole time, which is summed once.
        Dictionary<double[], double> wholeTimes = [];
        return [.. Enumerable.Range(0, at.Rows).Where(IsOftenSeen).Select(Row)];

        bool IsOftenSeen(int row) => run.Total(c => c[CompletionCounters.Completions(row)]) >= LeastCompletions;

        ActiveInputs Row(int row)
        {
            int active = at.FirstActive + row;
            Func<double[], double> time = c => c[CompletionCounters.Time(row)];
            Interval probability =
                at.Rows == 1 ? Interval.Certain(1) : run.Of(Measure.Proportion("probability", time, WholeTime, Burst));
            Interval rate = Rate(run, "rate", c => c[CompletionCounters.Completions(row)], time, active);
            return new ActiveInputs(active, probability.Quantity, rate.Affine(0, serviceRate).Quantity);
        }

        double WholeTime(double[] batch)
        {
            if (!wholeTimes.TryGetValue(batch, out double time))
            {
                time = at.Total(batch, CompletionCounters.Time);
                wholeTimes[batch] = time;
            }

            return time;
        }
    }
}
