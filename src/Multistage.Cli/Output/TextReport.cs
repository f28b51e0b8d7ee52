using System.Globalization;
using System.Numerics;

namespace Multistage.Cli;

/// <summary>Writes a report for people: aligned, the decimal beside the fraction, long numbers shortened. It ignores the terminal's width.</summary>
internal sealed class TextReport(Style style, TextWriter writer)
{
    private const int ItemsShown = 9, ItemWidth = 9;

    public static void Write(Report report, Style style, TextWriter writer)
    {
        var text = new TextReport(style, writer);
        foreach ((int index, Block block) in Page.Of(report, style).Where(block => block is not (FactsBlock([]) or ResultsBlock([]))).Index())
        {
            writer.Write(index == 0 ? "" : "\n");
            text.Write(block);
        }
    }

    /// <summary>A cell that holds no quantity.</summary>
    public static string Label(Cell cell) => cell switch
    {
        TextCell text => text.Text,
        CountCell count => count.Count.ToString(CultureInfo.InvariantCulture),
        InputCell input => input.Input.Label,
        _ => "",
    };

    private static string Form(Expr exact) => exact is Number ? Shortener.Instance.Print(exact) : PlainPrinter.Standard.Print(exact);

    private void Write(Block block)
    {
        switch (block)
        {
            case FactsBlock facts:
                Align(facts.Facts.Select(fact => (string[])[fact.Name, fact.Text]));
                break;
            case ResultsBlock results:
                Align(results.Results.Select(result => (string[])[result.Name, Main(result.Quantity), Beside(result.Quantity)]));
                Where(results.Results.Select(result => result.Quantity));
                break;
            case TableBlock table:
                Write(table);
                break;
            case NoteBlock note:
                writer.WriteLine(note.Text);
                break;
        }
    }

    private void Write(TableBlock block)
    {
        Table table = block.Table;
        int featured = Enumerable.Range(0, table.Columns.Length).FirstOrDefault(i => table.Rows.Any(row => row[i] is QuantityCell), -1);
        string[] besides = [.. table.Rows.Select(row => featured >= 0 && row[featured] is QuantityCell { Quantity: { Low: null } q } ? Beside(q) : "")];
        string[] header = [.. table.Columns.Select(column => column == "name" ? table.Name : column)];
        IEnumerable<string[]> lines = table.Rows.Select(row => Array.ConvertAll(row, cell => Print(cell, block.Whole))).Prepend(header);
        Align(besides.All(text => text.Length == 0) ? lines : lines.Zip(besides.Prepend($"exact {table.Columns[featured]}"), (line, exact) => (string[])[.. line, exact]));
        writer.Write(block.Omitted == 0 ? "" : $"... and {block.Omitted} more rows: --table {table.Name} shows them all\n");
    }

    private string Print(Cell cell, bool whole, int digits = Style.DefaultDigits) => cell switch
    {
        QuantityCell { Quantity: var quantity } => (style.Decimal(quantity, digits) ?? Form(quantity.Exact!))
            + (digits == Style.DefaultDigits && style.Interval(quantity) is { } interval ? $" {interval}" : ""),
        ListCell { Items: var items } => string.Join(
            cell.Quantities.Any(quantity => quantity.Value is null) ? ", " : " ",
            items.Take(whole ? items.Length : ItemsShown).Select(item => Print(item, whole, Style.BriefDigits).PadRight(item.Quantities.Any(q => q.Value is not null) ? ItemWidth : 0))).TrimEnd() + (whole || items.Length <= ItemsShown ? "" : "  ..."),
        _ => Label(cell),
    };

    private string Main(Quantity quantity) => style.Decimal(quantity) ?? Form(quantity.Exact!);

    /// <summary>The interval, or the exact form unless the decimal already is it.</summary>
    private string Beside(Quantity quantity) => style.Interval(quantity)
        ?? (quantity is { Exact: { } exact, Value: not null } && Form(exact) is var form && form != Main(quantity) ? form : "");

    private void Where(IEnumerable<Quantity> quantities)
    {
        foreach ((int index, Definition part) in Definition.In(quantities.Select(quantity => quantity.Exact).OfType<Expr>()).Index())
        {
            writer.WriteLine($"{(index == 0 ? "where" : "     ")}  {part.Name} = {PlainPrinter.Standard.Print(part.Body)}");
        }
    }

    private void Align(IEnumerable<string[]> rows)
    {
        // A formula that is wider than this does not push its neighbours out.
        const int WidestAligned = 60;
        string[][] lines = [.. rows];
        int[] widths = [.. lines[0].Select((_, i) => lines.Max(line => line[i].Length <= WidestAligned ? line[i].Length : 0))];
        foreach (string[] line in lines)
        {
            writer.WriteLine(string.Join("  ", line.Select((text, i) => text.PadRight(widths[i]))).TrimEnd());
        }
    }

    /// <summary>Prints a long whole number as its ends and its length, without working out the digits between.</summary>
    private sealed class Shortener : PlainPrinter
    {
        private const int LongestWhole = 32, EndDigits = 6;

        public static Shortener Instance { get; } = new();

        protected override string Integer(BigInteger value)
        {
            int digits = Integers.DigitCount(value);
            return digits <= LongestWhole ? base.Integer(value)
                : $"{base.Integer(value / BigInteger.Pow(10, digits - EndDigits))}...{base.Integer(value % BigInteger.Pow(10, EndDigits)).PadLeft(EndDigits, '0')}"
                    + $" ({digits} digits)";
        }
    }
}
