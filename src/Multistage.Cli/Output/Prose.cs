using System.Text.RegularExpressions;

namespace Multistage.Cli;

/// <summary>
/// Tells the mathematics of a paragraph from its text. A dollar sign is text after a backslash or without a partner.
/// </summary>
internal static partial class Prose
{
    public static string Convert(string paragraph, Func<string, string> text, Func<string, string> mathematics) =>
        string.Concat(
            Formula()
                .Split(paragraph)
                .Select(
                    (part, i) =>
                        i % 2 == 1 ? mathematics(part) : text(part.Replace(@"\$", "$", StringComparison.Ordinal))
                )
        );

    // No formula ends just before a digit: "$5 or $6" are prices.
    [GeneratedRegex(@"(?<!\\)\$([^$]+)(?<!\\)\$(?![0-9])")]
    private static partial Regex Formula();
}
