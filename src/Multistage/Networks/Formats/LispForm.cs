using Multistage.Text;

namespace Multistage.Networks;

/// <summary>A Lisp atom, in lower case, or a list. <c>nil</c> is the empty list, as in Lisp.</summary>
internal sealed record LispForm(int Line, string? Atom, LispForm[] Items)
{
    /// <summary>The forms of a text, without comments, strings and quotation marks. Nothing is evaluated.</summary>
    public static List<LispForm> ParseAll(string text, string origin)
    {
        // For each list that is still open: its first line, and the items so far of the list around it.
        var open = new Stack<(int Line, List<LispForm> Outer)>();
        List<LispForm> items = [];
        int line = 1;
        int forms = 0;
        ReadOnlySpan<char> rest = text;
        while (!rest.IsEmpty)
        {
            var place = new Place(origin, line);
            int length = 1;
            switch (rest)
            {
                case [';', ..]:
                    length = LineLength(rest);
                    break;
                case ['#', '|', ..]:
                    length = BlockCommentLength(rest, place);
                    break;
                case ['"', ..]:
                    length = StringLength(rest, place);
                    break;
                case ['#', '\'', ..] or ['\'' or '’' or '‘' or '`', ..]:
                case [char space, ..] when char.IsWhiteSpace(space):
                    break;
                case ['(', ..]:
                    Limits.Require(open.Count + 1, Limits.Nesting, "levels of brackets");
                    CountForm();
                    open.Push((line, items));
                    items = [];
                    break;
                case [')', ..]:
                    if (open.Count == 0)
                    {
                        throw place.Error("this ')' closes nothing");
                    }

                    (int start, List<LispForm> outer) = open.Pop();
                    outer.Add(new LispForm(start, null, [.. items]));
                    items = outer;
                    break;
                default:
                    length = AtomLength(rest);
                    string atom = rest[..length].ToString().ToLowerInvariant();
                    CountForm();
                    items.Add(new LispForm(line, atom == "nil" ? null : atom, []));
                    break;
            }

            line += rest[..length].Count('\n');
            rest = rest[length..];
        }

        if (open.Count > 0)
        {
            throw new Place(origin, open.Peek().Line).Error("a '(' on this line is never closed");
        }

        return items;

        void CountForm()
        {
            forms++;
            Limits.Require(forms, Limits.FileItems, "items in a listing");
        }
    }

    private static int LineLength(ReadOnlySpan<char> text)
    {
        int end = text.IndexOf('\n');
        return end < 0 ? text.Length : end;
    }

    private static int BlockCommentLength(ReadOnlySpan<char> text, Place place)
    {
        const string Opener = "#|";
        const string Closer = "|#";
        int inside = text[Opener.Length..].IndexOf(Closer);
        if (inside < 0)
        {
            throw place.Error("this comment is never closed");
        }

        return Opener.Length + inside + Closer.Length;
    }

    private static bool EndsAtom(char letter) =>
        letter is '(' or ')' or ';' or '"' or '\'' || char.IsWhiteSpace(letter);

    private static int AtomLength(ReadOnlySpan<char> text)
    {
        int length = 1;
        while (length < text.Length && !EndsAtom(text[length]))
        {
            length++;
        }

        return length;
    }

    private static int StringLength(ReadOnlySpan<char> text, Place place)
    {
        int end = 1;
        while (end < text.Length && text[end] != '"')
        {
            end += text[end] == '\\' ? 2 : 1;
        }

        if (end >= text.Length)
        {
            throw place.Error("this string is never closed");
        }

        return end + 1;
    }
}
