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
        if (tooLong.Length == 0)
        {
            return run;
        }

        IEnumerable<Table> tables = run.Tables.Select(table => tooLong.Contains(table) ? InDecimals(table) : table);
        return run with { Tables = [.. tables], Notes = [.. run.Notes, .. tooLong.Select(Note)] };
    }

    private static Table InDecimals(Table table) => table.Map(Run.Remembering(Decimal));

    private static Quantity Decimal(Quantity quantity) =>
        quantity.Exact is Number exact ? Quantity.Rounded(exact, null) : quantity;

    private static string Note(Table table) =>
        $"The {table.Name} table gives decimals, since its fractions have about "
        + $"{Limits.Describe(Digits(table))} digits in all; --table {table.Name} writes them out.";

    private static double Digits(Table table) => Math.Log10(2) * table.Quantities.Sum(Bits);

    private static double Bits(Quantity quantity) =>
        quantity.Exact?.AsFraction is { } exact ? exact.Numerator.GetBitLength() + exact.Denominator.GetBitLength() : 0;
}
