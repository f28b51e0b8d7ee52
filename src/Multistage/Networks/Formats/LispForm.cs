using Multistage.Text;

namespace Multistage.Networks;

/// <summary>A Lisp atom, in lower case, or a list. <c>nil</c> is the empty list, as in Lisp.</summary>
internal sealed record LispForm(int Line, string? Atom, LispForm[] Items)
{
    /// <summary>The forms of a text, without comments, strings and quotation marks. Nothing is evaluated.</summary>
    public static List<LispForm> ParseAll(string text, string origin)
    {
        var open = new Stack<(int Line, List<LispForm> Outer)>();
        List<LispForm> items = [];
        int line = 1,
            forms = 0;
        for (ReadOnlySpan<char> rest = text; !rest.IsEmpty; )
        {
            var place = new Place(origin, line);
            int length = 1;
            switch (rest)
            {
                case [';', ..]:
                    length = rest.IndexOf('\n') is >= 0 and int end ? end : rest.Length;
                    break;
                case ['#', '|', ..]:
                    length = rest[2..].IndexOf("|#") is >= 0 and int close
                        ? close + "#||#".Length
                        : throw place.Error("this comment is never closed");
                    break;
                case ['"', ..]:
                    length = StringLength(rest, place);
                    break;
                case ['#', '\'', ..] or ['\'' or '’' or '‘' or '`', ..]:
                case [char space, ..] when char.IsWhiteSpace(space):
                    break;
                case ['(', ..]:
                    Limits.Require(open.Count + 1, Limits.Nesting, "levels of brackets");
                    Limits.Require(++forms, Limits.FileItems, "items in a listing");
                    open.Push((line, items));
                    items = [];
                    break;
                case [')', ..]:
                    (int start, List<LispForm> outer) =
                        open.Count > 0 ? open.Pop() : throw place.Error("this ')' closes nothing");
                    outer.Add(new LispForm(start, null, [.. items]));
                    items = outer;
                    break;
                default:
                    length = AtomLength(rest);
                    string atom = rest[..length].ToString().ToLowerInvariant();
                    Limits.Require(++forms, Limits.FileItems, "items in a listing");
                    items.Add(new LispForm(line, atom == "nil" ? null : atom, []));
                    break;
            }

            line += rest[..length].Count('\n');
            rest = rest[length..];
        }

        return open.Count == 0
            ? items
            : throw new Place(origin, open.Peek().Line).Error("a '(' on this line is never closed");
    }

    private static int AtomLength(ReadOnlySpan<char> text)
    {
        int length = 1;
        while (
            length < text.Length
            && text[length] is not ('(' or ')' or ';' or '"' or '\'')
            && !char.IsWhiteSpace(text[length])
        )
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

        return end < text.Length ? end + 1 : throw place.Error("this string is never closed");
    }
}
