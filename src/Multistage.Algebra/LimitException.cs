namespace Multistage.Algebra;

/// <summary>The answer exists but was not found: it is past a limit or the budget, undecided, or an iteration did not converge.</summary>
/// <param name="message">What was too large, and what to try instead.</param>
public sealed class LimitException(string message) : Exception(message);
