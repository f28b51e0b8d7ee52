namespace Multistage.Algebra;

/// <summary>
/// The question has no answer as asked: malformed text, a value outside its range, or an undefined operation.
/// </summary>
public sealed class InputException : Exception
{
    /// <summary>Reports bad input; <paramref name="message"/> names the cause and the place.</summary>
    public InputException(string message)
        : base(message) { }

    /// <summary>Reports a bad parameter, as in ("load", "must be between 0 and 1, not 3/2").</summary>
    public InputException(string parameter, string problem)
        : base($"{parameter} {problem}") => Parameter = parameter;

    /// <summary>
    /// The parameter that the message starts with, in lower case with hyphens, such as hot-spot; or null.
    /// </summary>
    public string? Parameter { get; }

    /// <summary>Whether the cause is a zero divisor, which another form of the same formula may not have.</summary>
    internal bool IsDivisionByZero { get; init; }

    internal static InputException DivisionByZero() => new("division by zero") { IsDivisionByZero = true };
}
