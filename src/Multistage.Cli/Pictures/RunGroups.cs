namespace Multistage.Cli;

/// <summary>The runs behind one entry of a legend.</summary>
internal sealed record RunGroup(string Name, Run[] Runs)
{
    public Run First => Runs[0];
}

/// <summary>
/// Groups a report's runs by every input but the axis. Runs with the same inputs come from a list of methods, and each
/// gets its own group; a method that changes along the axis, as auto's does, stays in one group.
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

    /// <summary>Runs are grouped if they have one name and stand at one place in the list of methods.</summary>
    private RunGroup[] Group(Func<Run, string> nameOf)
    {
        // A point comes once for each method, so the number of earlier runs at a point is the place of the method.
        Occurrence[] points = Occurrence.Of(report.Runs.Select(Describe));
        bool severalMethods = points.Any(point => point.Earlier > 0);
        IEnumerable<IGrouping<GroupKey, Run>> groups = report
            .Runs.Zip(points, (run, point) => new { run, key = new GroupKey(nameOf(run), point.Earlier) })
            .GroupBy(keyed => keyed.key, keyed => keyed.run);
        return [.. groups.Select(runs => new RunGroup(Name(runs), [.. runs]))];

        string Name(IGrouping<GroupKey, Run> runs) =>
            severalMethods ? Phrase.Join(runs.Key.Name, ChartWords.Methods(runs)) : runs.Key.Name;
    }

    private sealed record GroupKey(string Name, int MethodPlace);
}
