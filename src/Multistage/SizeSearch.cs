using Multistage.Sampling;

namespace Multistage;

/// <summary>The search over the sizes of a buffer.</summary>
internal static class SizeSearch
{
    /// <summary>
    /// The least size that <paramref name="meets"/>, by doubling steps away from a guess and then halving.
    /// </summary>
    public static int Least(int guess, Func<int, bool> meets)
    {
        const int Unknown = int.MaxValue;

        // The answer is above the size that fails, and at most the one that holds.
        (int fails, int holds) = meets(guess) ? (0, guess) : (guess, Unknown);
        for (int step = 1; holds - fails > 1; step = Math.Min(2 * step, Limits.QueuePlaces))
        {
            if (fails == Limits.QueuePlaces)
            {
                throw new FixedLimitException(
                    $"this loss needs a buffer past the limit of {Limits.Describe(Limits.QueuePlaces)}"
                );
            }

            int size =
                holds == Unknown
                    ? Math.Min(fails + step, Limits.QueuePlaces)
                    : Math.Max(holds - step, (fails + holds) / 2);
            (fails, holds) = meets(size) ? (fails, size) : (size, holds);
        }

        return holds;
    }
}

/// <summary>
/// Finds the least buffer that meets a limit on the loss, which falls as the buffer grows. Where no model answers, each
/// trial is a simulation, which runs until its interval is clear of the limit.
/// </summary>
internal abstract class SizeSearch<T>(Fraction target, SolveOptions options) : TargetSearch<T>(target)
    where T : Result
{
    /// <summary>Rounding in a loss that comes from the mean flows.</summary>
    protected const double FloorDoubt = 1e-12;

    // The loss of a model that rests on chances this small has lost digits.
    private const double LeastGoal = 1e-250;

    // The interval of a loss that was never seen reaches to at least this many packets.
    private const double UnseenLosses = 8;

    // A simulated loss has stalled if so many times the places leave this share of it.
    private const int StallGrowth = 4;
    private const double StallShare = 0.9;

    // It may still near a floor below the limit, by so many times that fall. A loss of a + b/L has a third of it to go.
    private const double FallsToCome = 2;

    // A float loss within this share of the target is compared in fractions.
    private const double FloatDoubt = 1e-11;

    // A simulation is looked at several times, so it stops early only once the target is this many times its reach
    // away.
    private const double Clearance = 1.5;

    // The share of the budget that one size may take.
    private const double TrialBudget = 0.25;

    protected SolveOptions Options => options;

    /// <summary>The options for one size.</summary>
    protected SolveOptions TrialOptions =>
        options with
        {
            Budget = options.Budget with { Operations = options.Budget.Operations * TrialBudget },
            Progress = null,
        };

    /// <summary>The notes for a size that a model has found.</summary>
    protected List<string> ModelRemarks { get; } = [];

    protected static string Short(double share) => Rounding.ToDecimal(Rounding.ToFraction(share), 3);

    protected static InputException Unreachable(Fraction floor)
    {
        string reason = floor.IsZero
            ? "every finite buffer loses some packets"
            : $"overloaded links and failed parts lose at least {Rounding.ToDecimal(floor, 6)} of the packets, "
                + "whatever the buffer";
        return new("max-loss", $"cannot be met: {reason}");
    }

    /// <summary>One that is given <see cref="IsUndecided"/>.</summary>
    protected abstract SteadyEstimator<T> Estimator(int places, SolveOptions own);

    protected override T Solve(double setting)
    {
        SolveOptions own = TrialOptions;
        Result analysis = Estimator((int)setting, own).Start(own).Solve();
        options.Cancellation.ThrowIfCancellationRequested();
        return (T)(analysis with { Method = Method.Simulate });
    }

    protected override double Boundary(Outlook outlook, double near) =>
        SizeSearch.Least((int)near, places => SimulationMeets(places, outlook));

    protected void RequireGoalInRange()
    {
        if (Goal < Real.Smallest)
        {
            throw new FixedLimitException("a `MaxLoss` below 1e-300 is outside the range of floats");
        }
    }

    protected void RequireGoalForModel()
    {
        if (Goal < LeastGoal)
        {
            throw new FixedLimitException("a `MaxLoss` below 1e-250 is outside the range of the model in floats");
        }
    }

    protected bool IsWithinTarget(Quantity loss) =>
        loss.Exact?.AsFraction is { } exact ? exact <= Target : loss.Value <= Goal;

    /// <summary>Whether a model's loss meets the limit. Fractions decide where the float cannot.</summary>
    protected bool Meets(int places, double loss, Func<Fraction> exactLoss)
    {
        if (Math.Abs(loss - Goal) > FloatDoubt * Goal)
        {
            return loss <= Goal;
        }

        try
        {
            return exactLoss() <= Target;
        }
        catch (LimitException)
        {
            ModelRemarks.Add(
                $"The loss with a buffer of {places} equals the limit to 11 digits, and is taken to meet it."
            );
            return true;
        }
    }

    /// <summary>The size, its simulation, and a note on how sure it is.</summary>
    /// <param name="packetCost">The operations that a simulation takes for each offered packet.</param>
    /// <param name="guess">A size to start from.</param>
    protected (Quantity Places, T Analysis, string Verdict) Simulate(double packetCost, Func<int> guess)
    {
        if (options.Sampling.Cycles is null)
        {
            double operations = UnseenLosses / Goal * packetCost / TrialBudget;
            options.Budget.Require("showing so small a loss by simulation", operations);
        }

        Quantity places = Locate(guess());
        int best = (int)places.Value!.Value;
        return (places, Trial(best), Verdict(best, (int)places.Low!.Value, (int)places.High!.Value));
    }

    /// <summary>Compares a simulated size with a much smaller one of at least <paramref name="enough"/> places.</summary>
    /// <exception cref="LimitException">Larger buffers have stopped helping, as where switches saturate.</exception>
    protected void RequireStillFalling(int places, double enough)
    {
        // The largest of the much smaller buffers that have been tried.
        int smaller = (int)Tried.Where(size => size * StallGrowth <= places).DefaultIfEmpty().Max();
        if (smaller < Math.Max(1, enough))
        {
            return;
        }

        double before = Loss(smaller, Outlook.Value);
        double loss = Loss(places, Outlook.Value);
        bool isInReach = before > loss && loss - (FallsToCome * (before - loss)) <= Goal;
        if (loss > StallShare * before && !isInReach)
        {
            throw new FixedLimitException(
                $"no buffer was found that loses so little: the loss is about {Short(before)} with {smaller} places, "
                    + $"and still {Short(loss)} with {places}"
            );
        }
    }

    protected virtual bool SimulationMeets(int places, Outlook outlook)
    {
        bool meets = Loss(places, outlook) <= Goal;
        if (!meets && Loss(places, Outlook.Value) == 0)
        {
            // No larger buffer could show more than that nothing was lost.
            throw new OverBudgetException(
                $"the simulation is too short to show a loss of {new Real(Goal)}: "
                    + "give it more `Cycles` or a larger `Budget`"
            );
        }

        return meets;
    }

    protected bool IsUndecided(Interval loss)
    {
        double reachTowardsGoal = Goal > loss.Value ? loss.High - loss.Value : loss.Value - loss.Low;
        return Math.Abs(Goal - loss.Value) <= Clearance * reachTowardsGoal;
    }

    private static string Verdict(int best, int low, int high)
    {
        if (low < high)
        {
            return $"The simulation cannot tell buffers of {low} to {high} apart: "
                + $"only {high} is shown to meet the limit. A longer run may decide.";
        }

        string smaller = best > 1 ? $", and above it with {best - 1}" : "";
        return $"The loss's interval is within the limit with a buffer of {best}{smaller}.";
    }
}
