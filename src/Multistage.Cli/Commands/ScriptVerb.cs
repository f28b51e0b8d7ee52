using Multistage.Derivations;

namespace Multistage.Cli;

/// <summary>What the two commands that run scripts share.</summary>
internal abstract class ScriptVerb() : ModelVerb([Common.Expand], Method.Exact, Method.Float)
{
    protected static Run Summarize(Derivation derivation)
    {
        Verdict[] verdicts = [.. derivation.Checks.Select(check => check.Verdict)];
        return new Run(derivation)
        {
            Tables =
            [
                Table.Of("checks", ["claim", "verdict", "reason"], derivation.Checks, check =>
                    [check.Claim, Word(check.Verdict), check.Reason]
                ),
            ],
            Outcome =
                verdicts.Contains(Verdict.Refuted) ? Outcome.Refuted
                : verdicts.Contains(Verdict.Undecided) ? Outcome.Unfinished
                : Outcome.Done,
        };
    }

    protected static string Word(Verdict verdict) => verdict.ToString().ToLowerInvariant();
}
