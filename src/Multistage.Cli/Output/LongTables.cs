namespace Multistage.Cli;

/// <summary>
/// Thousands of sinks with fractions of thousands of digits make a file that nobody can open. Such a table gives
/// decimals.
/// </summary>
internal static class LongTables
{
    /// <summary>The run, with each such table rounded unless it is the one that was asked for.</summary>
    public static Run Rounded(Run run, string? wanted)
    {
        Table[] tooLong = [.. run.Tables.Where(table => table.Name != wanted && Digits(table) > Limits.TableDigits)];
        return tooLong.Length == 0
            ? run
            : run with
            {
                Tables =
                [
                    .. run.Tables.Select(table =>
                        tooLong.Contains(table)
                            ? (run with { Tables = [table], Results = [] }).Map(Decimal).Tables[0]
                            : table
                    ),
                ],
                Notes =
                [
                    .. run.Notes,
                    .. tooLong.Select(table =>
                        $"The {table.Name} table gives decimals, since its fractions have about "
                        + $"{Limits.Describe(Digits(table))} digits in all; --table {table.Name} writes them out."
                    ),
                ],
            };
    }

    private static Quantity Decimal(Quantity quantity) =>
        quantity.Exact is Number exact ? Quantity.Rounded(exact, null) : quantity;

    private static double Digits(Table table) =>
        Math.Log10(2)
        * table
            .Rows.SelectMany(row => row)
            .SelectMany(cell => cell.Quantities)
            .Sum(quantity =>
                quantity.Exact?.AsFraction is { } exact
                    ? (double)exact.Numerator.GetBitLength() + exact.Denominator.GetBitLength()
                    : 0
            );
}
