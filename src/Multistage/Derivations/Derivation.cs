using Multistage.Text;

namespace Multistage.Derivations;

/// <summary>What a derivation script worked out. Its method is float if any value was rounded.</summary>
public sealed record Derivation : Result
{
    internal Derivation(IReadOnlyList<Entry> entries) => Entries = entries;

    /// <summary>The last value of each name; for a PMF, its Z-transform.</summary>
    public IReadOnlyDictionary<string, Quantity> Values =>
        Entries
            .OfType<Worked>()
            .Where(step => step is { Name: not "", Parameters: null })
            .GroupBy(step => step.Name)
            .ToDictionary(steps => steps.Key, steps => steps.Last().Shown!.Value);

    /// <summary>The checks, in order.</summary>
    public IReadOnlyList<Check> Checks => [.. Entries.OfType<Judged>().Select(claim => claim.Check)];

    internal IReadOnlyList<Entry> Entries { get; }

    /// <summary>Runs a script's text.</summary>
    /// <exception cref="InputException">The script has an error; the message gives its line and column.</exception>
    /// <exception cref="LimitException">A step is past a limit.</exception>
    public static Derivation Run(string script, SolveOptions? options = null) =>
        new Script(new SourceText(TextFile.Clean(script, "text"), "text"), options ?? new(), "").Run();

    /// <summary>Runs a script's file. The network files that it names are looked for beside it.</summary>
    /// <exception cref="InputException">The file cannot be read, or has an error.</exception>
    /// <exception cref="LimitException">A step is past a limit.</exception>
    public static Derivation Read(string path, SolveOptions? options = null) =>
        new Script(
            new SourceText(TextFile.Read(path), path),
            options ?? new(),
            Path.GetDirectoryName(path) ?? ""
        ).Run();
}

/// <summary>A claim of a script and what became of it.</summary>
/// <param name="Claim">The claim, as written.</param>
/// <param name="Verdict">Proved only by a canonical form or a rigorous bound.</param>
/// <param name="Reason">How it was proved, or a point where it fails.</param>
public sealed record Check(string Claim, Verdict Verdict, string Reason);

/// <summary>What one statement adds to a derivation.</summary>
internal abstract record Entry;

internal sealed record Remark(bool IsTitle, string Text) : Entry;

/// <summary>A value to show: a PMF has its transform and, if its width is a number, its probabilities.</summary>
internal sealed record Shown(Quantity Value, Quantity[]? Probabilities = null);

/// <summary>A value or a function. A function that only takes PMFs has nothing to show.</summary>
internal sealed record Worked(string Source, string Name, string[]? Parameters, Shown? Shown) : Entry
{
    /// <summary>What must be true of its symbols for the value to be right.</summary>
    public Condition[] Conditions { get; init; } = [];

    /// <summary>The conditions in a sentence; null if there are none.</summary>
    public string? Note =>
        Conditions.Length == 0
            ? null
            : $"{(Name.Length == 0 ? "The result" : Name)} holds for {ConditionText.Plain.Of(Conditions)}.";
}

internal sealed record Judged(Check Check, Judgement Judgement, Shown Left, string Relation, Shown Right) : Entry;
