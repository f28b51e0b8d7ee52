namespace Multistage.Cli;

/// <summary>Where a report goes and in what form. It is checked before any work is done.</summary>
internal sealed class Delivery
{
    private readonly string? path,
        askedTable,
        plot,
        plotted;
    private readonly Action<Report, Style, StreamWriter> write;
    private readonly Style style;

    public Delivery(Point options, string? mainTable)
    {
        path = OutputFile.Check(options.Text(Common.Output));
        write = Formats.Writer(options.Text(Common.Format), path);
        (plot, plotted) = (PlotFile.Check(options), options.Text(Common.PlotResult));
        askedTable = options.Text(Common.Table);
        int? digits = (int?)options.Whole(Common.Digits, 1, Limits.PrintedDigits);
        style = new Style(digits, askedTable ?? mainTable, options.Flag(Common.Fragment));
    }

    /// <summary>
    /// Whether a report of this many runs can show their tables. If not, a long sweep need not keep them.
    /// </summary>
    public bool ShowsTables(int runs) =>
        style.Table is not null
        || runs <= Enum.GetValues<Method>().Length
        || write == JsonReport.Write
        || write == SympyReport.Write
        || (plot is not null && runs <= Limits.PlottedSeries);

    /// <summary>Writes the report, unless every run failed, and names each failure on standard error.</summary>
    public Outcome Deliver(Report report, Terminal terminal)
    {
        const int FailuresNamed = 5;
        if (report.Runs.Any(run => run.Error is null))
        {
            if (askedTable is not null && !report.TableNames.Contains(askedTable))
            {
                throw new InputException(
                    "table",
                    $"must be one of: {string.Join(", ", report.TableNames.DefaultIfEmpty("(none)"))}; not '{askedTable}'"
                );
            }

            // The other formats shorten long numbers, or show only a table that was asked for.
            bool inFull = write == JsonReport.Write || write == SympyReport.Write;
            report = inFull
                ? report with
                {
                    Runs = [.. report.Runs.Select(run => LongTables.Rounded(run, style.Table))],
                }
                : report;
            OutputFile.Write(path, terminal.Output, writer => write(report, style, writer));
            if (write == CsvReport.Write && !CsvReport.HoldsNotes(report, style))
            {
                terminal.Note(NoteScopes.Labelled(report, run => run.Notes));
            }
        }

        foreach (string error in report.Runs.Select(run => run.Error).OfType<string>().Distinct().Take(FailuresNamed))
        {
            terminal.Complain(error);
        }

        // The plot comes last, so that one with nothing to draw does not cost the results.
        if (plot is not null && report.Runs.Any(run => run.Error is null))
        {
            PlotFile.Write(plot, report, plotted);
        }

        return report.Runs.Where(run => run.Outcome != Outcome.Done).MinBy(run => (int)run.Outcome)?.Outcome
            ?? Outcome.Done;
    }
}
