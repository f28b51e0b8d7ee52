using Multistage.Derivations;

namespace Multistage.Cli;

/// <summary>What the two commands that run scripts share.</summary>
internal abstract class ScriptVerb() : ModelVerb([Common.Expand], Method.Exact, Method.Float)
{
    protected static Run Summarize(Derivation derivation)
    {
        Table checks = Table.Of("checks", ["claim", "verdict", "reason"], derivation.Checks, check =>
            [check.Claim, Word(check.Verdict), check.Reason]
        );
        return new Run(derivation) { Tables = [checks], Outcome = OutcomeOf(derivation.Checks) };
    }

    protected static string Word(Verdict verdict) => verdict.ToString().ToLowerInvariant();

    private static Outcome OutcomeOf(IReadOnlyList<Check> checks)
    {
        if (checks.Any(check => check.Verdict == Verdict.Refuted))
        {
            return Outcome.Refuted;
        }

        return checks.Any(check => check.Verdict == Verdict.Undecided) ? Outcome.Unfinished : Outcome.Done;
    }
}
