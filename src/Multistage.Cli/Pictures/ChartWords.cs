namespace Multistage.Cli;

/// <summary>How a chart's caption and legend speak of runs.</summary>
internal static class ChartWords
{
    public static string Inputs(IEnumerable<Input> inputs) => Phrase.Join(inputs.Select(Label));

    /// <summary>The methods that gave an answer, as in "exact/float".</summary>
    public static string Methods(IEnumerable<Run> runs)
    {
        Run[] answered = [.. runs.Where(run => run.HasResults || run.Tables.Count > 0)];
        IEnumerable<Run> drawn = answered is [] ? runs.Where(run => run.IsUnstable) : answered;
        return string.Join('/', drawn.Select(run => run.Method).Distinct());
    }

    /// <summary>An operand speaks for itself; an option needs its name.</summary>
    private static string Label(Input input) =>
        input.Name is "network" or "file" or "text" or "command" ? input.Label : $"{input.Name} {input.Label}";
}
