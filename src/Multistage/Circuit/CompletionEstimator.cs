using Multistage.Sampling;

namespace Multistage.Circuit;

/// <summary>Reads the model's results from the counters of a <see cref="CompletionSimulator"/>.</summary>
internal sealed class CompletionEstimator : SteadyEstimator<CircuitAnalysis>
{
    // In operations: each link of a path, and each other link of its direction.
    private const double LinkCost = 25;
    private const double ChoiceCost = 2;

    // In bytes, for one of two replicas. These share the wiring.
    private const double LinkBytes = 12;
    private const double InputBytes = 16;
    private const double TurnBytes = 2;

    // A rate seen for fewer completions has no trustworthy interval.
    private const double LeastCompletions = 200;

    private readonly Layout layout;
    private readonly CircuitTasks tasks;
    private readonly SimulatedSystem system;
    private readonly double serviceRate;
    private readonly bool watchesResponse;
    private readonly bool hasTable;
    private readonly CompletionCounters at;

    public CompletionEstimator(Layout layout, CircuitTasks tasks, SolveOptions options)
    {
        this.layout = layout;
        this.tasks = tasks;
        serviceRate = Quantity.Float(ClosedSystem.Float(tasks.ServiceRate)).Value!.Value;
        system = new SimulatedSystem(layout, tasks);
        watchesResponse = options.Sampling.Watched(CircuitNetwork.Results) == "response_time";
        hasTable = system.Population is null || system.MostActive <= Limits.ActiveInputRows;

        // In a saturated system every input is always active, and only where tasks think can none be.
        int leastBusy = tasks.Thinks ? 0 : 1;
        int firstActive = system.Population is null ? layout.Inputs : leastBusy;
        int rows = hasTable ? (int)system.MostActive - firstActive + 1 : 1;
        at = new(firstActive, rows, layout.Classes.Count);
    }

    /// <inheritdoc cref="LockIn.Tenure"/>
    public double Tenure { get; init; } = 1;

    /// <summary>An input that has run dry does so again about as often as the queues are long.</summary>
    private double Burst => Math.Clamp(system.MeanQueue, 1, SimulatedSystem.LongestMixedQueue);

    /// <summary>While an input is active, some task transmits, unless blocked tasks rest.</summary>
    private double LeastRate => tasks.Retries ? 0 : 1;

    private double LeastThroughput => tasks.Thinks ? 0 : LeastRate;

    public override SteadySystem Describe()
    {
        string unmixed =
            "queues this long may not mix within it, which hides how often an input is idle: "
            + $"about 1 part in {Limits.Describe(system.MeanQueue)}";
        double inputBytes = InputBytes + (sizeof(int) * layout.LongestPath);
        return new(
            random => new CompletionSimulator(system, at, random),
            at.Count,
            StepCost: (LinkCost + (ChoiceCost * (layout.Dilation - 1))) * layout.LongestPath,
            system.Relaxation,
            Bytes: (LinkBytes * layout.Links) + (inputBytes * layout.Inputs) + (TurnBytes * layout.Turns)
        )
        {
            Restless = system.MeanQueue > SimulatedSystem.LongestMixedQueue ? unmixed : null,
            ReadWithoutLanes = at.Read,
        };
    }

    public override Interval Watched(BatchMeans run) => watchesResponse ? ResponseTime(run) : Throughput(run);

    public override CircuitAnalysis Report(BatchMeans run)
    {
        ActiveInputs[] table = hasTable ? Table(run) : [];
        string[] unlisted =
            table.Length < at.Rows ? ["Numbers of active inputs that were seldom seen are not listed."] : [];
        return new(Throughput(run).Affine(0, serviceRate).Quantity, table)
        {
            ResponseTime = ResponseTime(run).Affine(0, 1 / serviceRate).Quantity,
            Loss = layout.HasDeadEnds
                ? run.Of(Measure.Proportion("loss", c => c[at.Losses], Departures, Burst)).Quantity
                : null,
            Notes = [.. unlisted, .. layout.Notes],
        };
    }

    public override CircuitAnalysis Complete(CircuitAnalysis report, BatchMeans run)
    {
        if (run.Total(c => c[at.Mark]) == 0)
        {
            return report with { Notes = [.. report.Notes, "Shards of release 1 do not hold the table of links."] };
        }

        Func<double[], double> wholeTime = RememberedTime();
        return report with { Links = [.. layout.Classes.Select(Row)] };

        LinkUse Row(LinkClass links, int index)
        {
            Measure held = Measure.Proportion(
                "utilization",
                c => c[at.HeldTime + index],
                c => wholeTime(c) * links.Count,
                Math.Max(Burst, Tenure)
            );
            return new(links.Name, links.Stage, run.Unjudged(held).Quantity);
        }
    }

    private double Completions(double[] batch) => at.Total(batch, CompletionCounters.Completions);

    private double Departures(double[] batch) => Completions(batch) + batch[at.Losses];

    private double Time(double[] batch) => at.Total(batch, CompletionCounters.Time);

    /// <summary>Many rows divide by their batch's whole time, which this sums once.</summary>
    private Func<double[], double> RememberedTime()
    {
        Dictionary<double[], double> times = [];
        return batch =>
        {
            if (!times.TryGetValue(batch, out double time))
            {
                time = Time(batch);
                times[batch] = time;
            }

            return time;
        };
    }

    /// <summary>Completions in a mean transmission time. At most one task transmits for each active input.</summary>
    private Interval Throughput(BatchMeans run) =>
        run.Of(new("throughput", Completions, Time, Burst) { Least = LeastThroughput, Most = system.MostActive });

    /// <summary>Little's law, in mean transmission times.</summary>
    private Interval ResponseTime(BatchMeans run)
    {
        // Unless they think, all tasks are always at the inputs.
        double mostTasks = system.Population ?? layout.Inputs;
        Func<double[], double> taskTime = tasks.Thinks ? c => c[at.TaskTime] : c => mostTasks * Time(c);
        double usual = run.Total(taskTime) / Math.Max(1, run.Total(Departures));
        double leastOfDelivered = tasks.Thinks ? 1 : mostTasks / system.MostActive;
        var response = new Measure("response_time", taskTime, Departures, Burst * Math.Max(1, usual))
        {
            Least = layout.HasDeadEnds ? 0 : leastOfDelivered,
            Most = mostTasks / LeastRate,
        };
        return run.Of(response);
    }

    private ActiveInputs[] Table(BatchMeans run)
    {
        Func<double[], double> wholeTime = RememberedTime();
        return [.. Enumerable.Range(0, at.Rows).Where(IsOftenSeen).Select(Row)];

        // Nothing completes while no input is active, but a completion with one active leads there.
        bool IsOftenSeen(int row)
        {
            int witness = at.FirstActive + row == 0 ? 1 : row;
            return run.Total(c => c[CompletionCounters.Completions(witness)]) >= LeastCompletions;
        }

        ActiveInputs Row(int row)
        {
            int active = at.FirstActive + row;
            Func<double[], double> time = c => c[CompletionCounters.Time(row)];

            // With no input active, one stay lasts until a thinking task returns.
            double stay = active == 0 ? Math.Max(1, 1 / (system.ReturnRate * system.Population!.Value)) : 1;
            Interval probability =
                at.Rows == 1
                    ? Interval.Certain(1)
                    : run.Of(Measure.Proportion("probability", time, wholeTime, Burst * stay));
            var completions = new Measure("rate", c => c[CompletionCounters.Completions(row)], time, Burst)
            {
                Least = Math.Min(active, LeastRate),
                Most = active,
            };
            return new ActiveInputs(active, probability.Quantity, run.Of(completions).Affine(0, serviceRate).Quantity);
        }
    }
}
