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
        titleRows = titleRows == rows.Count ? 0 : titleRows;
        (Separator, Title, Rows) = (separator, rows[..titleRows], rows[titleRows..]);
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
        char separator =
            text is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', char named, '\n', ..] && Separators.Contains(named)
                ? named
                : DetectSeparator(text);
        var rows = new List<TableRow>();
        long cells = 0;

        // Counted here, since Sep puts the first row of a table without a header on line 2.
        int line = 1;
        try
        {
            SepReaderOptions options = new Sep(separator).Reader() with
            {
                HasHeader = false,
                DisableColCountCheck = true,
            };
            using SepReader reader = options.FromText(text);
            foreach (SepReader.Row row in reader)
            {
                var place = new Place(origin, line);
                line += row.Span.Count('\n') + 1;
                int count = row.ColCount;
                while (count > 0 && row[count - 1].Span.Trim() is "" or "\"\"")
                {
                    count--;
                }

                if (count > 0)
                {
                    Limits.Require(cells += count, Limits.FileItems, "cells in a table");
                    Limits.Require(rows.Count, Limits.Channels, "rows in a table");
                    string[] fields = new string[count];
                    for (int column = 0; column < count; column++)
                    {
                        fields[column] = Unquote(row[column].Span.Trim(), place);
                    }

                    rows.Add(new TableRow(place, fields));
                }
            }
        }
        catch (NotSupportedException)
        {
            throw new FixedLimitException(
                $"{origin}: a row is millions of characters long; look for a quote that is never closed"
            );
        }

        return new DelimitedTable(separator, rows);
    }

    /// <summary>Reads a field of <see cref="Rows"/> as a number; see <see cref="TableNumbers"/>.</summary>
    public bool TryNumber(string field, out Fraction number) => numbers.TryParse(field, out number);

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
            if (quoted || line.TrimStart() is not (['#'] or ['#', ' ' or '#', ..]))
            {
                kept.Append(line);
                quoted ^= line.Count('"') % 2 == 1;
            }

            kept.Append('\n');
        }

        return kept.ToString();
    }

    /// <summary>The separator that occurs, outside quotes, in the most lines.</summary>
    private static char DetectSeparator(string text)
    {
        int[] lines = new int[Separators.Length];
        int sampled = 0;
        bool quoted = false;
        foreach (Range range in text.AsSpan().Split('\n'))
        {
            int seen = 0;
            foreach (char letter in text.AsSpan(range).Trim())
            {
                quoted ^= letter == '"';
                seen |= !quoted && Separators.IndexOf(letter) is >= 0 and int kind ? 1 << kind : 0;
            }

            for (int kind = 0; kind < lines.Length; kind++)
            {
                lines[kind] += (seen >> kind) & 1;
            }

            if (seen != 0 && ++sampled == LinesSampled)
            {
                break;
            }
        }

        return sampled == 0 ? ',' : Separators[Array.IndexOf(lines, lines.Max())];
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

        return CsvText.Unguard(
            enclosed ? field[1..^1].Trim().ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : field.ToString()
        );
    }
}

/// <summary>One row of a <see cref="DelimitedTable"/>, and the line that it starts on.</summary>
internal readonly record struct TableRow(Place Place, string[] Fields)
{
    /// <summary>The field in a column; empty if the row has no such column.</summary>
    public string this[int column] => (uint)column < Fields.Length ? Fields[column] : "";
}
