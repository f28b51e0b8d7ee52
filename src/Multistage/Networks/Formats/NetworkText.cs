using Multistage.Text;

namespace Multistage.Networks;

/// <summary>Tells the file formats apart by their content.</summary>
internal static class NetworkText
{
    private const string Fence = "```";

    /// <summary>Reads text that came through <see cref="TextFile"/>.</summary>
    public static Network Parse(string text, string origin)
    {
        text = text.Contains(Fence, StringComparison.Ordinal) ? InsideFence(text) : text;
        ReadOnlySpan<char> content = text.AsSpan().Trim();
        return content switch
        {
            [] => throw new Place(origin).Error("the file is empty"),
            ['{', ..] or ['/', '/' or '*', ..] or ['[', .., ']'] => JsonNetworkReader.Read(text, origin),
            _ when IsDot(content) => throw new Place(origin).Error(
                "DOT is only written; give the network as JSON, a CSV edge list or a Lisp listing"
            ),
            _ when IsLisp(content) => LispNetworkReader.Read(text, origin),
            _ => EdgeListReader.Read(text, origin),
        };
    }

    private static bool IsDot(ReadOnlySpan<char> content) =>
        (content.StartsWith("digraph ") || content.StartsWith("digraph{")) && content.EndsWith('}');

    private static bool IsLisp(ReadOnlySpan<char> content)
    {
        foreach (Range line in content.Split('\n'))
        {
            ReadOnlySpan<char> code = content[line].TrimStart();
            if (!code.IsEmpty && !code.StartsWith(';'))
            {
                // One bracket alone is more likely a table's title, such as "(draft)".
                bool startsLikeLisp = code is ['(', ..] or ['\'', '(', ..] or ['#', '|', ..];
                return startsLikeLisp && content.Count('(') > 1;
            }
        }

        return false;
    }

    /// <summary>The first Markdown code block, with its line numbers kept; all of the text if there is none.</summary>
    private static string InsideFence(string text)
    {
        int? opened = null;
        foreach (Range line in text.AsSpan().Split('\n'))
        {
            if (!IsFence(text.AsSpan(line).Trim()))
            {
                continue;
            }

            if (opened is int start)
            {
                return OnItsOwnLines(text, start, line.Start.Value);
            }

            opened = line.End.Value;
        }

        if (opened is not int afterFence)
        {
            return text;
        }

        // A lone fence with nothing after it closes a block whose opening was not copied.
        return text.AsSpan(afterFence).IsWhiteSpace()
            ? text[..text.LastIndexOf(Fence, StringComparison.Ordinal)]
            : OnItsOwnLines(text, afterFence, text.Length);
    }

    /// <summary>Backticks, and perhaps the name of a language.</summary>
    private static bool IsFence(ReadOnlySpan<char> line) =>
        line.StartsWith(Fence)
        && line.TrimStart('`').ToString().All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or ' ');

    /// <summary>A part of the text, after as many empty lines as stood above it.</summary>
    private static string OnItsOwnLines(string text, int start, int end) =>
        new string('\n', text.AsSpan(0, start).Count('\n')) + text[start..end];
}
