using System.Globalization;
using System.Text;
using Multistage.Text;

namespace Multistage.Cli;

/// <summary>
/// Fits a table to a page <paramref name="width"/> ems wide. A long cell runs on over further rows, so a page can end
/// inside it. Columns that still do not fit go into further tables, each led again by the columns that tell the rows
/// apart.
/// </summary>
internal sealed class LatexTable(Entry[][] rows, bool hasHeader, double width)
{
    private const double Gap = 1.25,
        Space = 0.34,
        KeyShare = 0.4;

    public void Write(TextWriter writer)
    {
        List<List<Box>[]> keys = Keys(),
            columns = [.. keys];
        double room = width + Gap - keys.Sum(key => Width(key) + Gap),
            used = 0;
        for (int i = keys.Count; i < rows[0].Length; i++)
        {
            List<Box>[] column = Column(i, room - Gap);
            if (columns.Count > keys.Count && used + Gap + Width(column) > room)
            {
                Write(columns, writer);
                (columns, used) = ([.. keys], 0);
            }

            columns.Add(column);
            used += Gap + Width(column);
        }

        Write(columns, writer);
    }

    private static double Width(List<Box>[] column) =>
        column.SelectMany(cell => cell).Select(line => line.Width).DefaultIfEmpty().Max();

    private static string Row(List<List<Box>[]> columns, int row)
    {
        var text = new StringBuilder();
        for (int line = 0; line < Math.Max(1, columns.Max(column => column[row].Count)); line++)
        {
            Box[] cells = [.. columns.Select(column => line < column[row].Count ? column[row][line] : Box.Empty)];
            text.AppendJoin(" & ", cells.Select(cell => cell.Tex));
            text.Append(cells.Any(cell => cell.IsTall) ? " \\\\ \\addlinespace\n" : " \\\\\n");
        }

        return text.ToString();
    }

    private static List<Box> Lines(Entry entry, double room)
    {
        var layout = new LatexLayout(room);
        if (entry.Formulas is { } formulas)
        {
            return
            [
                .. layout
                    .Lines(layout.List([.. formulas.Select(formula => layout.Pieces(formula))]))
                    .Select(
                        (line, i) =>
                            new Box(
                                $@"$\displaystyle {(i == 0 ? "" : @"\quad{}")}{line.Tex.Trim()}$",
                                line.Width + (i == 0 ? 0 : 1),
                                line.Height
                            )
                    ),
            ];
        }

        string[] words = Accents.Compose(entry.Text).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        Box space = entry.IsNumeric ? new Box(@"\enspace ", Box.DigitWidth) : new Box(" ", Space);
        return layout.Lines(
            words.SelectMany((word, i) => i == words.Length - 1 ? Word(word) : layout.After(Word(word), space))
        );

        List<Box> Word(string word)
        {
            // Negative numbers and powers of ten are mathematics. Either may be an end of an interval.
            string number = word.Trim('[', ']', ',');
            if (
                entry.IsNumeric
                && number.AsSpan().ContainsAny('-', 'e')
                && double.TryParse(number, CultureInfo.InvariantCulture, out _)
            )
            {
                int start = word.IndexOf(number, StringComparison.Ordinal);
                List<Box> pieces = [.. layout.Decimal(number).Select(piece => piece with { Tex = $"${piece.Tex}$" })];
                return layout.Enclose(
                    LatexText.Escape(word[..start]),
                    pieces,
                    LatexText.Escape(word[(start + number.Length)..])
                );
            }

            Box whole = LatexText.Escape(word);
            return whole.Width <= room - (2 * Gap)
                ? [whole]
                : [.. word.EnumerateRunes().Select(letter => LatexText.Escape(letter.ToString()))];
        }
    }

    /// <summary>
    /// The fewest leading columns in which no two rows are alike, as far as they fit their share of the page.
    /// </summary>
    private List<List<Box>[]> Keys()
    {
        int count = rows[0].Length;
        List<List<Box>[]> keys = [Column(0, count == 1 ? width : width * KeyShare)];
        while (
            keys.Count < count
            && rows.DistinctBy(row => string.Join('\n', row[..keys.Count].Select(e => e.Text))).Count() < rows.Length
            && Column(keys.Count, width) is var next
            && keys.Sum(key => Width(key) + Gap) + Width(next) <= width * KeyShare
        )
        {
            keys.Add(next);
        }

        return keys;
    }

    private List<Box>[] Column(int index, double room) => Array.ConvertAll(rows, row => Lines(row[index], room));

    private void Write(List<List<Box>[]> columns, TextWriter writer)
    {
        writer.Write($"\n\\begin{{longtable}}{{@{{}}{new string('l', columns.Count)}@{{}}}}\n");
        writer.Write(hasHeader ? $"\\toprule\n{Row(columns, 0)}\\midrule\n\\endhead\n\\bottomrule\n\\endfoot\n" : "");
        for (int row = hasHeader ? 1 : 0; row < rows.Length; row++)
        {
            writer.Write(Row(columns, row));
        }

        writer.WriteLine(@"\end{longtable}");
    }
}
