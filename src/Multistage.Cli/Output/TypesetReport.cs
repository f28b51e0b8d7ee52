namespace Multistage.Cli;

/// <summary>
/// What LaTeX and Markdown share: results, steps and checks become equations, broken to <paramref name="width"/> ems.
/// </summary>
internal abstract class TypesetReport(Style style, double width)
{
    // TeX holds a whole display in memory, so a long one is cut into several.
    private const int LinesInDisplay = 200;

    private static readonly Box Equal = Box.Relation("="),
        About = Box.Relation(@"\approx");

    private readonly Display display = new(style);
    private readonly LatexLayout layout = new(width);

    protected void WriteBlocks(Report report)
    {
        foreach (Block block in Display.Blocks(report, style))
        {
            Write(block);
        }
    }

    protected abstract void Heading(string text);

    protected abstract void Paragraph(string text);

    /// <summary>
    /// Text that carries on from the display above it, perhaps after a word in bold, and then prose with mathematics.
    /// </summary>
    protected abstract void Sequel(string bold, string text, string prose = "");

    protected abstract void ProseParagraph(string text);

    /// <summary>A line of a script.</summary>
    protected abstract void Source(string line);

    /// <summary>The rows of an alignment, each with one ampersand.</summary>
    protected abstract void Mathematics(string rows);

    protected abstract void Table(Entry[][] rows, bool hasHeader);

    private void Write(Block block)
    {
        // "x = x" would tell the reader nothing that the verdict does not.
        bool tautology = block is ClaimBlock { Relation: "==" } check && check.Left.SequenceEqual(check.Right);
        List<Definition> parts = tautology ? [] : display.Begin(block);
        switch (block)
        {
            case FactsBlock facts:
                Table([.. facts.Facts.Select(fact => (Entry[])[new(fact.Name), new(fact.Text)])], hasHeader: false);
                break;
            case ResultsBlock results:
                Equations(results.Results.Select(result => Equation(layout.Name(result.Name), result.Quantity)));
                break;
            case TableBlock table:
                Table(display.Grid(table), hasHeader: true);
                break;
            case NoteBlock note:
                Paragraph(note.Text);
                break;
            case HeadingBlock heading:
                Heading(heading.Text);
                break;
            case ProseBlock prose:
                ProseParagraph(prose.Text);
                break;
            case StepBlock step:
                Quote(step.Source);
                Equations(step.Values.Length == 0 ? [] : [Equation(step)]);
                break;
            case ClaimBlock claim:
                Quote(claim.Source);
                Equations(tautology || claim.Left.Length == 0 || claim.Right.Length == 0 ? [] : [Equation(claim)]);
                break;
        }

        if (parts.Count > 0)
        {
            Sequel("", "where");
            Equations(
                parts.Select(part =>
                    (List<Box>)[.. layout.Name(part.Name), .. layout.Before(Equal, layout.Pieces(part.Body))]
                )
            );
        }

        string proviso = block is ConditionalBlock { Conditions: [_, ..] conditions }
            ? $"for {ConditionText.Latex.Of(conditions)}."
            : "";
        if (block is ClaimBlock { Verdict: [var initial, .. var rest], Reason: var reason })
        {
            string verdict = char.ToUpperInvariant(initial) + rest;
            string end = proviso.Length == 0 ? "." : ", ";
            Sequel(
                verdict + (reason.Length == 0 ? "." : ":"),
                reason.Length == 0 ? "" : reason.TrimEnd('.') + end,
                proviso
            );
        }
        else if (proviso.Length > 0)
        {
            Sequel("", "", proviso);
        }
        else if (block is TableBlock cut && Display.Omission(cut) is { } omission)
        {
            Paragraph(omission);
        }
    }

    private void Quote(string source)
    {
        if (source.Length > 0)
        {
            Source(source);
        }
    }

    private void Equations(IEnumerable<List<Box>> equations)
    {
        // Short equations line up after their names. Long ones need the whole width.
        List<Box>[] all = [.. equations];
        bool linedUp =
            all.Length > 1
            && all.Max(pieces => pieces[0].Width) + all.Max(pieces => pieces.Skip(1).Sum(p => p.Width)) <= width;
        IEnumerable<string> rows = linedUp
            ? all.Select(pieces => $"{pieces[0].Tex} &{Box.Concat(pieces[1..]).Tex.Trim()}")
            : all.SelectMany(pieces =>
                layout.Lines(pieces).Select((line, i) => (i == 0 ? "&" : @"&\qquad ") + line.Tex.Trim())
            );
        foreach (string[] some in rows.Chunk(LinesInDisplay))
        {
            Mathematics(string.Join(" \\\\\n", some));
        }
    }

    private List<Box> Equation(StepBlock step)
    {
        List<Box> name = step.Name.Length == 0 ? [] : layout.Name(step.Name);
        if (step.Parameters.Length > 0)
        {
            name.AddRange(
                layout.Enclose(
                    new Box("(", 0.4),
                    layout.List([.. step.Parameters.Select(layout.Name)]),
                    new Box(")", 0.4)
                )
            );
        }

        return step is { IsList: false, Values: [var only] }
            ? Equation(name, only)
            : Relate(name, Equal, Braced(step.Values));
    }

    /// <summary>name = exact form, then its decimal and any interval.</summary>
    private List<Box> Equation(List<Box> name, Quantity quantity)
    {
        List<Box> pieces = Relate(name, quantity.Exact is null ? About : Equal, Value(quantity));
        if (quantity.Exact is not null && display.Decimal(quantity) is var (text, isExact))
        {
            pieces = Relate(pieces, isExact ? Equal : About, layout.Decimal(text));
        }

        if (style.Bounds(quantity) is var (low, high))
        {
            List<Box> ends = layout.List([layout.Decimal(low), layout.Decimal(high)]);
            pieces.AddRange(layout.Enclose(new Box(@" \quad [", 1.3), ends, new Box("]", 0.3)));
        }

        return pieces;
    }

    /// <summary>
    /// A relation that was not proved carries a question mark, so that the page never states a falsehood.
    /// </summary>
    private List<Box> Equation(ClaimBlock claim)
    {
        string sign = claim.Relation switch
        {
            "==" => "=",
            "!=" => @"\ne",
            "<=" => @"\le",
            ">=" => @"\ge",
            "~" => @"\approx",
            var same => same,
        };
        return Relate(
            Side(claim.Left),
            Box.Relation(claim.Verdict == "proved" ? sign : $@"\overset{{?}}{{{sign}}}"),
            Display.Written(claim) is { } written ? layout.Decimal(written) : Side(claim.Right)
        );

        List<Box> Side(Quantity[] values) => values is [var only] ? Value(only) : Braced(values);
    }

    private List<Box> Relate(List<Box> left, Box relation, List<Box> right) =>
        left.Count == 0 ? right : [.. left, .. layout.Before(relation, right)];

    private List<Box> Value(Quantity quantity) =>
        display.Exact(quantity) is { } exact ? layout.Pieces(exact) : layout.Decimal(display.Main(quantity));

    private List<Box> Braced(Quantity[] values)
    {
        List<Box> items = layout.List([.. values.Select(Value)]);
        string size = items.Exists(item => item.IsTall) ? @"\bigg" : @"\big";
        return layout.Enclose(new Box($@"{size}l\{{", 0.75), items, new Box($@"{size}r\}}", 0.75));
    }
}
