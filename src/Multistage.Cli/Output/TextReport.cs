namespace Multistage.Cli;

/// <summary>
/// Writes a report for people: aligned, the decimal beside the fraction, long numbers shortened. It ignores the
/// terminal's width.
/// </summary>
internal sealed class TextReport(Style style, TextWriter writer)
{
    private readonly Display display = new(style);

    public static void Write(Report report, Style style, TextWriter writer)
    {
        var text = new TextReport(style, writer);
        foreach ((int index, Block block) in Display.Blocks(report, style).Index())
        {
            writer.Write(index == 0 ? "" : "\n");
            text.Write(block);
        }
    }

    private void Write(Block block)
    {
        // A check shows only its verdict, so it has no parts to list.
        List<Definition> parts = block is ClaimBlock ? [] : display.Begin(block);
        switch (block)
        {
            case FactsBlock facts:
                Align(facts.Facts.Select(fact => (string[])[fact.Name, fact.Text]));
                break;
            case ResultsBlock results:
                Align(
                    results.Results.Select(result =>
                        (string[])[result.Name, display.Main(result.Quantity), display.Beside(result.Quantity)]
                    )
                );
                break;
            case TableBlock table:
                Align(display.Grid(table).Select(row => Array.ConvertAll(row, entry => entry.Text)));
                writer.Write(Display.Omission(table) is { } omission ? $"{omission}\n" : "");
                break;
            case NoteBlock note:
                writer.WriteLine(note.Text);
                break;
            case HeadingBlock heading:
                writer.WriteLine($"{heading.Text}\n{new string('=', heading.Text.Length)}");
                break;
            case ProseBlock prose:
                writer.WriteLine(Prose.Convert(prose.Text, text => text, mathematics => mathematics));
                break;
            case StepBlock { Values: [] } step:
                writer.WriteLine($"> {step.Source}");
                break;
            case StepBlock step:
                Write(step);
                break;
            case ClaimBlock claim:
                writer.WriteLine($"> {claim.Source}");
                string proviso =
                    claim.Conditions.Length == 0 ? "" : $", for {ConditionText.Plain.Of(claim.Conditions)}";
                writer.WriteLine(
                    claim.Reason.Length == 0 ? claim.Verdict : $"{claim.Verdict}: {claim.Reason}{proviso}"
                );
                break;
        }

        foreach ((int index, Definition part) in parts.Index())
        {
            writer.WriteLine(
                $"{(index == 0 ? "where" : "     ")}  {part.Name} = {PlainPrinter.Standard.Print(part.Body)}"
            );
        }

        if (block is StepBlock { Conditions: [_, ..] conditions })
        {
            writer.WriteLine($"for {ConditionText.Plain.Of(conditions)}");
        }
    }

    private void Write(StepBlock step)
    {
        string parameters = step.Parameters.Length == 0 ? "" : $"({string.Join(", ", step.Parameters)})";
        string values = string.Join(", ", step.Values.Select(value => display.Form(value) ?? display.Main(value)));
        string besides =
            step is { IsList: false, Values: [{ Exact: not null } only] }
            && display.Decimal(only) is var (text, isExact)
                ? $" {(isExact ? '=' : '~')} {text}"
                : "";
        writer.Write(step.Source.Length == 0 ? "" : $"> {step.Source}\n");
        writer.WriteLine(
            (step.Name.Length == 0 ? "" : $"{step.Name}{parameters} = ")
                + (step.IsList ? $"{{{values}}}" : values)
                + besides
        );
    }

    private void Align(IEnumerable<string[]> rows)
    {
        // A formula that is wider than this does not push its neighbours out.
        const int WidestAligned = 60;
        string[][] lines = [.. rows];
        int[] widths =
        [
            .. lines[0].Select((_, i) => lines.Max(line => line[i].Length <= WidestAligned ? line[i].Length : 0)),
        ];
        foreach (string[] line in lines)
        {
            // Cell by cell, since a formula can be many megabytes long.
            int last = Array.FindLastIndex(line, text => text.Length > 0);
            for (int i = 0; i <= last; i++)
            {
                writer.Write(line[i]);
                writer.Write(i < last ? new string(' ', 2 + Math.Max(0, widths[i] - line[i].Length)) : "");
            }

            writer.WriteLine();
        }
    }
}
