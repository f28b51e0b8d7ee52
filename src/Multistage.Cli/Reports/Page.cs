namespace Multistage.Cli;

/// <summary>
/// Arranges a report for people, whatever the markup: what the runs share, then what differs, then tables and notes.
/// </summary>
internal static class Page
{
    private const int RowsShown = 32;

    public static IEnumerable<Block> Of(Report report, Style style)
    {
        bool narrated = report.Runs.Any(run => run.Narrative.Count > 0);
        return narrated ? report.Runs.SelectMany(Narrate) : Arrange(report.WithoutSynonyms(), style);
    }

    private static IEnumerable<Block> Narrate(Run run) =>
        run.Narrative.Concat(Untold(run).Select(text => new NoteBlock(text)));

    private static IEnumerable<string> Untold(Run run) => run.Remarks.Except(run.Narrated);

    private static ResultsBlock Results(Run run) => new(run.Results) { Lists = run.Lists };

    private static bool HasFormulas(Run run) =>
        run.Lists.Count > 0 || run.Results.Any(result => result.Quantity.Value is null || result.Neglected is not null);

    private static IEnumerable<Block> Arrange(Report report, Style style)
    {
        IEnumerable<Block> notes = NoteScopes.Labelled(report, Untold).Select(text => new NoteBlock(text));
        return FactsAndResults(report).Concat(Tables(report, style.Table)).Concat(notes);
    }

    private static IEnumerable<Block> FactsAndResults(Report report)
    {
        Fact[] facts = Array.ConvertAll(report.ConstantInputs, input => new Fact(input.Name, input.Label));
        IEnumerable<string> assumptions = report.Runs.SelectMany(run => run.Assumptions).Distinct();
        facts = [.. facts, .. assumptions.Select(text => new Fact("assuming", text))];
        if (report.Runs is [Run only])
        {
            yield return new FactsBlock([.. facts, new Fact("method", only.Method)]);
            yield return Results(only);
            yield break;
        }

        yield return new FactsBlock(facts);
        string[] varying = report.Varying;
        if (report.Runs.Any(HasFormulas))
        {
            // Formulas do not fit in a table.
            foreach (Run run in report.Runs)
            {
                IEnumerable<Fact> own = varying.Select(name => new Fact(name, run.Input(name)?.Label ?? ""));
                yield return new FactsBlock([.. own, new Fact("method", run.Method)]);
                yield return Results(run);
            }
        }
        else if (report.ResultNames is [_, ..] results)
        {
            yield return new TableBlock(WithReasons(report.Summary(varying, results), report));
        }
    }

    /// <summary>The wanted table whole; and unless this is a sweep, the start of each other one.</summary>
    private static IEnumerable<Block> Tables(Report report, string? wanted)
    {
        string[] varying = report.Varying;
        bool withMethod = report.Runs.Count != 1;
        foreach (string name in report.TableNames)
        {
            if (name == wanted)
            {
                yield return new TableBlock(report.Stacked(name, varying, withMethod), Whole: true);
            }
            else if (varying.Length == 0)
            {
                int firstOwnColumn = withMethod ? 1 : 0;
                yield return Shortened(Folded(report.Stacked(name, varying, withMethod), firstOwnColumn));
            }
        }
    }

    private static TableBlock Shortened(Table table)
    {
        int omitted = Math.Max(0, table.Rows.Count - RowsShown);
        int rank = omitted > 0 ? table.RankColumn : -1;
        IEnumerable<Cell[]> rows = table.Rows;
        if (rank >= 0)
        {
            rows = rows.OrderByDescending(row => row[rank].Quantities.FirstOrDefault()?.Value);
        }

        return new TableBlock(table with { Rows = [.. rows.Take(RowsShown)] }, omitted)
        {
            RankedBy = rank < 0 ? null : table.Columns[rank],
        };
    }

    /// <summary>A run without results gives the start of its reason in its own row.</summary>
    private static Table WithReasons(Table summary, Report report)
    {
        if (report.Runs.All(run => run.HasResults))
        {
            return summary;
        }

        return summary.Beside(Table.Of("reasons", ["note"], report.Runs, run => [Reason(run)]));

        static string Reason(Run run) => run.HasResults ? "" : Gist(run.Remarks.FirstOrDefault(""));
    }

    /// <summary>The first clause of a remark. The row says which network it is about.</summary>
    private static string Gist(string remark) =>
        remark.StartsWith("network '", StringComparison.Ordinal) && remark.Split("': ", 2) is [_, string cause]
            ? cause.Split(':', ';')[0]
            : remark.Split(':')[0];

    /// <summary>
    /// If the <paramref name="key"/> column holds names, neighbouring rows that differ only there become one, named
    /// "first .. last".
    /// </summary>
    private static Table Folded(Table table, int key)
    {
        if (table.Columns.ElementAtOrDefault(key) is not (Table.NameColumn or Table.QueueColumn))
        {
            return table;
        }

        List<Cell[]> rows = [];
        int start = 0;
        while (start < table.Rows.Count)
        {
            Cell[] first = table.Rows[start];
            int end = start + 1;
            while (end < table.Rows.Count && AgreeOutside(key, first, table.Rows[end]))
            {
                end++;
            }

            Cell[] folded = [.. first];
            if (end - start > 1 && first[key] is TextCell from && table.Rows[end - 1][key] is TextCell to)
            {
                folded[key] = $"{from.Text} .. {to.Text}";
            }

            rows.Add(folded);
            start = end;
        }

        return new Table(table.Name, table.Columns, rows);
    }

    private static bool AgreeOutside(int column, Cell[] row, Cell[] other) =>
        Enumerable.Range(0, row.Length).All(i => i == column || row[i] == other[i]);
}
