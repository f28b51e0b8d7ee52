using System.Text.RegularExpressions;

namespace Multistage.Text;

/// <summary>
/// Numbers as spreadsheets write them, with a decimal point or comma and perhaps with grouped digits. 1,200 and 1.200
/// can each mean two things, so they are read only where the rest of the table shows that their mark is its decimal
/// mark.
/// </summary>
internal sealed partial class TableNumbers(IReadOnlyList<TableRow> rows, char separator)
{
    private readonly Lazy<char?> decimalMark = new(() => DecimalMarkOf(rows, separator));

    public bool TryParse(string field, out Fraction number)
    {
        char mark = LastMark(field);
        if (Ambiguous().IsMatch(field))
        {
            // Between commas, a point is never anything but a decimal point.
            bool isSurelyDecimal = (mark == '.' && separator == ',') || mark == decimalMark.Value;
            if (!isSurelyDecimal)
            {
                Place place = rows.First(row => row.Fields.Contains(field)).Place;
                throw place.Error(
                    $"{Place.Quote(field)} may be a decimal or have its thousands marked; "
                        + "write the table with one decimal mark, and without grouping digits"
                );
            }
        }
        else if (Grouped().Match(field) is { Success: true } grouped)
        {
            field = field.Replace(grouped.Groups["group"].Value, "", StringComparison.Ordinal);
        }

        return NumberText.TryParse(field, out number, mark);
    }

    /// <summary>
    /// The one mark that the table's plain decimals use; without any, the one that goes with its separator; with both,
    /// none.
    /// </summary>
    private static char? DecimalMarkOf(IReadOnlyList<TableRow> rows, char separator)
    {
        IEnumerable<string> fields = rows.SelectMany(row => row.Fields);
        IEnumerable<string> decimals = fields.Where(field => Decimal().IsMatch(field) && !Ambiguous().IsMatch(field));
        char[] marks = [.. decimals.Select(LastMark).Distinct()];
        return marks switch
        {
            [] => separator == ';' ? ',' : '.',
            [char only] => only,
            _ => null,
        };
    }

    private static char LastMark(string field) => field.LastIndexOf(',') > field.LastIndexOf('.') ? ',' : '.';

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Ambiguous();

    [GeneratedRegex("^[-+]?[0-9]*[.,][0-9]+([eE][-+]?[0-9]+)? ?%?$")]
    private static partial Regex Decimal();

    [GeneratedRegex(
        @"^[-+]?[1-9][0-9]{0,2}(?<group>[.,'’ \u202F])[0-9]{3}(\k<group>[0-9]{3})*((?!\k<group>)[.,][0-9]+)?$"
    )]
    private static partial Regex Grouped();
}
