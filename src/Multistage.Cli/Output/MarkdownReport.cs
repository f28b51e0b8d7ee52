using System.Text.RegularExpressions;

namespace Multistage.Cli;

/// <summary>
/// Writes GitHub's Markdown. Mathematics goes in <c>math</c> blocks and in $`...`$, which keep its backslashes.
/// </summary>
internal sealed partial class MarkdownReport(Style style, TextWriter writer) : TypesetReport(style, Width)
{
    private const double Width = 44;

    private bool started;

    public static void Write(Report report, Style style, TextWriter writer) =>
        new MarkdownReport(style, writer).WriteBlocks(report);

    protected override void Heading(string text) => Start($"# {Prose(text)}");

    protected override void Paragraph(string text) => Start(AsParagraph(Escape(text)));

    protected override void Sequel(string bold, string text, string prose = "") =>
        Start(((bold.Length == 0 ? "" : $"**{bold}** ") + Escape(text) + Prose(prose)).TrimEnd());

    protected override void ProseParagraph(string text) => Start(AsParagraph(Prose(text)));

    protected override void Source(string line)
    {
        string fence = "```";
        while (line.Contains(fence, StringComparison.Ordinal))
        {
            fence += '`';
        }

        Start($"{fence}text\n{line}\n{fence}");
    }

    protected override void Mathematics(string rows) =>
        Start(
            rows.Contains('\n', StringComparison.Ordinal)
                ? $"```math\n\\begin{{aligned}}\n{rows}\n\\end{{aligned}}\n```"
                : $"```math\n{rows.Remove(rows.IndexOf('&', StringComparison.Ordinal), 1)}\n```"
        );

    protected override void Table(Entry[][] rows, bool hasHeader)
    {
        var printer = new LatexPrinter();
        Start(
            string.Join(
                '\n',
                hasHeader
                    ? rows.Select(Row)
                        .Index()
                        .Select(row =>
                            row.Index == 0 ? $"{row.Item}\n|{string.Concat(rows[0].Select(_ => " --- |"))}" : row.Item
                        )
                    : rows.Select(row => $"- {Cell(row[0])}: {Cell(row[1])}")
            )
        );

        string Row(Entry[] row) => $"| {string.Join(" | ", row.Select(Cell))} |";

        string Cell(Entry entry) =>
            entry.Formulas is { } formulas
                ? string.Join(", ", formulas.Select(formula => $"$`{printer.Print(formula).Tex}`$"))
            : entry.IsNumeric ? entry.Text
            : Escape(entry.Text);
    }

    private static string Prose(string text) => Cli.Prose.Convert(text, Escape, tex => $"$`{tex.Trim()}`$");

    private static string Escape(string text) => Markup().Replace(text.ReplaceLineEndings(" "), @"\$0");

    private static string AsParagraph(string text) => ListMark().Replace(text.TrimStart(), @"\$0");

    // An underscore between letters or digits is never emphasis.
    [GeneratedRegex(@"[\\`*\[\]<>|~&#$]|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])")]
    private static partial Regex Markup();

    [GeneratedRegex(@"^[-+=]|(?<=^[0-9]+)[.)](?= )")]
    private static partial Regex ListMark();

    private void Start(string block)
    {
        writer.WriteLine(started ? $"\n{block}" : block);
        started = true;
    }
}
