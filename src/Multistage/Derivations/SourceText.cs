namespace Multistage.Derivations;

/// <summary>A script's text, and errors that point into it.</summary>
internal sealed record SourceText(string Text, string Origin)
{
    private const string Located = nameof(Located);

    // How much of a long line is shown on each side of the caret.
    private const int Context = 50;

    /// <summary>Whether this is an error of ours that has no place yet.</summary>
    public static bool NeedsPlace(Exception error) =>
        error is InputException or LimitException or UnstableException && !error.Data.Contains(Located);

    public Exception Error(int position, string message) => Locate(new InputException(message), position);

    /// <summary>The same kind of error, with the line, the column and a caret.</summary>
    public Exception Locate(Exception error, int position)
    {
        int start = Text.AsSpan(0, position).LastIndexOf('\n') + 1,
            end = Text.IndexOf('\n', position) is >= 0 and var next ? next : Text.Length;
        int from = Math.Max(start, position - Context);
        string message =
            $"{Origin}, line {Text.AsSpan(0, position).Count('\n') + 1}, column {position - start + 1}: {error.Message}\n"
            + $"  {Text[from..Math.Min(end, position + Context)].Replace('\t', ' ')}\n  {new string(' ', position - from)}^";
        Exception located = error is LimitException limit
            ? limit.Reworded(message)
            : new InputException(message) { IsDivisionByZero = error is InputException { IsDivisionByZero: true } };
        located.Data[Located] = true;
        return located;
    }
}
