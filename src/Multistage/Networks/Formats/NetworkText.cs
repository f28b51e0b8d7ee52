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
            ['d', 'i', 'g', 'r', 'a', 'p', 'h', ' ' or '{', .., '}'] => throw new Place(origin).Error(
                "DOT is only written; give the network as JSON, a CSV edge list or a Lisp listing"
            ),
            _ => IsLisp(content) ? LispNetworkReader.Read(text, origin) : EdgeListReader.Read(text, origin),
        };
    }

    private static bool IsLisp(ReadOnlySpan<char> content)
    {
        foreach (Range line in content.Split('\n'))
        {
            if (content[line].TrimStart() is not ([] or [';', ..]) and var code)
            {
                // One bracket alone is more likely a table's title, such as "(draft)".
                return code is ['(', ..] or ['\'', '(', ..] or ['#', '|', ..] && content.Count('(') > 1;
            }
        }

        return false;
    }

    /// <summary>The first Markdown code block, with its line numbers kept; all of the text if there is none.</summary>
    private static string InsideFence(string text)
    {
        int start = -1,
            end = text.Length;
        foreach (Range range in text.AsSpan().Split('\n'))
        {
            ReadOnlySpan<char> line = text.AsSpan(range).Trim();
            if (
                line.StartsWith(Fence)
                && line.TrimStart('`').ToString().All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or ' ')
            )
            {
                if (start >= 0)
                {
                    end = range.Start.Value;
                    break;
                }

                start = range.End.Value;
            }
        }

        // A lone fence with nothing after it closes a block whose opening was not copied.
        return start < 0 ? text
            : end == text.Length && text.AsSpan(start).IsWhiteSpace()
                ? text[..text.LastIndexOf(Fence, StringComparison.Ordinal)]
            : new string('\n', text.AsSpan(0, start).Count('\n')) + text[start..end];
    }
}
