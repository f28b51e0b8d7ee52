namespace Multistage.Algebra;

/// <summary>
/// The answer exists but was not found. The usual causes have subclasses; this class itself stands for a question that
/// is undecided, or that the method does not cover.
/// </summary>
/// <param name="message">What was too large, and what to try instead.</param>
public class LimitException(string message) : Exception(message)
{
    /// <inheritdoc/>
    public override string Message => Advice is null ? Cause : $"{Cause}. {Advice}";

    /// <summary>The message without its <see cref="Advice"/>.</summary>
    internal string Cause { get; } = message;

    /// <summary>A sentence on which other methods to try.</summary>
    internal string? Advice { get; private set; }

    /// <summary>An exception of the same kind, with other words.</summary>
    internal LimitException Reworded(string cause, string? advice = null)
    {
        LimitException reworded = this switch
        {
            OverBudgetException => new OverBudgetException(cause),
            FixedLimitException => new FixedLimitException(cause),
            NotConvergedException => new NotConvergedException(cause),
            _ => new LimitException(cause),
        };
        reworded.Advice = advice;
        return reworded;
    }
}

/// <summary>The work would pass the budget. A larger one allows it.</summary>
/// <param name="message">The work, its price and the budget.</param>
public sealed class OverBudgetException(string message) : LimitException(message);

/// <summary>A size is past a limit that no option raises, or a number is outside the range of floats.</summary>
/// <param name="message">The size and its limit.</param>
public sealed class FixedLimitException(string message) : LimitException(message);

/// <summary>An iteration did not reach its accuracy.</summary>
/// <param name="message">The iteration, and how far it got.</param>
public sealed class NotConvergedException(string message) : LimitException(message);
