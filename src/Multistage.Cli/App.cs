namespace Multistage.Cli;

/// <summary>
/// Reads the command line, runs one command, and turns every error into a line of text and an exit status.
/// </summary>
internal static class App
{
    public static IReadOnlyList<Verb> Verbs { get; } =
    [
        new AnalyzeVerb(),
        new PmfVerb(),
        new CircuitVerb(),
        new FaultsVerb(),
        new SearchVerb(),
        new NetworkVerb(),
        new BufferedVerb(),
        new QueueingVerb(),
        new DeflectionVerb(),
        new CompareVerb(),
        new EvalVerb(),
        new DeriveVerb(),
        new MergeVerb(),
    ];

    public static Outcome Run(string[] arguments, Terminal terminal, CancellationToken interruption = default)
    {
        try
        {
            if (Parse(arguments, terminal.Output) is { } request)
            {
                return Parallelism.Within(request.Threads, () => request.Verb.Execute(request, terminal, interruption));
            }

            return Outcome.Done;
        }
        catch (Exception error)
        {
            Failure failure = Failure.Of(error) ?? Failure.Unexpected(error);
            terminal.Complain(failure.Message);
            return failure.Outcome;
        }
    }

    /// <summary>
    /// Null if the arguments only asked for help or the version, which is then written to <paramref name="output"/>.
    /// </summary>
    public static Request? Parse(string[] arguments, Stream output) => CommandParser.Parse(arguments, Verbs, output);
}
