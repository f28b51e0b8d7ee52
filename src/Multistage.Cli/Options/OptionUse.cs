namespace Multistage.Cli;

/// <summary>A run, and the options that it was given.</summary>
internal sealed record Occasion(Point Point, Run Run)
{
    public bool IsEstimate => IsBy(Method.Simulate, Method.Hybrid, Method.Stratified);

    public bool IsBy(params Method[] methods) => methods.Any(method => method.Name() == Run.Method);

    public bool Has(Setting setting) => Point.Has(setting);

    public bool Chose(Setting setting, string word) =>
        word.Equals(Point.Text(setting), StringComparison.OrdinalIgnoreCase);
}

/// <summary>Something that an option needs if it is to have an effect. An option may have several such needs.</summary>
/// <param name="Setting">The option.</param>
/// <param name="Reason">Completes "--name has no effect here: ".</param>
/// <param name="Applies">Whether a run meets the need.</param>
internal sealed record OptionUse(Setting Setting, string Reason, Func<Occasion, bool> Applies)
{
    /// <summary>For an option of a model's equations, which a simulation does without.</summary>
    public static OptionUse OfModel(Setting setting) =>
        new(setting, "it belongs to the model, and the system was simulated", occasion => !occasion.IsEstimate);

    /// <summary>A note for each option that was given and has no effect on any run.</summary>
    public static string[] Notes(IEnumerable<OptionUse> uses, Request request, IReadOnlyList<Occasion> occasions) =>
        [
            .. uses.Where(use => request.Given.ContainsKey(use.Setting) && !occasions.Any(use.Applies))
                .DistinctBy(use => use.Setting)
                .Select(use => $"{use.Setting.Option} has no effect here: {use.Reason}."),
        ];
}
