using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Multistage.Cli;

/// <summary>Describes the commands and their options to System.CommandLine, which parses by them.</summary>
internal static class CommandTree
{
    public static Command Of(IEnumerable<Verb> verbs)
    {
        var root = new Command("multistage") { Help(() => HelpPage.OfProgram(verbs)), new VersionOption() };
        foreach (Verb verb in verbs)
        {
            root.Subcommands.Add(Describe(verb));
        }

        return root;
    }

    private static Command Describe(Verb verb)
    {
        var command = new Command(verb.Name);
        if (verb.Operand is { } operand)
        {
            command.Arguments.Add(new Argument<string[]>(operand.Name) { Arity = ArgumentArity.ZeroOrMore });
        }

        foreach (Setting setting in verb.Settings)
        {
            bool isFlag = setting.Kind == SettingKind.Flag;
            command.Options.Add(isFlag ? new Option<bool>(setting.Option) : new Option<string[]>(setting.Option));
        }

        command.Options.Add(Help(() => HelpPage.Of(verb)));
        return command;
    }

    private static HelpOption Help(Func<IEnumerable<string>> page) => new() { Action = new PrintPage(page) };

    private sealed class PrintPage(Func<IEnumerable<string>> page) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            foreach (string line in page())
            {
                parseResult.InvocationConfiguration.Output.WriteLine(line);
            }

            return 0;
        }
    }
}
