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
