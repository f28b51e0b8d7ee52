namespace Multistage;

/// <summary>Which number of a quantity is held against a target.</summary>
internal enum Outlook
{
    /// <summary>The number itself.</summary>
    Value,

    /// <summary>The end of an estimate's interval that meets an upper target most easily.</summary>
    Hopeful,

    /// <summary>The other end: if that meets the target, it is surely met.</summary>
    Sure,
}

/// <summary>
/// Finds the setting, such as a load or a buffer, at which a loss just keeps within a target. Each setting is solved
/// once. If the loss is an estimate, so is the setting: its interval runs between the boundaries for the two ends of
/// the loss's.
/// </summary>
/// <typeparam name="TTrial">What solving the model at one setting gives.</typeparam>
internal abstract class TargetSearch<TTrial>(Fraction target)
    where TTrial : Result
{
    private readonly Dictionary<double, TTrial> trials = [];

    protected Fraction Target { get; } = target;

    /// <summary>The target as a float.</summary>
    protected double Goal { get; } = target.ToDouble();

    protected IEnumerable<double> Tried => trials.Keys;

    /// <summary>The search's own result, saying of itself what the trial at the setting that was found says.</summary>
    protected static T Concluded<T>(T found, TTrial trial, IEnumerable<string> notes)
        where T : Result
    {
        Result result = found;
        Result concluded = result with
        {
            Method = trial.Method,
            Samples = trial.Samples,
            IsComplete = trial.IsComplete,
            Notes = [.. notes, .. trial.Notes],
        };
        return (T)concluded;
    }

    protected abstract TTrial Solve(double setting);

    protected abstract Quantity LossOf(TTrial trial);

    /// <summary>
    /// The setting at which the loss, seen with this outlook, just keeps within the target: the greatest load, or the
    /// least buffer. The search may start from <paramref name="near"/>.
    /// </summary>
    protected abstract double Boundary(Outlook outlook, double near);

    protected TTrial Trial(double setting)
    {
        if (!trials.TryGetValue(setting, out TTrial? trial))
        {
            trial = Solve(setting);
            trials[setting] = trial;
        }

        return trial;
    }

    protected double Loss(double setting, Outlook outlook)
    {
        Quantity loss = LossOf(Trial(setting));
        double? number = outlook switch
        {
            Outlook.Hopeful => loss.Low,
            Outlook.Sure => loss.High,
            _ => loss.Value,
        };
        return number!.Value;
    }

    /// <summary>The setting at the boundary: a float, or an estimate if the trials are.</summary>
    protected Quantity Locate(double guess)
    {
        double found = Boundary(Outlook.Value, guess);
        if (Trial(found).Samples is null)
        {
            return Quantity.Float(found);
        }

        double sure = Boundary(Outlook.Sure, found);
        double hopeful = Boundary(Outlook.Hopeful, found);
        double low = Math.Min(found, Math.Min(sure, hopeful));
        double high = Math.Max(found, Math.Max(sure, hopeful));
        return Quantity.Estimate(found, low, high);
    }
}
