using System.Globalization;
using System.Text;
using Multistage.Text;

namespace Multistage.Cli;

/// <summary>
/// Fits a table to a page <paramref name="width"/> ems wide. A long cell runs on over further rows, so a page can end inside it.
/// Columns that still do not fit go into further tables, each led by the first column again.
/// </summary>
internal sealed class LatexTable(Entry[][] rows, bool hasHeader, double width)
{
    private const double Gap = 1.25, Space = 0.34, FirstColumnShare = 0.35;

    public void Write(TextWriter writer)
    {
        int count = rows[0].Length;
        List<Box>[] first = Column(0, count == 1 ? width : width * FirstColumnShare);
        double room = width - Width(first), used = 0;
        List<List<Box>[]> columns = [first];
        for (int i = 1; i < count; i++)
        {
            List<Box>[] column = Column(i, room - Gap);
            if (columns.Count > 1 && used + Gap + Width(column) > room)
            {
                Write(columns, writer);
                (columns, used) = ([first], 0);
            }

            columns.Add(column);
            used += Gap + Width(column);
        }

        Write(columns, writer);
    }

    private static double Width(List<Box>[] column) => column.SelectMany(cell => cell).Select(line => line.Width).DefaultIfEmpty().Max();

    private static string Row(List<List<Box>[]> columns, int row)
    {
        var text = new StringBuilder();
        for (int line = 0; line < Math.Max(1, columns.Max(column => column[row].Count)); line++)
        {
            Box[] cells = [.. columns.Select(column => line < column[row].Count ? column[row][line] : Box.Empty)];
            text.AppendJoin(" & ", cells.Select(cell => cell.Tex)).Append(cells.Any(cell => cell.IsTall) ? " \\\\ \\addlinespace\n" : " \\\\\n");
        }

        return text.ToString();
    }

    private static List<Box> Lines(Entry entry, double room)
    {
        var layout = new LatexLayout(room);
        if (entry.Formulas is { } formulas)
        {
            return [.. layout.Lines(layout.List([.. formulas.Select(formula => layout.Pieces(formula))])).Select((line, i) =>
                new Box($@"$\displaystyle {(i == 0 ? "" : @"\quad{}")}{line.Tex.Trim()}$", line.Width + (i == 0 ? 0 : 1), line.Height))];
        }

        string[] words = Accents.Compose(entry.Text).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        Box space = entry.IsNumeric ? new Box(@"\enspace ", Box.DigitWidth) : new Box(" ", Space);
        return layout.Lines(words.SelectMany((word, i) => i == words.Length - 1 ? Word(word) : layout.After(Word(word), space)));

        List<Box> Word(string word)
        {
            // Negative numbers and powers of ten are mathematics. Either may be an end of an interval.
            string number = word.Trim('[', ']', ',');
            if (entry.IsNumeric && number.AsSpan().ContainsAny('-', 'e') && double.TryParse(number, CultureInfo.InvariantCulture, out _))
            {
                List<Box> pieces = [.. layout.Decimal(number).Select(piece => piece with { Tex = $"${piece.Tex}$" })];
                return layout.After(layout.Before(LatexText.Escape(word.StartsWith('[') ? "[" : ""), pieces), LatexText.Escape(word[word.TrimEnd(']', ',').Length..]));
            }

            Box whole = LatexText.Escape(word);
            return whole.Width <= room - (2 * Gap) ? [whole] : [.. word.EnumerateRunes().Select(letter => LatexText.Escape(letter.ToString()))];
        }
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
