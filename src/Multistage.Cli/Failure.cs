namespace Multistage.Cli;

/// <summary>An error that a user can act on.</summary>
internal sealed record Failure(Outcome Outcome, string Message)
{
    private const string OutOfMemory = "out of memory: lower --memory, and a cheaper method will be chosen";

    /// <summary>Null for an exception that no input should be able to cause.</summary>
    public static Failure? Of(Exception error) =>
        error switch
        {
            InputException { Parameter: not null } => new(Outcome.BadInput, $"--{Flags.In(error.Message)}"),
            InputException => new(Outcome.BadInput, Flags.In(error.Message)),
            LimitException => new(Outcome.Unfinished, Flags.In(error.Message)),
            OperationCanceledException => new(Outcome.Unfinished, "interrupted"),
            OutOfMemoryException => new(Outcome.Unfinished, OutOfMemory),
            _ => null,
        };

    public static Failure Unexpected(Exception error)
    {
        string cause = $"{error.GetType().Name}: {error.Message}";
        return new Failure(Outcome.Unfinished, $"internal error, please report it with this command: {cause}");
    }
}
