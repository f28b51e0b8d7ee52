using MathNet.Numerics.RootFinding;

namespace Multistage.Unbuffered;

/// <summary>The largest load that keeps blocking within a target.</summary>
/// <param name="MaxLoad">That load; with an interval if blocking was estimated.</param>
/// <param name="Analysis">The network at that load.</param>
public sealed record LoadLimit(Quantity MaxLoad, Analysis Analysis) : Result;

/// <summary>Finds where blocking, which rises with the load, meets a target: by Brent's method.</summary>
internal sealed class LoadSearch(Func<Conditions, SolveOptions, Analysis> analyze, Fraction target, Conditions conditions,
    SolveOptions options)
{
    // The search gives up below this load. It finds a float to the first accuracy, and an estimate to a tenth of its error.
    private const double LeastLoad = 1e-100, FloatAccuracy = 1e-14;

    // About how many loads a search solves; they share the budget.
    private const int Steps = 10;

    // Beside sources with loads of their own, more load can lower the share that is lost. Then this many even steps are tried.
    private const int Scanned = 16;

    private readonly Dictionary<double, Analysis> known = [];
    private readonly double goal = target.ToDouble();

    // The load is irrational in general, so fractions are of no use.
    private SolveOptions solving = options with
    {
        Method = options.Method <= Method.Float ? Method.Float : options.Method,
        Sampling = options.Sampling with { ErrorOn = "blocking" },
        Budget = options.Budget with { Operations = options.Budget.Operations / Steps },
    };

    /// <summary>The most steps that Brent's method takes in one bracket.</summary>
    public int BrentSteps { get; init; } = 60;

    public LoadLimit Find()
    {
        Guard.Probability(target, "max-blocking");
        if (conditions.Load is not null)
        {
            throw new InputException("max-blocking", "finds the load, so no load may be given with it");
        }

        if (UnbufferedModel.Symbols(
            [conditions.HotSpot ?? 0, .. conditions.SourceLoads.Values, .. conditions.Traffic.Values]) is not "" and var symbols)
        {
            throw new InputException("max-blocking", $"finds the load in floats, so it needs a number for {symbols}");
        }

        try
        {
            return Search([]);
        }
        catch (LimitException limit) when (options.Method == Method.Auto)
        {
            known.Clear();
            solving = solving with { Method = Method.Stratified };
            return Search([$"Not exact: {limit.Cause}."]);
        }
    }

    /// <summary>Bandwidth and the sinks' loads move with the load, so their intervals reach over those at both ends of its own.</summary>
    private static Analysis Spanning(Analysis found, Analysis light, Analysis heavy)
    {
        return found with
        {
            Bandwidth = found.Bandwidth.Spanning(light.Bandwidth, heavy.Bandwidth),
            Sinks = [.. found.Sinks.Select((sink, i) => Sink(sink, light.Sinks[i], heavy.Sinks[i]))],
        };

        static SinkLoad Sink(SinkLoad sink, SinkLoad light, SinkLoad heavy) => sink with
        {
            Mean = sink.Mean.Spanning(light.Mean, heavy.Mean),
            Pmf = [.. sink.Pmf.Select((chance, n) => chance.Spanning(light.Pmf[n], heavy.Pmf[n]))],
        };
    }

    private LoadLimit Search(List<string> notes)
    {
        double load = Crossing(blocking => blocking.Value, required: true);
        Analysis analysis = At(load);
        Quantity limited = analysis.Samples is null ? Quantity.Float(load)
            : Quantity.Estimate(load, Math.Min(load, Crossing(blocking => blocking.High)),
                Math.Max(load, Crossing(blocking => blocking.Low)));
        if (limited is { Low: { } lightest, High: { } heaviest })
        {
            analysis = Spanning(analysis, At(lightest), At(heaviest));
        }

        notes.AddRange(load == 1 ? ["The target is met at every load."] : analysis.Samples is null && load > 0
            ? ["Not exact: the load is a root, found in floats."] : []);
        return new LoadLimit(limited, analysis)
        {
            Method = analysis.Method,
            Samples = analysis.Samples,
            IsComplete = analysis.IsComplete,
            Notes = [.. notes, .. analysis.Notes],
        };
    }

    private Analysis At(double load)
    {
        try
        {
            return known.TryGetValue(load, out Analysis? analysis) ? analysis
                : known[load] = analyze(conditions with { Load = Rounding.ToFraction(load) }, solving);
        }
        catch (LimitException limit)
        {
            throw limit.Reworded($"with 1/{Steps} of the budget for each load that is tried, {limit.Cause}", limit.Advice);
        }
    }

    /// <summary>Where one reading of the blocking meets the target; 0 if it never falls that low.</summary>
    private double Crossing(Func<Quantity, double?> read, bool required = false)
    {
        double Blocking(double load) => read(At(load).Blocking)!.Value;

        if (Blocking(1) <= goal)
        {
            return 1;
        }

        double floor = Blocking(0), low = floor < goal || conditions.SourceLoads.Count == 0 ? 0
            : Enumerable.Range(1, Scanned - 1).Select(step => 1 - ((double)step / Scanned)).FirstOrDefault(load => Blocking(load) <= goal);
        if (floor >= goal && low == 0)
        {
            return !required || floor == goal ? 0 : throw new InputException("max-blocking", "cannot be met: blocking is "
                + $"{Rounding.ToDecimal(Rounding.ToFraction(floor), 4)} even as the load goes to 0");
        }

        // Step down from the lightest load that is known to block too much, no further than blocking in proportion to the load suggests.
        double high = known.Keys.Where(load => load > low && Blocking(load) > goal).Min();
        for (low = low > 0 ? low : high; Blocking(low) > goal;)
        {
            (high, low) = (low, low * Math.Min(0.9, Math.Sqrt((goal - floor) / (Blocking(low) - floor))));
            Limits.Require(1 / low, 1 / LeastLoad, "cycles to a message at the load that would meet the target");
        }

        return Root(Blocking, low, high) ?? NarrowedRoot(Blocking, low, high)
            ?? throw new NotConvergedException($"the search for the largest load did not converge in {BrentSteps} steps");
    }

    /// <summary>Where blocking meets the target between two loads, or null if Brent's method does not converge.</summary>
    private double? Root(Func<double, double> blocking, double low, double high)
    {
        double accuracy = At(1).Samples is null ? FloatAccuracy : options.Sampling.Error / 10;
        bool converged = Brent.TryFindRoot(x => (blocking(Load(x)) / goal) - 1, 0, (high / low) - 1, accuracy, BrentSteps, out double root);
        return converged ? Load(root) : null;

        double Load(double x) => Math.Min(high, low * (1 + x));
    }

    /// <summary>
    /// Brent's method crawls over many orders of magnitude where blocking is a high power of the load, as with dilation. Halving the
    /// logarithm of the bracket brings its ends within a factor of 2 in at most 9 steps.
    /// </summary>
    private double? NarrowedRoot(Func<double, double> blocking, double low, double high)
    {
        while (high > 2 * low)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = blocking(middle) > goal ? (low, middle) : (middle, high);
        }

        return Root(blocking, low, high);
    }
}
