using System.Buffers;

namespace Multistage.Text;

/// <summary>Writes text into a CSV field so that both a spreadsheet and our own reader read it as that text.</summary>
internal static class CsvText
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n" + LineEnds.Separators);

    /// <summary>
    /// Quotes the text if it needs that, and puts an apostrophe before a leading = + - or @, which a spreadsheet would
    /// run as a formula. For text only: a negative number would get the apostrophe too.
    /// </summary>
    public static string Field(string text)
    {
        string guarded = LooksLikeFormula(text) ? "'" + text : text;
        bool plain =
            !text.AsSpan().ContainsAny(NeedQuotes)
            && !text.StartsWith('#')
            && text.AsSpan().Trim().Length == text.Length;
        return plain ? guarded : $"\"{guarded.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }

    /// <summary>Takes off the apostrophe that <see cref="Field"/> put on.</summary>
    public static string Unguard(string field) =>
        field.StartsWith('\'') && LooksLikeFormula(field) ? field[1..] : field;

    // Text that already looks guarded is guarded again, so that taking one apostrophe off is always right.
    private static bool LooksLikeFormula(string text) =>
        text.AsSpan().TrimStart('\'').TrimStart() is ['=' or '+' or '-' or '@', ..];
}
