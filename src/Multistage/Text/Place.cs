namespace Multistage.Text;

/// <summary>
/// Where something was read: a file's name, or null if there is none, and a line counted from 1, or 0 for the whole
/// file.
/// </summary>
internal readonly record struct Place(string? Origin, int Line = 0)
{
    private const int LongestQuoted = 60;

    /// <summary>A piece of the input for a message: in quotes, on one line, and cut short if it is long.</summary>
    public static string Quote(string text)
    {
        string shown = string.Concat(text.Take(LongestQuoted).Select(c => char.IsControl(c) ? ' ' : c));
        return text.Length > LongestQuoted ? $"'{shown}...'" : $"'{shown}'";
    }

    public InputException Error(string problem) =>
        (Origin, Line) switch
        {
            (null, _) => new(problem),
            (_, 0) => new($"{Origin}: {problem}"),
            _ => new($"{Origin}, line {Line}: {problem}"),
        };
}
