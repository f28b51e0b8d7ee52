using MathNet.Numerics.RootFinding;

namespace Multistage.Unbuffered;

/// <summary>
/// Finds where blocking, which rises with the load, meets a target: it steps down from full load until the target is
/// bracketed, and closes in by Brent's method.
/// </summary>
internal sealed class LoadSearch(
    Func<Conditions, SolveOptions, Analysis> analyze,
    Fraction target,
    Conditions conditions,
    SolveOptions options
) : TargetSearch<Analysis>(target)
{
    // The search gives up below this load.
    private const double LeastLoad = 1e-100;

    // A step down multiplies the load by this or less.
    private const double ShortestStep = 0.9;

    // Of a load that is found in floats. An estimate is found to a tenth of its error.
    private const double FloatAccuracy = 1e-14;

    // About how many loads a search solves; they share the budget.
    private const int ExpectedTrials = 10;

    // Beside sources with loads of their own, more load can lower the share that is lost. Then this many even steps are
    // tried.
    private const int ScanSteps = 16;

    /// <summary>The most steps that Brent's method takes in one bracket.</summary>
    public int BrentSteps { get; init; } = 60;

    public LoadLimit Find()
    {
        Check();
        try
        {
            return Search();
        }
        catch (LimitException limit) when (options.Method == Method.Auto)
        {
            SolveOptions stratified = options with { Method = Method.Stratified };
            var again = new LoadSearch(analyze, Target, conditions, stratified) { BrentSteps = BrentSteps };
            LoadLimit estimated = again.Search();
            return estimated with { Notes = [$"Not exact: {limit.Cause}.", .. estimated.Notes] };
        }
    }

    protected override Analysis Solve(double setting)
    {
        SolveOptions own = options with
        {
            // The load is irrational in general, so fractions are of no use.
            Method = options.Method is Method.Auto or Method.Exact ? Method.Float : options.Method,
            Sampling = options.Sampling with { ErrorOn = "blocking" },
            Budget = options.Budget with { Operations = options.Budget.Operations / ExpectedTrials },
        };
        try
        {
            return analyze(conditions with { Load = Rounding.ToFraction(setting) }, own);
        }
        catch (LimitException limit)
        {
            throw limit.Reworded(
                $"with 1/{ExpectedTrials} of the budget for each load that is tried, {limit.Cause}",
                limit.Advice
            );
        }
    }

    protected override Quantity LossOf(Analysis trial) => trial.Blocking;

    /// <summary>
    /// If blocking never falls to the target, that is an error. If only an end of its interval never does, that end's
    /// boundary is 0.
    /// </summary>
    protected override double Boundary(Outlook outlook, double near)
    {
        Func<double, double> blocking = load => Loss(load, outlook);
        if (blocking(1) <= Goal)
        {
            return 1;
        }

        double floor = blocking(0);
        if (floor < Goal)
        {
            return Crossing(blocking, floor, meets: 0);
        }

        double meets = conditions.SourceLoads.Count > 0 ? Scan(blocking) : 0;
        if (meets > 0)
        {
            return Crossing(blocking, floor, meets);
        }

        if (outlook == Outlook.Value && floor > Goal)
        {
            string least = Rounding.ToDecimal(Rounding.ToFraction(floor), 4);
            throw new InputException("max-blocking", $"cannot be met: blocking is {least} even as the load goes to 0");
        }

        return 0;
    }

    /// <summary>
    /// Bandwidth and the sinks' loads move with the load, so their intervals reach over those at both ends of its own.
    /// </summary>
    private static Analysis Spanning(Analysis found, Analysis light, Analysis heavy)
    {
        return found with
        {
            Bandwidth = found.Bandwidth.Spanning(light.Bandwidth, heavy.Bandwidth),
            Sinks = [.. found.Sinks.Select((sink, i) => Sink(sink, light.Sinks[i], heavy.Sinks[i]))],
        };

        static SinkLoad Sink(SinkLoad sink, SinkLoad light, SinkLoad heavy) =>
            sink with
            {
                Mean = sink.Mean.Spanning(light.Mean, heavy.Mean),
                Pmf = [.. sink.Pmf.Select((chance, n) => chance.Spanning(light.Pmf[n], heavy.Pmf[n]))],
            };
    }

    private static string[] Notes(Quantity load) =>
        load switch
        {
            { Value: 1 } => ["The target is met at every load."],
            { Value: > 0, Low: null } => ["Not exact: the load is a root, found in floats."],
            _ => [],
        };

    private void Check()
    {
        options.Check(UnbufferedModel.Results);
        Guard.Probability(Target, "max-blocking");
        if (conditions.Load is not null)
        {
            throw new InputException("max-blocking", "finds the load, so no load may be given with it");
        }

        if (conditions.Rates is not null)
        {
            throw new InputException("max-blocking", "finds the load, which `TrafficRates` fixes: use `TrafficMatrix`");
        }

        Expr[] given = [conditions.HotSpot ?? 0, .. conditions.SourceLoads.Values, .. conditions.Traffic.Values];
        string symbols = UnbufferedModel.Symbols(given);
        if (symbols.Length > 0)
        {
            throw new InputException("max-blocking", $"finds the load in floats, so it needs a number for {symbols}");
        }
    }

    private LoadLimit Search()
    {
        Quantity load = Locate(guess: 1);
        Analysis analysis = Trial(load.Value!.Value);
        if (load is { Low: { } lightest, High: { } heaviest })
        {
            analysis = Spanning(analysis, Trial(lightest), Trial(heaviest));
        }

        return Concluded(new LoadLimit(load, analysis), analysis, Notes(load));
    }

    /// <summary>The heaviest of some even steps that meets the target, or 0.</summary>
    private double Scan(Func<double, double> blocking) =>
        Enumerable
            .Range(1, ScanSteps - 1)
            .Select(step => 1 - ((double)step / ScanSteps))
            .FirstOrDefault(load => blocking(load) <= Goal);

    /// <summary>
    /// Where blocking, which is <paramref name="floor"/> at no load, passes the target above the load
    /// <paramref name="meets"/>. If that is 0, it first steps down from the lightest load that is known to block too
    /// much.
    /// </summary>
    private double Crossing(Func<double, double> blocking, double floor, double meets)
    {
        double high = Tried.Where(load => load > meets && blocking(load) > Goal).Min();
        double low = meets > 0 ? meets : high;
        while (blocking(low) > Goal)
        {
            // Were blocking in proportion to the load, this factor would meet the target. It often falls faster, so the
            // step is only the square root of that.
            double proportional = (Goal - floor) / (blocking(low) - floor);
            high = low;
            low *= Math.Min(ShortestStep, Math.Sqrt(proportional));
            Limits.Require(1 / low, 1 / LeastLoad, "cycles to a message at the load that would meet the target");
        }

        double? root = Root(blocking, low, high) ?? NarrowedRoot(blocking, low, high);
        if (root is null)
        {
            throw new NotConvergedException($"the search for the largest load did not converge in {BrentSteps} steps");
        }

        return root.Value;
    }

    /// <summary>
    /// Where blocking meets the target between two loads, or null if Brent's method does not converge.
    /// </summary>
    private double? Root(Func<double, double> blocking, double low, double high)
    {
        double accuracy = Trial(1).Samples is null ? FloatAccuracy : options.Sampling.Error / 10;
        bool converged = Brent.TryFindRoot(Excess, 0, (high / low) - 1, accuracy, BrentSteps, out double root);
        return converged ? Load(root) : null;

        // The unknown is the relative step up from the lower load, so that the accuracy is relative too.
        double Load(double step) => Math.Min(high, low * (1 + step));

        double Excess(double step) => (blocking(Load(step)) / Goal) - 1;
    }

    /// <summary>
    /// Brent's method crawls over many orders of magnitude where blocking is a high power of the load, as with
    /// dilation. Halving the logarithm of the bracket brings its ends within a factor of 2 in at most 9 steps.
    /// </summary>
    private double? NarrowedRoot(Func<double, double> blocking, double low, double high)
    {
        while (high > 2 * low)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = blocking(middle) > Goal ? (low, middle) : (middle, high);
        }

        return Root(blocking, low, high);
    }
}
