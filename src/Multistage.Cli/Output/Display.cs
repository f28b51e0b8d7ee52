using System.Globalization;
using System.Numerics;

namespace Multistage.Cli;

/// <summary>What a cell shows: plain text, and the closed forms in it for a writer that can typeset them.</summary>
internal sealed record Entry(string Text, bool IsNumeric = false, Expr[]? Formulas = null);

/// <summary>
/// Decides what people are shown, whatever the markup: which cell holds what, what is shortened, which parts are
/// listed.
/// </summary>
internal sealed class Display(Style style)
{
    private const int ItemsShown = 9,
        ItemWidth = 9;

    private readonly Dictionary<string, Definition> listed = [];
    private Dictionary<Expr, Expr> renamed = [];

    /// <summary>The blocks that have something to show.</summary>
    public static IEnumerable<Block> Blocks(Report report, Style style) =>
        Page.Of(report, style).Where(block => block is not (FactsBlock([]) or ResultsBlock([])));

    /// <summary>A cell that holds no quantity.</summary>
    public static string Label(Cell cell) =>
        cell switch
        {
            TextCell text => text.Text,
            CountCell count => count.Count.ToString(CultureInfo.InvariantCulture),
            InputCell input => input.Input.Label,
            _ => "",
        };

    public static string? Omission(TableBlock block) =>
        block.Omitted == 0 ? null : $"... and {block.Omitted} more rows: --table {block.Table.Name} shows them all";

    /// <summary>The decimal that a check with ~ compares with, as it was written.</summary>
    public static string? Written(ClaimBlock claim) =>
        claim is { Relation: "~", Right: [{ Exact.AsFraction: { } number }] }
            ? new Input("", "", number, AsFraction: false).Label
            : null;

    /// <summary>
    /// Call before showing a block. It gives the named parts to list under it; a derivation does not repeat those that
    /// still stand.
    /// </summary>
    public List<Definition> Begin(Block block)
    {
        Expr[] forms =
        [
            .. Quantities(block)
                .Select(quantity => quantity.Exact)
                .OfType<Expr>()
                .Where(form => form.Depth > 0)
                .Distinct(),
        ];
        Expr[] distinct = Together.WithDistinctNames(forms);
        renamed = forms.Zip(distinct).ToDictionary();
        List<Definition> parts = Definition.In(distinct);
        parts.RemoveAll(part => block is StepBlock or ClaimBlock && part.Equals(listed.GetValueOrDefault(part.Name)));
        parts.ForEach(part => listed[part.Name] = part);
        return parts;
    }

    /// <summary>The exact form, under the names that <see cref="Begin"/> gave its parts.</summary>
    public Expr? Exact(Quantity quantity) =>
        quantity.Exact is { } exact ? renamed.GetValueOrDefault(exact, exact) : null;

    /// <summary>The decimal, or else the closed form.</summary>
    public string Main(Quantity quantity, int digits = Style.DefaultDigits) =>
        style.Decimal(quantity, digits) ?? Form(quantity)!;

    /// <summary>The exact form in plain syntax, a long number shortened.</summary>
    public string? Form(Quantity quantity) =>
        Exact(quantity) is { } exact
            ? (exact is Number ? Shortener.Instance : PlainPrinter.Standard).Print(exact)
            : null;

    /// <summary>The interval, or the exact form unless the decimal already is it.</summary>
    public string Beside(Quantity quantity) =>
        style.Interval(quantity)
        ?? (quantity.Value is not null && Form(quantity) is { } form && form != Main(quantity) ? form : "");

    /// <summary>
    /// The decimal to show after an exact form, if it adds anything, and whether it equals that form.
    /// </summary>
    public (string Text, bool IsExact)? Decimal(Quantity quantity) =>
        style.Decimal(quantity) is { } text && text != Form(quantity)
            ? (
                text,
                quantity.Exact?.AsFraction is { } exact
                    && exact.Bits < Limits.WrittenDigits
                    && Fraction.Parse(text) == exact
            )
            : null;

    /// <summary>The header, then the rows.</summary>
    public Entry[][] Grid(TableBlock block)
    {
        Table table = block.Table;
        int featured = Enumerable
            .Range(0, table.Columns.Length)
            .FirstOrDefault(i => table.Rows.Any(row => row[i] is QuantityCell), -1);
        string[] besides =
        [
            .. table.Rows.Select(row =>
                featured >= 0 && row[featured] is QuantityCell { Quantity: { Low: null } q } ? Beside(q) : ""
            ),
        ];
        Entry[] header = [.. table.Columns.Select(column => new Entry(column == "name" ? table.Name : column))];
        Entry[][] lines = [header, .. table.Rows.Select(row => Array.ConvertAll(row, cell => Show(cell, block.Whole)))];
        return besides.All(text => text.Length == 0)
            ? lines
            :
            [
                .. lines.Select(
                    (line, i) =>
                        (Entry[])[.. line, i == 0 ? new($"exact {table.Columns[featured]}") : new(besides[i - 1], true)]
                ),
            ];
    }

    private static IEnumerable<Quantity> Quantities(Block block) =>
        block switch
        {
            ResultsBlock results => results.Results.Select(result => result.Quantity),
            TableBlock table => table.Table.Rows.SelectMany(row => row).SelectMany(cell => cell.Quantities),
            StepBlock step => step.Values,
            ClaimBlock claim => [.. claim.Left, .. claim.Right],
            _ => [],
        };

    private static bool HasFormula(Cell cell) => cell.Quantities.Any(quantity => quantity.Value is null);

    private Entry Show(Cell cell, bool whole) =>
        new(
            Print(cell, whole),
            cell is not (TextCell or InputCell { Input.Number: null }),
            HasFormula(cell) && cell.Quantities.All(quantity => quantity.Exact is not null)
                ? [.. cell.Quantities.Select(q => Exact(q)!)]
                : null
        );

    private string Print(Cell cell, bool whole, int digits = Style.DefaultDigits) =>
        cell switch
        {
            QuantityCell { Quantity: var quantity } => Main(quantity, digits)
                + (digits == Style.DefaultDigits && style.Interval(quantity) is { } interval ? $" {interval}" : ""),
            ListCell list => PrintList(list, whole),
            _ => Label(cell),
        };

    private string PrintList(ListCell list, bool whole)
    {
        int shown = whole ? list.Items.Length : ItemsShown;
        IEnumerable<string> items = list.Items.Take(shown).Select(item => Print(item, whole, Style.BriefDigits));
        string text = HasFormula(list)
            ? string.Join(", ", items)
            : string.Join(' ', items.Select(item => item.PadRight(list.Quantities.Any() ? ItemWidth : 0)));
        return text.TrimEnd() + (list.Items.Length <= shown ? "" : "  ...");
    }

    /// <summary>
    /// Prints a long whole number as its ends and its length, without working out the digits between.
    /// </summary>
    private sealed class Shortener : PlainPrinter
    {
        private const int LongestWhole = 32,
            EndDigits = 6;

        public static Shortener Instance { get; } = new();

        protected override string Integer(BigInteger value)
        {
            int digits = Integers.DigitCount(value);
            return digits <= LongestWhole
                ? base.Integer(value)
                : $"{base.Integer(value / BigInteger.Pow(10, digits - EndDigits))}..."
                    + $"{base.Integer(value % BigInteger.Pow(10, EndDigits)).PadLeft(EndDigits, '0')} ({digits} digits)";
        }
    }
}
