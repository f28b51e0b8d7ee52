namespace Multistage.Cli;

/// <summary>The runs behind one entry of a legend.</summary>
internal sealed record RunGroup(string Name, Run[] Runs)
{
    public Run First => Runs[0];
}

/// <summary>
/// Groups a report's runs by every input but the axis. Runs with the same inputs come from a list of methods, and part
/// ways too; a method that changes along the axis, as auto's does, stays in one group.
/// </summary>
internal sealed class RunGroups(Report report)
{
    public string[] Varying { get; } = report.Varying;

    /// <summary>With no axis, each run stands alone.</summary>
    public RunGroup[] Separate() => Group(Describe);

    /// <summary>
    /// A run that gives the axis a word, such as inf or a symbol, has no place on it and stands alone.
    /// </summary>
    public RunGroup[] AlongNumbers(string axis) =>
        Group(run => run.Input(axis)?.Number is null ? Describe(run) : DescribeWithout(axis, run));

    public RunGroup[] AlongCategories(string axis) => Group(run => DescribeWithout(axis, run));

    private static string Describe(Run run, IEnumerable<string> inputs) =>
        ChartWords.Inputs(inputs.Select(run.Input).OfType<Input>());

    private string Describe(Run run) => Describe(run, Varying);

    private string DescribeWithout(string axis, Run run) => Describe(run, Varying.Where(name => name != axis));

    private RunGroup[] Group(Func<Run, string> nameOf)
    {
        Occurrence[] points = Occurrence.Of(report.Runs.Select(Describe));
        bool severalMethods = points.Any(point => point.Earlier > 0);
        IEnumerable<IGrouping<Occurrence, Run>> groups = report
            .Runs.Zip(points, (run, point) => (Run: run, Key: point with { Name = nameOf(run) }))
            .GroupBy(keyed => keyed.Key, keyed => keyed.Run);
        return [.. groups.Select(runs => new RunGroup(Name(runs), [.. runs]))];

        string Name(IGrouping<Occurrence, Run> runs) =>
            severalMethods ? ChartWords.Join(runs.Key.Name, ChartWords.Methods(runs)) : runs.Key.Name;
    }
}
