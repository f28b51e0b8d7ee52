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

    /// <summary>
    /// The error with its line, its column and a caret. A limit keeps its type; anything else, even an unstable model,
    /// becomes bad input.
    /// </summary>
    public Exception Locate(Exception error, int position)
    {
        ReadOnlySpan<char> before = Text.AsSpan(0, position);
        int line = before.Count('\n') + 1;
        int lineStart = before.LastIndexOf('\n') + 1;
        int column = position - lineStart + 1;
        string message = $"{Origin}, line {line}, column {column}: {error.Message}\n{Excerpt(lineStart, position)}";
        Exception located = error is LimitException limit
            ? limit.Reworded(message)
            : new InputException(message) { IsDivisionByZero = error is InputException { IsDivisionByZero: true } };
        located.Data[Located] = true;
        return located;
    }

    /// <summary>The line around a position, and a caret under it.</summary>
    private string Excerpt(int lineStart, int position)
    {
        int lineBreak = Text.IndexOf('\n', position);
        int lineEnd = lineBreak < 0 ? Text.Length : lineBreak;
        int from = Math.Max(lineStart, position - Context);
        int to = Math.Min(lineEnd, position + Context);
        string shown = Text[from..to].Replace('\t', ' ');
        string indent = new(' ', position - from);
        return $"  {shown}\n  {indent}^";
    }
}
