using System.Text.RegularExpressions;

namespace Multistage.Text;

/// <summary>Turns every kind of line end into \n.</summary>
internal static partial class LineEnds
{
    /// <summary>
    /// Unicode's next line, line separator and paragraph separator. JSON and CSV allow them in a string.
    /// </summary>
    public const string Separators = "\u0085\u2028\u2029";

    /// <summary>The separators are line ends unless every one of them stands in double quotes.</summary>
    public static string Unify(string text)
    {
        bool keepsSeparators = HasSeparator(text) && (AllInside(CsvString(), text) || AllInside(JsonString(), text));
        return keepsSeparators ? AsciiLineEnd().Replace(text, "\n") : text.ReplaceLineEndings("\n");
    }

    private static bool AllInside(Regex strings, string text) => !HasSeparator(strings.Replace(text, ""));

    private static bool HasSeparator(string text) => text.AsSpan().ContainsAny(Separators);

    [GeneratedRegex(@"""[^""\r\n]*""")]
    private static partial Regex CsvString();

    // The quote that opens a string is never an escaped one. Saying so keeps a string that is not closed from being
    // tried again and again.
    [GeneratedRegex(@"(?<!\\)""(?>[^""\\\r\n]+|\\[^\r\n])*""")]
    private static partial Regex JsonString();

    [GeneratedRegex(@"\r\n?|\f")]
    private static partial Regex AsciiLineEnd();
}
