namespace Multistage.Cli;

/// <summary>
/// Arranges a report for people, whatever the markup: what the runs share, then what differs, then tables and notes.
/// </summary>
internal static class Page
{
    private const int RowsShown = 32;

    public static IEnumerable<Block> Of(Report report, Style style) =>
        report.Runs.Any(run => run.Narrative.Count > 0)
            ? report.Runs.SelectMany(run =>
                run.Narrative.Concat(run.Remarks.Except(run.Narrated).Select(text => new NoteBlock(text)))
            )
            : Arrange(report, style);

    private static IEnumerable<Block> Arrange(Report report, Style style)
    {
        string[] varying = report.Varying;
        bool single = report.Runs.Count == 1;
        List<Fact> facts =
        [
            .. report
                .Runs.SelectMany(run => run.Inputs)
                .DistinctBy(input => input.Name)
                .Where(input => !varying.Contains(input.Name))
                .Select(input => new Fact(input.Name, input.Label)),
        ];
        yield return new FactsBlock(single ? [.. facts, new("method", report.Runs[0].Method)] : facts);
        if (single)
        {
            yield return new ResultsBlock(report.Runs[0].Results);
        }
        else if (report.Runs.Any(run => run.Results.Any(result => result.Quantity.Value is null)))
        {
            // Formulas do not fit in a table.
            foreach (Run run in report.Runs)
            {
                yield return new FactsBlock([
                    .. varying.Select(name => new Fact(name, run.Input(name)?.Label ?? "")),
                    new("method", run.Method),
                ]);
                yield return new ResultsBlock(run.Results);
            }
        }
        else if (report.ResultNames.Length > 0)
        {
            yield return new TableBlock(WithReasons(report.Summary(varying), report));
        }

        foreach (string name in report.TableNames.Where(name => name == style.Table || varying.Length == 0))
        {
            Table table = report.Stacked(name, varying, !single);
            table = name == style.Table ? table : Folded(table, single ? 0 : 1);
            int shown = name == style.Table ? table.Rows.Count : RowsShown;
            yield return new TableBlock(
                table with
                {
                    Rows = [.. table.Rows.Take(shown)],
                },
                Math.Max(0, table.Rows.Count - shown),
                name == style.Table
            );
        }

        foreach (string note in NoteScopes.Labelled(report, run => run.Remarks))
        {
            yield return new NoteBlock(note);
        }
    }

    /// <summary>A run without results gives the start of its reason in its own row.</summary>
    private static Table WithReasons(Table summary, Report report) =>
        report.Runs.All(run => run.Results.Count > 0)
            ? summary
            : new Table(
                summary.Name,
                [.. summary.Columns, "note"],
                [
                    .. summary.Rows.Zip(report.Runs, (row, run) =>
                        (Cell[])[.. row, run.Results.Count > 0 ? "" : run.Remarks.FirstOrDefault("").Split(':')[0]]
                    ),
                ]
            );

    /// <summary>Neighbouring rows that differ only in their name become one, named "first .. last".</summary>
    private static Table Folded(Table table, int key)
    {
        List<Cell[]> rows = [];
        for (int start = 0, end = 1; start < table.Rows.Count; start = end++)
        {
            Cell[] first = table.Rows[start];
            while (
                table.Columns[key] == "name"
                && end < table.Rows.Count
                && first.Index().All(cell => cell.Index == key || cell.Item == table.Rows[end][cell.Index])
            )
            {
                end++;
            }

            rows.Add(
                end - start > 1 && (first[key], table.Rows[end - 1][key]) is (TextCell from, TextCell to)
                    ? [.. first[..key], $"{from.Text} .. {to.Text}", .. first[(key + 1)..]]
                    : first
            );
        }

        return table with
        {
            Rows = rows,
        };
    }
}
