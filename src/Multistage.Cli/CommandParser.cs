using System.CommandLine;
using System.CommandLine.Parsing;

namespace Multistage.Cli;

/// <summary>Turns the words of a command line into a request, or says which word is wrong.</summary>
internal static class CommandParser
{
    /// <inheritdoc cref="App.Parse"/>
    public static Request? Parse(string[] arguments, IReadOnlyList<Verb> verbs, Stream output)
    {
        string[] words = OptionFiles.Expand(arguments);
        ParseResult parsed = Match(words, verbs);
        bool asksForHelpOrVersion = parsed.Errors.Count == 0 && parsed.Action is not null;
        if (asksForHelpOrVersion)
        {
            OutputFile.Write(null, output, writer => Answer(parsed, writer));
            return null;
        }

        Verb? chosen = verbs.FirstOrDefault(verb => verb.Name == parsed.CommandResult.Command.Name);
        string[] operands = Operands(parsed, chosen);
        OptionWords.RequireValues(words, chosen?.Settings ?? []);
        string? stray = OptionWords.Unknown(words, operands).Concat(parsed.UnmatchedTokens).FirstOrDefault();
        if (stray is not null)
        {
            throw chosen is null ? UnknownCommand(stray, verbs) : UnknownOption(stray, chosen);
        }

        if (chosen is null || parsed.Errors.Count > 0)
        {
            string command = chosen is null ? "multistage" : $"multistage {chosen.Name}";
            throw new InputException($"{parsed.Errors[^1].Message} See '{command} --help'.");
        }

        return new Request(chosen, operands, GivenSettings(parsed, chosen));
    }

    private static ParseResult Match(string[] words, IReadOnlyList<Verb> verbs)
    {
        // Describing every command would only slow the start of the one that is named.
        Verb? named = verbs.FirstOrDefault(verb => verb.Name == words.FirstOrDefault());
        Command root = CommandTree.Of(named is null ? verbs : [named]);

        // With bundling, the formula -h*2 would be read as the options -h, -* and -2.
        var rules = new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        return root.Parse(words.Length == 0 ? ["--help"] : words, rules);
    }

    private static void Answer(ParseResult parsed, TextWriter writer) =>
        parsed.Invoke(new InvocationConfiguration { Output = writer, ProcessTerminationTimeout = null });

    private static string[] Operands(ParseResult parsed, Verb? verb) =>
        verb?.Operand is { } operand ? parsed.GetValue<string[]>(operand.Name) ?? [] : [];

    private static Dictionary<Setting, string> GivenSettings(ParseResult parsed, Verb verb)
    {
        Dictionary<Setting, string> given = [];
        foreach (Setting setting in verb.Settings)
        {
            if (parsed.GetResult(setting.Option) is OptionResult { Implicit: false })
            {
                given[setting] = TextOf(parsed, setting);
            }
        }

        return given;
    }

    /// <summary>Only a list may be given more than once, and its values are then joined by commas.</summary>
    private static string TextOf(ParseResult parsed, Setting setting)
    {
        if (setting.Kind == SettingKind.Flag)
        {
            return parsed.GetValue<bool>(setting.Option) ? "yes" : "no";
        }

        string[] values = parsed.GetValue<string[]>(setting.Option)!;
        if (values.Length == 0)
        {
            throw new InputException(setting.Name, $"needs a value: {setting.Placeholder}");
        }

        if (values.Length > 1 && setting.Kind != SettingKind.List)
        {
            throw new InputException(setting.Name, "is given more than once");
        }

        return string.Join(',', values);
    }

    private static InputException UnknownCommand(string word, IEnumerable<Verb> verbs)
    {
        string suggestion = Spelling.Suggest(word, verbs.Select(verb => verb.Name));
        return new InputException($"'{word}' is not a command{suggestion}");
    }

    private static InputException UnknownOption(string word, Verb verb)
    {
        string suggestion = Spelling.Suggest(word, verb.Settings.Select(setting => setting.Option));
        return new InputException($"'{word}' is not an option of {verb.Name}{suggestion}");
    }
}
