using MathNet.Numerics.RootFinding;
using Multistage.Networks;

namespace Multistage.Unbuffered;

/// <summary>The largest load that keeps blocking within a target.</summary>
/// <param name="MaxLoad">That load; with an interval if blocking was estimated.</param>
/// <param name="Analysis">The network at that load.</param>
public sealed record LoadLimit(Quantity MaxLoad, Analysis Analysis) : Result;

/// <summary>Finds where blocking, which rises with the load, meets a target: by Brent's method.</summary>
internal sealed class LoadSearch(Network network, Fraction target, Conditions conditions, SolveOptions options)
{
    // The search gives up below this load. It finds a float to the first accuracy, and an estimate to a tenth of its error.
    private const double LeastLoad = 1e-100, FloatAccuracy = 1e-14;

    private readonly Dictionary<double, Analysis> known = [];
    private readonly double goal = target.ToDouble();

    // The load is irrational in general, so fractions are of no use.
    private SolveOptions solving = options with
    {
        Method = options.Method <= Method.Float ? Method.Float : options.Method,
        Sampling = options.Sampling with { ErrorOn = "blocking" },
    };

    public LoadLimit Find()
    {
        List<string> notes = [];
        try
        {
            At(1);
        }
        catch (LimitException limit) when (options.Method == Method.Auto)
        {
            notes.Add($"Not exact: {limit.Message.Split(". Try")[0]}.");
            solving = solving with { Method = Method.Stratified };
        }

        double load = Crossing(blocking => blocking.Value, required: true);
        Analysis analysis = At(load);
        Quantity limited = analysis.Samples is null ? Quantity.Float(load)
            : Quantity.Estimate(load, Math.Min(load, Crossing(blocking => blocking.High)), Math.Max(load, Crossing(blocking => blocking.Low)));
        notes.AddRange(load == 1 ? ["The target is met at every load."] : analysis.Samples is null ? ["Not exact: the load is a root, found in floats."] : []);
        return new LoadLimit(limited, analysis)
        {
            Method = analysis.Method,
            Samples = analysis.Samples,
            IsComplete = analysis.IsComplete,
            Notes = [.. notes, .. analysis.Notes],
        };
    }

    private Analysis At(double load) => known.TryGetValue(load, out Analysis? analysis) ? analysis
        : known[load] = network.Analyze(conditions with { Load = Rounding.ToFraction(load) }, solving);

    /// <summary>Where one reading of the blocking meets the target; 0 if it never falls that low.</summary>
    private double Crossing(Func<Quantity, double?> read, bool required = false)
    {
        double Blocking(double load) => read(At(load).Blocking)!.Value;

        if (Blocking(1) <= goal)
        {
            return 1;
        }

        if (Blocking(0) >= goal && (goal == 0 || Blocking(0) > goal))
        {
            return !required || Blocking(0) == 0 ? 0
                : throw new InputException("max-blocking", $"cannot be met: blocking is {Rounding.ToDecimal(Rounding.ToFraction(Blocking(0)), 4)} even as the load goes to 0");
        }

        // Step down from the lightest load that is known to block too much, no further than blocking in proportion to the load suggests.
        double high = known.Keys.Where(load => load > 0 && Blocking(load) > goal).Min(), low = high;
        while (Blocking(low) > goal)
        {
            (high, low) = (low, low * Math.Min(0.9, Math.Sqrt(goal / Blocking(low))));
            Limits.Require(1 / low, 1 / LeastLoad, "cycles to a message at the load that would meet the target");
        }

        double accuracy = At(1).Samples is null ? FloatAccuracy : options.Sampling.Error / 10;
        (double scale, double width) = (low, (high / low) - 1);
        return Brent.TryFindRoot(x => (Blocking(Math.Min(high, scale * (1 + x))) / goal) - 1, 0, width, accuracy, maxIterations: 60, out double root) || root >= 0
            ? Math.Min(high, scale * (1 + root))
            : throw new LimitException("the search for the largest load did not converge");
    }
}
