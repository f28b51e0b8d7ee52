using System.Text.RegularExpressions;

namespace Multistage.Cli;

/// <summary>
/// Tells the mathematics of a paragraph from its text. A dollar sign is text after a backslash or without a partner.
/// </summary>
internal static partial class Prose
{
    public static string Convert(string paragraph, Func<string, string> text, Func<string, string> mathematics)
    {
        // The pattern captures each formula, so the pieces are text and mathematics in turn.
        string[] pieces = Formula().Split(paragraph);
        return string.Concat(pieces.Select((piece, i) => i % 2 == 0 ? text(Unescaped(piece)) : mathematics(piece)));
    }

    private static string Unescaped(string text) => text.Replace(@"\$", "$", StringComparison.Ordinal);

    // No formula ends just before a digit: "$5 or $6" are prices.
    [GeneratedRegex(@"(?<!\\)\$([^$]+)(?<!\\)\$(?![0-9])")]
    private static partial Regex Formula();
}
