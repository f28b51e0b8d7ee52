using Multistage.Derivations;

namespace Multistage.Cli;

internal sealed class EvalVerb : ScriptVerb
{
    public override string Name => "eval";

    public override string Summary => "Work out a formula or a short script.";

    public override string Details =>
        $"""
            Statements are separated by ; and a name without a value is a symbol.
            Functions: {string.Join(", ", Builtin.All.Keys)}

            Results:
              result  the value of the last statement; for a PMF (the chances of 0, 1, 2, ... messages), its Z-transform
              pmf     a PMF's probabilities

            Example:
              multistage eval "M * mean(concentrate(switch(copies(source(Q), M), 1/M), 1))"
            """;

    public override Operand Operand => new("TEXT", "The statements, in quotes; - for standard input.", Many: false);

    protected override Run Solve(Point point, SolveOptions options, Session session)
    {
        Derivation derivation = Derivation.Run(point.Operand == "-" ? session.StandardInput : point.Operand, options);
        Worked[] steps = [.. derivation.Entries.OfType<Worked>()];
        Shown? last = steps.LastOrDefault()?.Shown;
        IEnumerable<string> ofOthers = steps
            .Select(step => step.Note)
            .OfType<string>()
            .Where(note => note != steps[^1].Note);
        Run run = Summarize(derivation);
        Table[] pmf = last?.Probabilities is { } chances
            ? [Table.Of("pmf", ["loads", "probability"], chances.Index(), row => [new ListCell([row.Index]), row.Item])]
            : [];
        return last is null && derivation.Checks.Count == 0
            ? throw new InputException("there is no value to show: end with an expression or a check")
            : run with
            {
                Notes = [.. run.Notes.Except(ofOthers)],
                Results = last is null ? [] : [new("result", last.Value)],
                Tables = [.. pmf, .. run.Tables.Where(table => table.Rows.Count > 0)],
            };
    }
}
