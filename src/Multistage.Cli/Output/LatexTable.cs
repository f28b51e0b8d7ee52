using System.Globalization;
using System.Text;
using Multistage.Text;

namespace Multistage.Cli;

/// <summary>
/// Fits a table to a page <paramref name="width"/> ems wide. A long cell runs on over further rows, so a page can end
/// inside it. Columns that still do not fit go into further tables, each led again by the keys: the columns that tell
/// the rows apart.
/// </summary>
internal sealed class LatexTable(Entry[][] rows, bool hasHeader, double width)
{
    // In ems: between columns, and between words.
    private const double Gap = 1.25;
    private const double Space = 0.34;

    // The most of the page's width that the repeated columns may take.
    private const double KeyFraction = 0.4;

    public void Write(TextWriter writer)
    {
        List<Column> keys = Keys();

        // Each column is counted with the gap after it, which the last does not need.
        double room = width + Gap - WidthWithGaps(keys);
        List<Column> columns = [.. keys];
        double used = 0;
        for (int i = keys.Count; i < rows[0].Length; i++)
        {
            Column column = LayOut(i, room - Gap);
            if (columns.Count > keys.Count && used + Gap + column.Width > room)
            {
                Write(columns, writer);
                columns = [.. keys];
                used = 0;
            }

            columns.Add(column);
            used += Gap + column.Width;
        }

        Write(columns, writer);
    }

    private static double WidthWithGaps(List<Column> columns) => columns.Sum(column => column.Width + Gap);

    private static string Row(List<Column> columns, int row)
    {
        var text = new StringBuilder();
        int lines = Math.Max(1, columns.Max(column => column.Cells[row].Count));
        for (int line = 0; line < lines; line++)
        {
            Box[] cells = [.. columns.Select(column => column.Line(row, line))];
            text.AppendJoin(" & ", cells.Select(cell => cell.Tex));
            text.Append(cells.Any(cell => cell.IsTall) ? " \\\\ \\addlinespace\n" : " \\\\\n");
        }

        return text.ToString();
    }

    private static List<Box> Lines(Entry entry, double room) =>
        entry.Formulas is { } formulas ? FormulaLines(formulas, room) : TextLines(entry, room);

    private static List<Box> FormulaLines(Expr[] formulas, double room)
    {
        var layout = new LatexLayout(room);
        List<Box> pieces = layout.List([.. formulas.Select(formula => layout.Pieces(formula))]);
        return [.. layout.Lines(pieces).Select((line, i) => AsMathematics(line, indented: i > 0))];
    }

    private static Box AsMathematics(Box line, bool indented)
    {
        const double QuadWidth = 1;
        string indent = indented ? @"\quad{}" : "";
        double lineWidth = indented ? line.Width + QuadWidth : line.Width;
        return new Box($@"$\displaystyle {indent}{line.Tex.Trim()}$", lineWidth, line.Height);
    }

    private static List<Box> TextLines(Entry entry, double room)
    {
        var layout = new LatexLayout(room);
        string[] words = Accents.Compose(entry.Text).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        Box space = entry.IsNumeric ? new Box(@"\enspace ", Box.DigitWidth) : new Box(" ", Space);
        List<Box> pieces = [];
        for (int i = 0; i < words.Length; i++)
        {
            List<Box>? number = entry.IsNumeric ? NumberPieces(words[i], layout) : null;
            List<Box> word = number ?? WordPieces(words[i], room);
            bool isLast = i == words.Length - 1;
            pieces.AddRange(isLast ? word : layout.After(word, space));
        }

        return layout.Lines(pieces);
    }

    /// <summary>
    /// Negative numbers and powers of ten are mathematics. Either may be an end of an interval. Null for any other
    /// word.
    /// </summary>
    private static List<Box>? NumberPieces(string word, LatexLayout layout)
    {
        string number = word.Trim('[', ']', ',');
        if (!number.AsSpan().ContainsAny('-', 'e') || !double.TryParse(number, CultureInfo.InvariantCulture, out _))
        {
            return null;
        }

        int start = word.IndexOf(number, StringComparison.Ordinal);
        Box before = LatexText.Escape(word[..start]);
        Box after = LatexText.Escape(word[(start + number.Length)..]);
        List<Box> pieces = [.. layout.Decimal(number).Select(piece => piece with { Tex = $"${piece.Tex}$" })];
        return layout.Enclose(before, pieces, after);
    }

    /// <summary>A word that is too wide may break after any letter.</summary>
    private static List<Box> WordPieces(string word, double room)
    {
        Box whole = LatexText.Escape(word);
        bool fits = whole.Width <= room - (2 * Gap);
        return fits ? [whole] : [.. word.EnumerateRunes().Select(letter => LatexText.Escape(letter.ToString()))];
    }

    /// <summary>
    /// The fewest leading columns in which no two rows are alike, as far as they fit their share of the page.
    /// </summary>
    private List<Column> Keys()
    {
        int count = rows[0].Length;
        double keyRoom = width * KeyFraction;
        List<Column> keys = [LayOut(0, count == 1 ? width : keyRoom)];
        while (keys.Count < count && !RowsDifferInFirst(keys.Count))
        {
            Column next = LayOut(keys.Count, width);
            if (WidthWithGaps(keys) + next.Width > keyRoom)
            {
                break;
            }

            keys.Add(next);
        }

        return keys;
    }

    private bool RowsDifferInFirst(int columns)
    {
        IEnumerable<string> starts = rows.Select(row => string.Join('\n', row[..columns].Select(entry => entry.Text)));
        return starts.Distinct().Count() == rows.Length;
    }

    private Column LayOut(int column, double room) => new(Array.ConvertAll(rows, row => Lines(row[column], room)));

    private void Write(List<Column> columns, TextWriter writer)
    {
        writer.Write($"\n\\begin{{longtable}}{{@{{}}{new string('l', columns.Count)}@{{}}}}\n");
        if (hasHeader)
        {
            writer.Write($"\\toprule\n{Row(columns, 0)}\\midrule\n\\endhead\n\\bottomrule\n\\endfoot\n");
        }

        for (int row = hasHeader ? 1 : 0; row < rows.Length; row++)
        {
            writer.Write(Row(columns, row));
        }

        writer.WriteLine(@"\end{longtable}");
    }

    /// <summary>For each row, the lines of its cell.</summary>
    private sealed record Column(List<Box>[] Cells)
    {
        public double Width { get; } = Cells.SelectMany(cell => cell).Select(line => line.Width).DefaultIfEmpty().Max();

        public Box Line(int row, int line) => line < Cells[row].Count ? Cells[row][line] : Box.Empty;
    }
}
