using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Multistage.Cli;

/// <summary>
/// Describes the commands and their options to System.CommandLine, which parses by them and prints help.
/// </summary>
internal static class CommandTree
{
    private const string Description = """
        How a multistage interconnection network performs: exactly, in floats, or as an estimate with an interval.

        Example:
          multistage analyze paired:8 --load 1/2

        @FILE reads options from a file. Exit status: 0 done; 1 a check was refuted; 2 bad input;
        3 past a limit, undecided or not converged.
        """;

    public static Command Of(IEnumerable<Verb> verbs)
    {
        var root = new Command("multistage", Description) { new HelpOption(), new VersionOption() };
        foreach (Verb verb in verbs)
        {
            root.Subcommands.Add(Describe(verb));
        }

        return root;
    }

    private static Command Describe(Verb verb)
    {
        var command = new Command(verb.Name, verb.Summary);
        if (verb.Operand is { } operand)
        {
            var operands = new Argument<string[]>(operand.Name)
            {
                Description = operand.Help,
                Arity = ArgumentArity.ZeroOrMore,
            };
            command.Arguments.Add(operands);
        }

        foreach (Setting setting in verb.Settings)
        {
            command.Options.Add(Describe(setting));
        }

        command.Options.Add(new HelpOption { Action = new DetailedHelp(verb.Details) });
        return command;
    }

    private static Option Describe(Setting setting)
    {
        bool isFlag = setting.Kind == SettingKind.Flag;
        Option option = isFlag ? new Option<bool>(setting.Option) : new Option<string[]>(setting.Option);
        option.Description = setting.Default is null ? setting.Help : $"{setting.Help} [default: {setting.Default}]";
        option.HelpName = setting.Placeholder;
        return option;
    }

    /// <summary>The usual help, then the command's terms and example, which would crowd the list of commands.</summary>
    private sealed class DetailedHelp(string details) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int status = new HelpAction().Invoke(parseResult);
            parseResult.InvocationConfiguration.Output.WriteLine(details);
            return status;
        }
    }
}
