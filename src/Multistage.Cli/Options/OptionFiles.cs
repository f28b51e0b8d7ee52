using System.Text.RegularExpressions;
using Multistage.Text;

namespace Multistage.Cli;

/// <summary>
/// Replaces each <c>@FILE</c> among the arguments by the words in that file, which may name further files.
/// </summary>
internal static partial class OptionFiles
{
    public static string[] Expand(string[] arguments)
    {
        List<string> words = [];
        List<string> reading = [];
        int count = 0;
        Array.ForEach(arguments, Add);
        return [.. words];

        void Add(string word)
        {
            count++;
            Limits.Require(count, Limits.Arguments, "words in a command");
            if (word is not ['@', _, ..])
            {
                words.Add(word);
                return;
            }

            string path = word[1..];
            if (reading.Contains(path))
            {
                throw new Place(path).Error("this file of options includes itself");
            }

            reading.Add(path);
            Limits.Require(reading.Count, Limits.Nesting, "files of options inside each other");
            foreach (string inner in Words(TextFile.Read(path), path))
            {
                Add(inner);
            }

            reading.RemoveAt(reading.Count - 1);
        }
    }

    /// <summary>
    /// As a shell splits them, but a backslash is special only at the end of a line, so Windows paths need no escapes.
    /// </summary>
    public static IEnumerable<string> Words(string text, string path)
    {
        for (Match match = Word().Match(text); match.Success; match = match.NextMatch())
        {
            if (match.Groups["unclosed"].Success)
            {
                int line = text.AsSpan(0, match.Index).Count('\n') + 1;
                throw new Place(path, line).Error("a quote is not closed");
            }

            if (match.Groups["part"].Success)
            {
                yield return string.Concat(match.Groups["part"].Captures.Select(part => part.Value));
            }
        }
    }

    // Matches a comment, a backslash that ends a line, or a word, whose parts are quoted or bare.
    // An apostrophe inside a word, as in a name, opens no quotation.
    [GeneratedRegex(
        """
            \#.* | \\[\ \t]*$
            | (?: ["“](?<part>[^"”\n]*)["”] | (?<![^\s=])'(?<part>[^'\n]*)'
                | (?<unclosed>["“]|(?<![^\s=])') | (?<part>[^\s"“'=]+|['=]) )+
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.Multiline
    )]
    private static partial Regex Word();
}
