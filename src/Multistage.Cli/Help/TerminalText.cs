using System.Text.RegularExpressions;

namespace Multistage.Cli;

/// <summary>Breaks text into lines that fit a terminal.</summary>
internal static partial class TerminalText
{
    public const int Width = 100;

    private const int Gap = 2;
    private const string Continues = " \\";

    /// <summary>A term, and its text from a column on. A term that reaches the column has a line to itself.</summary>
    public static IEnumerable<string> Entry(string term, string text, int column)
    {
        string margin = new(' ', column);
        return term.Length + Gap <= column
            ? Filled(Words(text), term.PadRight(column), margin, Width)
            : Filled(Words(text), margin, margin, Width).Prepend(term);
    }

    /// <summary>
    /// Fills the paragraphs of a text anew. An indented line is a command, or a term that two spaces part from its text.
    /// </summary>
    public static IEnumerable<string> Refilled(string text)
    {
        string joined = Continuation().Replace(text.ReplaceLineEndings("\n"), " ");
        return joined.Split('\n').SelectMany(Refill);
    }

    private static IEnumerable<string> Refill(string line)
    {
        string content = line.TrimStart();
        string indent = line[..^content.Length];
        if (indent.Length > 0 && content.StartsWith("multistage ", StringComparison.Ordinal))
        {
            return Command(content, indent);
        }

        return TermAndText().Match(line) is { Success: true } row
            ? Entry(row.Groups["term"].Value, row.Groups["text"].Value, row.Groups["text"].Index)
            : Filled(Words(content), indent, indent, Width);
    }

    /// <summary>As a shell continues it. An option stays with its value, and a quotation stays whole.</summary>
    private static IEnumerable<string> Command(string command, string indent)
    {
        IEnumerable<string> parts = CommandPart().Matches(command).Select(part => part.Value);
        int width = indent.Length + command.Length <= Width ? Width : Width - Continues.Length;
        string[] lines = [.. Filled(parts, indent, indent + indent, width)];
        return lines[..^1].Select(line => line + Continues).Append(lines[^1]);
    }

    private static IEnumerable<string> Filled(IEnumerable<string> words, string start, string margin, int width)
    {
        string line = start;
        bool hasWord = false;
        foreach (string word in words)
        {
            if (hasWord && line.Length + 1 + word.Length > width)
            {
                yield return line;
                line = margin;
                hasWord = false;
            }

            line += hasWord ? $" {word}" : word;
            hasWord = true;
        }

        yield return line;
    }

    private static string[] Words(string text) => text.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    // The break before a line that is indented past a term, or between two lines of a paragraph.
    [GeneratedRegex(@"\n {3,}|(?<=^\S.*)\n(?=\S)", RegexOptions.Multiline)]
    private static partial Regex Continuation();

    [GeneratedRegex(@"^(?<term> +\S.*?) {2,}(?<text>\S.*)$")]
    private static partial Regex TermAndText();

    [GeneratedRegex("""(--\S+ (?!-))?("[^"]*"|'[^']*'|\S+)""")]
    private static partial Regex CommandPart();
}
