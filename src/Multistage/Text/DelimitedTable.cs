using System.Text;
using nietras.SeparatedValues;

namespace Multistage.Text;

/// <summary>
/// The one reader of CSV and TSV. It finds the separator, drops blank rows and "# " comments, trims and unquotes the
/// fields, and sets a title aside. Which row is the header is for the caller to say.
/// </summary>
internal sealed class DelimitedTable
{
    // In order of preference: a comma beside one of the others is a decimal mark or part of a name.
    private const string Separators = "\t;,|";
    private const int LinesSampled = 100;

    private readonly TableNumbers numbers;

    private DelimitedTable(char separator, List<TableRow> rows)
    {
        int titleRows = rows.TakeWhile(row => row.Fields.Count(field => field.Length > 0) == 1).Count();
        if (titleRows == rows.Count)
        {
            titleRows = 0;
        }

        Separator = separator;
        Title = rows[..titleRows];
        Rows = rows[titleRows..];
        numbers = new TableNumbers(Rows, separator);
    }

    public char Separator { get; }

    /// <summary>The rows with a single value that stand above the first row with several.</summary>
    public IReadOnlyList<TableRow> Title { get; }

    /// <summary>The header, if there is one, and the data. A row has no empty fields at its end.</summary>
    public IReadOnlyList<TableRow> Rows { get; }

    /// <summary>Reads text that came through <see cref="TextFile"/>.</summary>
    public static DelimitedTable Parse(string text, string origin)
    {
        text = WithoutComments(text);
        char separator = DeclaredSeparator(text) ?? DetectSeparator(text);
        try
        {
            return new DelimitedTable(separator, ReadRows(text, separator, origin));
        }
        catch (NotSupportedException)
        {
            throw new FixedLimitException(
                $"{origin}: a row is millions of characters long; look for a quote that is never closed"
            );
        }
    }

    /// <summary>Reads a field of <see cref="Rows"/> as a number; see <see cref="TableNumbers"/>.</summary>
    public bool TryNumber(string field, out Fraction number) => numbers.TryParse(field, out number);

    private static List<TableRow> ReadRows(string text, char separator, string origin)
    {
        SepReaderOptions options = new Sep(separator).Reader() with { HasHeader = false, DisableColCountCheck = true };
        using SepReader reader = options.FromText(text);
        var rows = new List<TableRow>();
        long cells = 0;

        // Counted here, since Sep puts the first row of a table without a header on line 2.
        int line = 1;
        foreach (SepReader.Row row in reader)
        {
            var place = new Place(origin, line);
            line += row.Span.Count('\n') + 1;
            int count = row.ColCount;
            while (count > 0 && row[count - 1].Span.Trim() is "" or "\"\"")
            {
                count--;
            }

            if (count == 0)
            {
                continue;
            }

            cells += count;
            Limits.Require(cells, Limits.FileItems, "cells in a table");
            Limits.Require(rows.Count, Limits.Channels, "rows in a table");
            string[] fields = new string[count];
            for (int column = 0; column < count; column++)
            {
                fields[column] = Unquote(row[column].Span.Trim(), place);
            }

            rows.Add(new TableRow(place, fields));
        }

        return rows;
    }

    /// <summary>
    /// Empties the comment lines, whose quotes need not pair up. "#1" may be a name, so a comment has a space after its
    /// #.
    /// </summary>
    private static string WithoutComments(string text)
    {
        var kept = new StringBuilder(text.Length);
        bool quoted = false;
        foreach (Range range in text.AsSpan().Split('\n'))
        {
            ReadOnlySpan<char> line = text.AsSpan(range);
            bool isComment = !quoted && line.TrimStart() is ['#'] or ['#', ' ' or '#', ..];
            if (!isComment)
            {
                kept.Append(line);
                quoted ^= line.Count('"') % 2 == 1;
            }

            kept.Append('\n');
        }

        return kept.ToString();
    }

    /// <summary>Excel's first line, as in <c>sep=;</c>.</summary>
    private static char? DeclaredSeparator(string text) =>
        text is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', char named, '\n', ..] && Separators.Contains(named)
            ? named
            : null;

    /// <summary>The separator that occurs, outside quotes, in the most lines.</summary>
    private static char DetectSeparator(string text)
    {
        int[] linesWith = new int[Separators.Length];
        HashSet<int> inLine = [];
        int sampled = 0;
        bool quoted = false;
        foreach (Range range in text.AsSpan().Split('\n'))
        {
            inLine.Clear();
            foreach (char letter in text.AsSpan(range).Trim())
            {
                quoted ^= letter == '"';
                int kind = Separators.IndexOf(letter);
                if (!quoted && kind >= 0 && inLine.Add(kind))
                {
                    linesWith[kind]++;
                }
            }

            sampled += inLine.Count > 0 ? 1 : 0;
            if (sampled == LinesSampled)
            {
                break;
            }
        }

        return sampled == 0 ? ',' : Separators[Array.IndexOf(linesWith, linesWith.Max())];
    }

    private static string Unquote(ReadOnlySpan<char> field, Place place)
    {
        bool enclosed = field is ['"', .., '"'];
        if (field.Count('"') % 2 == 1 || (!enclosed && field.Contains('\n')))
        {
            throw place.Error(
                "a quote is not closed; a field with a quote in it is written in quotes, with that quote doubled"
            );
        }

        string content = enclosed
            ? field[1..^1].Trim().ToString().Replace("\"\"", "\"", StringComparison.Ordinal)
            : field.ToString();
        return CsvText.Unguard(content);
    }
}

/// <summary>One row of a <see cref="DelimitedTable"/>, and the line that it starts on.</summary>
internal readonly record struct TableRow(Place Place, string[] Fields)
{
    /// <summary>The field in a column; empty if the row has no such column.</summary>
    public string this[int column] => (uint)column < Fields.Length ? Fields[column] : "";
}
