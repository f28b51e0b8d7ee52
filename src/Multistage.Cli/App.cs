using System.CommandLine;

namespace Multistage.Cli;

/// <summary>
/// Reads the command line, runs one command, and turns every error into a line of text and an exit status.
/// </summary>
internal static class App
{
    private const string Description = """
        How a multistage interconnection network performs: exactly, in floats, or as an estimate with an interval.

        Example:
          multistage analyze paired:8 --load 1/2

        @FILE reads options from a file. Exit status: 0 done; 1 a check was refuted; 2 bad input;
        3 past a limit, undecided or not converged.
        """;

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
            Failure failure = Failure.Of(error)
                ?? new(
                    Outcome.Unfinished,
                    $"internal error, please report it with this command: {error.GetType().Name}: {error.Message}"
                );
            terminal.Complain(failure.Message);
            return failure.Outcome;
        }
    }

    /// <summary>
    /// Null if the arguments only asked for help or the version, which is then written to <paramref name="output"/>.
    /// </summary>
    public static Request? Parse(string[] arguments, Stream output)
    {
        var root = new Command("multistage", Description)
        {
            new System.CommandLine.Help.HelpOption(),
            new VersionOption(),
        };
        string[] words = OptionFiles.Expand(arguments);

        // Describing every command would only slow the start of the one that is named.
        foreach (
            Verb verb in Verbs.Where(verb => verb.Name == words.FirstOrDefault()).ToArray() is [_] and var named
                ? named
                : Verbs
        )
        {
            root.Subcommands.Add(Describe(verb));
        }

        // With bundling, the formula -h*2 would be read as the options -h, -* and -2.
        var rules = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        ParseResult parsed = root.Parse(words.Length == 0 ? ["--help"] : words, rules);
        Verb? chosen = Verbs.FirstOrDefault(verb => verb.Name == parsed.CommandResult.Command.Name);
        if (parsed.Errors.Count == 0 && parsed.Action is not null)
        {
            OutputFile.Write(null, output, writer =>
                parsed.Invoke(new InvocationConfiguration { Output = writer, ProcessTerminationTimeout = null })
            );
            return null;
        }

        string[] operands = chosen?.Operand is { } operand ? parsed.GetValue<string[]>(operand.Name) ?? [] : [];
        OptionWords.RequireValues(words, chosen?.Settings ?? []);
        RejectStrays(chosen, [.. OptionWords.Unknown(words, operands), .. parsed.UnmatchedTokens]);
        if (chosen is null || parsed.Errors.Count > 0)
        {
            throw new InputException(
                $"{parsed.Errors[^1].Message} See 'multistage {(chosen is null ? "" : chosen.Name + " ")}--help'."
            );
        }

        var given = new Dictionary<Setting, string>();
        foreach (
            Setting setting in chosen.Settings.Where(setting =>
                parsed.GetResult(setting.Option) is System.CommandLine.Parsing.OptionResult { Implicit: false }
            )
        )
        {
            string[] values =
                setting.Kind == SettingKind.Flag
                    ? [parsed.GetValue<bool>(setting.Option) ? "yes" : "no"]
                    : parsed.GetValue<string[]>(setting.Option)!;
            given[setting] =
                values.Length == 1 || (values.Length > 1 && setting.Kind == SettingKind.List)
                    ? string.Join(',', values)
                    : throw new InputException(
                        setting.Name,
                        values.Length == 0 ? $"needs a value: {setting.Placeholder}" : "is given more than once"
                    );
        }

        return new Request(chosen, operands, given);
    }

    private static void RejectStrays(Verb? verb, string[] strays)
    {
        if (strays.Length > 0)
        {
            throw new InputException(
                verb is null
                    ? $"'{strays[0]}' is not a command{Spelling.Suggest(strays[0], Verbs.Select(known => known.Name))}"
                    : $"'{strays[0]}' is not an option of "
                        + $"{verb.Name}{Spelling.Suggest(strays[0], verb.Settings.Select(known => known.Option))}"
            );
        }
    }

    private static Command Describe(Verb verb)
    {
        var command = new Command(verb.Name, verb.Summary);
        if (verb.Operand is { } operand)
        {
            command.Arguments.Add(
                new Argument<string[]>(operand.Name) { Description = operand.Help, Arity = ArgumentArity.ZeroOrMore }
            );
        }

        foreach (Setting setting in verb.Settings)
        {
            Option option =
                setting.Kind == SettingKind.Flag
                    ? new Option<bool>(setting.Option)
                    : new Option<string[]>(setting.Option);
            option.Description = setting.Help + (setting.Default is null ? "" : $" [default: {setting.Default}]");
            option.HelpName = setting.Placeholder;
            command.Options.Add(option);
        }

        command.Options.Add(new System.CommandLine.Help.HelpOption { Action = new DetailedHelp(verb.Details) });
        return command;
    }

    /// <summary>The usual help, then the command's terms and example, which would crowd the list of commands.</summary>
    private sealed class DetailedHelp(string details) : System.CommandLine.Invocation.SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int status = new System.CommandLine.Help.HelpAction().Invoke(parseResult);
            parseResult.InvocationConfiguration.Output.WriteLine(details);
            return status;
        }
    }
}
