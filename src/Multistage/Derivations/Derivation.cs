using Multistage.Text;

namespace Multistage.Derivations;

/// <summary>
/// What a derivation script worked out. Its method is float if any value was rounded. Two derivations are equal if
/// they give the same names the same values, step by step, and have the same checks and notes.
/// </summary>
public sealed record Derivation : Result
{
    internal Derivation(IReadOnlyList<Entry> entries) => Entries = entries;

    /// <summary>The last value of each name; for a PMF, its Z-transform.</summary>
    public IReadOnlyDictionary<string, Quantity> Values
    {
        get
        {
            Dictionary<string, Quantity> latest = [];
            foreach (Worked step in Entries.OfType<Worked>().Where(step => step is { Name: not "", Parameters: null }))
            {
                latest[step.Name] = step.Shown!.Value;
            }

            return Multistage.Values.Dictionary(latest);
        }
    }

    /// <summary>The checks, in order.</summary>
    public IReadOnlyList<Check> Checks => Multistage.Values.List(Entries.OfType<Judged>().Select(claim => claim.Check));

    internal IReadOnlyList<Entry> Entries { get; }

    private IEnumerable<(string Name, Quantity? Value)> Steps =>
        Entries.OfType<Worked>().Select(step => (step.Name, step.Shown?.Value));

    /// <summary>Runs a script's text.</summary>
    /// <exception cref="InputException">The script has an error; the message gives its line and column.</exception>
    /// <exception cref="LimitException">A step is past a limit.</exception>
    public static Derivation Run(string script, SolveOptions? options = null) =>
        new Script(new SourceText(TextFile.Clean(script, "text"), "text"), options ?? new(), "").Run();

    /// <summary>Runs a script's file. The network files that it names are looked for beside it.</summary>
    /// <exception cref="InputException">The file cannot be read, or has an error.</exception>
    /// <exception cref="LimitException">A step is past a limit.</exception>
    public static Derivation Read(string path, SolveOptions? options = null)
    {
        var source = new SourceText(TextFile.Read(path), path);
        string folder = Path.GetDirectoryName(path) ?? "";
        return new Script(source, options ?? new(), folder).Run();
    }

    /// <inheritdoc/>
    public bool Equals(Derivation? other) =>
        other is not null && base.Equals(other) && Steps.SequenceEqual(other.Steps) && Checks.Equals(other.Checks);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(base.GetHashCode(), Values, Checks);
}

/// <summary>A claim of a script and what became of it.</summary>
/// <param name="Claim">The claim, as written.</param>
/// <param name="Verdict">Proved only by a canonical form or a rigorous bound.</param>
/// <param name="Reason">How it was proved, or a point where it fails.</param>
public sealed record Check(string Claim, Verdict Verdict, string Reason);
