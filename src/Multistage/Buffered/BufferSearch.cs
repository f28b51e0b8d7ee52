using Multistage.Sampling;

namespace Multistage.Buffered;

/// <summary>Finds the least buffer that meets a limit on the loss, which falls as the buffer grows.</summary>
internal sealed class BufferSearch(BufferedNetwork network, Fraction target, SolveOptions options)
{
    // A float loss within this share of the target is compared in fractions.
    private const double FloatDoubt = 1e-11;

    // A simulation is looked at several times, so it stops early only once the target is this many times its reach away.
    private const double Clearance = 1.5;

    // The share of the budget that one simulated size may take.
    private const double TrialShare = 0.25;

    private readonly double limit = target.ToDouble();
    private readonly Dictionary<int, BufferedAnalysis> trials = [];
    private readonly List<string> notes = [];

    public BufferSize Find()
    {
        SharedLink[] links = network.Load.IsZero ? [] : SharedLinks.Of(network, options.Sampling.Seed);
        if (links.Length == 0 || target == 1)
        {
            return At(1);
        }

        // Whatever the buffer, a link carries at most a packet a cycle.
        Fraction offered = Scalars.Convert<Fraction>(network.Load * network.Radix.Pow(network.Stages));
        Fraction floor = links.GroupBy(link => link.Stage)
            .Max(stage => stage.Where(link => link.Rate > 1).Select(link => link.Count * (link.Rate - 1)).Total()) / offered;
        if (target <= floor)
        {
            throw new InputException("max-loss", "cannot be met: " + (floor.IsZero ? "every finite buffer loses some packets"
                : $"overloaded links lose at least {Rounding.ToDecimal(floor, 6)} of the packets, whatever the buffer"));
        }

        return limit < Real.Smallest ? throw new FixedLimitException("a `MaxLoss` below 1e-300 is outside the range of floats")
            : network.IsUniform && options.Method != Method.Simulate ? At(Least(1, ModelMeets))
            : BySimulation();
    }

    /// <summary>The least size that <paramref name="meets"/>, by doubling steps away from a guess and then halving.</summary>
    private static int Least(int guess, Func<int, bool> meets)
    {
        (int fails, int holds) = meets(guess) ? (0, guess) : (guess, int.MaxValue);
        for (int step = 1; holds - fails > 1; step = Math.Min(2 * step, Limits.QueuePlaces))
        {
            if (fails == Limits.QueuePlaces)
            {
                throw new FixedLimitException($"this loss needs a buffer past the limit of {Limits.Describe(Limits.QueuePlaces)}");
            }

            int size = holds == int.MaxValue ? Math.Min(fails + step, Limits.QueuePlaces) : Math.Max(holds - step, (fails + holds) / 2);
            (fails, holds) = meets(size) ? (fails, size) : (size, holds);
        }

        return holds;
    }

    private BufferSize At(int places)
    {
        BufferedAnalysis analysis = (network with { Buffer = places }).Analyze(options);
        return Sized(Quantity.Exactly(places), analysis);
    }

    private BufferSize Sized(Quantity places, BufferedAnalysis analysis) => new(places, analysis)
    {
        Method = analysis.Method,
        Samples = analysis.Samples,
        IsComplete = analysis.IsComplete,
        Notes = [.. notes, .. analysis.Notes],
    };

    private bool ModelMeets(int places)
    {
        BufferedNetwork sized = network with { Buffer = places };
        double loss = StageChain.Loss(new StageChain<Real>(sized, options).Queues()).Value;
        if (Math.Abs(loss - limit) > FloatDoubt * limit)
        {
            return loss <= limit;
        }

        try
        {
            return StageChain.Loss(new StageChain<Fraction>(sized, options).Queues()) <= target;
        }
        catch (LimitException)
        {
            notes.Add($"The loss with a buffer of {places} equals the limit to 11 digits, and is taken to meet it.");
            return true;
        }
    }

    private BufferSize BySimulation()
    {
        if (options.Sampling.Cycles is null)
        {
            options.Budget.Require("showing so small a loss by simulation", CycleEstimator.CostOfShowing(limit, network) / TrialShare);
        }

        int best = Least(network.IsUniform ? Least(1, ModelMeets) : 1, places => Trial(places).Loss.Value <= limit);
        int low = Least(best, places => Trial(places).Loss.Low <= limit), high = Least(best, SurelyMeets);
        notes.Clear();
        notes.Add(low == high
            ? $"The loss's interval is within the limit with a buffer of {best}{(best > 1 ? $", and above it with {best - 1}" : "")}."
            : $"The simulation cannot tell buffers of {low} to {high} apart: only {high} is shown to meet the limit. "
                + "A longer run may decide.");
        return Sized(Quantity.Estimate(best, low, high), Trial(best));
    }

    private bool SurelyMeets(int places) => Trial(places).Loss is var loss && (loss.High <= limit || (loss.Value == 0
        ? throw new LimitException($"the simulation is too short to show a loss of {new Real(limit)}: "
            + "give it more `Cycles` or a larger `Budget`")
        : false));

    private BufferedAnalysis Trial(int places)
    {
        if (!trials.TryGetValue(places, out BufferedAnalysis? analysis))
        {
            SolveOptions part =
                options with { Budget = options.Budget with { Operations = options.Budget.Operations * TrialShare }, Progress = null };
            analysis = trials[places] =
                CycleEstimator.Estimate(network with { Buffer = places }, part, Undecided) with { Method = Method.Simulate };
            options.Cancellation.ThrowIfCancellationRequested();
        }

        return analysis;
    }

    private bool Undecided(Interval loss) =>
        Math.Abs(limit - loss.Value) <= Clearance * (limit > loss.Value ? loss.High - loss.Value : loss.Value - loss.Low);
}
