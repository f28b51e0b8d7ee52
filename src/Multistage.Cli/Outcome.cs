namespace Multistage.Cli;

/// <summary>The exit status.</summary>
internal enum Outcome
{
    Done = 0,
    Refuted = 1,
    BadInput = 2,

    /// <summary>Past a limit, undecided, not converged or interrupted.</summary>
    Unfinished = 3,
}

/// <summary>An error that a user can act on.</summary>
internal sealed record Failure(Outcome Outcome, string Message)
{
    /// <summary>Null for an exception that no input should be able to cause.</summary>
    public static Failure? Of(Exception error) =>
        error switch
        {
            InputException { Parameter: not null } => new(Outcome.BadInput, $"--{Flags.In(error.Message)}"),
            InputException => new(Outcome.BadInput, Flags.In(error.Message)),
            LimitException => new(Outcome.Unfinished, Flags.In(error.Message)),
            OperationCanceledException => new(Outcome.Unfinished, "interrupted"),
            OutOfMemoryException => new(
                Outcome.Unfinished,
                "out of memory: lower --memory, and a cheaper method will be chosen"
            ),
            _ => null,
        };
}
