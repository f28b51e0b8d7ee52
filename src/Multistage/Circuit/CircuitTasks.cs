namespace Multistage.Circuit;

/// <summary>What a task does when no link of its direction is free.</summary>
public enum WhenBlocked
{
    /// <summary>It keeps its links, and waits in that direction's first-come line.</summary>
    Hold,

    /// <summary>It frees its links, and later tries again for the same sink. It stays first at its input.</summary>
    Retry,
}

/// <summary>
/// The tasks of a closed system around a circuit-switched network. A task claims its path link by link, transmits for
/// an exponential time, thinks, and then joins the queue of a random input.
/// </summary>
public sealed record CircuitTasks
{
    /// <summary>
    /// The number of tasks, from 1 up; null for a saturated system, in which every input always has one.
    /// </summary>
    public Expr? Population { get; init; }

    /// <summary>The reciprocal of the mean transmission time. Above 0.</summary>
    public Expr ServiceRate { get; init; } = 1;

    /// <summary>
    /// The order that the chain and the simulator follow. The flow-equivalent server does not depend on it.
    /// </summary>
    public StartOrder Order { get; init; }

    /// <summary>The flow-equivalent server covers only <see cref="Circuit.WhenBlocked.Hold"/>.</summary>
    public WhenBlocked WhenBlocked { get; init; }

    /// <summary>The reciprocal of the mean exponential time before a blocked task tries again. Above 0.</summary>
    public Expr RetryRate { get; init; } = 1;

    /// <summary>
    /// The mean exponential time that a finished task spends away before it joins an input. 0 or more; it changes
    /// nothing in a saturated system.
    /// </summary>
    public Expr ThinkTime { get; init; } = 0;

    internal bool Retries => WhenBlocked == WhenBlocked.Retry;

    internal bool Thinks => Population is not null && !ThinkTime.IsZero;

    /// <summary>The think time, in mean transmission times.</summary>
    internal Expr RelativeThinkTime => Thinks ? ThinkTime * ServiceRate : 0;

    /// <summary>The retries of one blocked task in a mean transmission time.</summary>
    internal Expr RelativeRetryRate => Retries ? RetryRate / ServiceRate : 0;

    /// <summary>Whether all but the service rate are numbers, where that only scales the results.</summary>
    internal bool IsNumericButForScale =>
        Population is null or Number && RelativeThinkTime is Number && RelativeRetryRate is Number;

    internal bool IsNumeric => IsNumericButForScale && ServiceRate is Number;

    internal double FloatThinkTime() => Thinks ? InFloats(RelativeThinkTime, "think time") : 0;

    internal double FloatRetryRate() => Retries ? InFloats(RelativeRetryRate, "retry rate") : 0;

    /// <summary>The population as a machine number; null for a saturated system.</summary>
    internal long? Count(long most) =>
        Population is null ? null : Guard.Whole(Scalars.Convert<Fraction>(Population), 1, most, "population");

    /// <exception cref="InputException">A value is out of range.</exception>
    internal CircuitTasks Checked()
    {
        ClosedSystem.Whole(Population ?? 1, 1, "population");
        Guard.Positive(ServiceRate, "service-rate");
        Guard.Positive(RetryRate, "retry-rate");
        Guard.NonNegative(ThinkTime, "think-time");
        if (Thinks && Population is not Number)
        {
            throw new InputException("population", $"must be a number where tasks think, not '{Population}'");
        }

        return this;
    }

    /// <summary>Sums of many rates, and their reciprocals, must stay finite.</summary>
    private static double InFloats(Expr relative, string name)
    {
        const double Largest = 1e100;
        double value = ClosedSystem.Float(relative);
        if (value is < 1 / Largest or > Largest)
        {
            throw new FixedLimitException($"the {name} is too far from the transmission time for floats");
        }

        return value;
    }
}
