namespace Multistage.Cli;

/// <summary>What <c>--help</c> prints. A command's own options come first, and then the shared ones in groups.</summary>
internal static class HelpPage
{
    private const int CommandColumn = 14;
    private const int OptionColumn = 29;
    private const string OwnHeading = "Options";

    private const string Summary =
        "How a multistage interconnection network performs: exactly, in floats, or as an estimate with an interval.";

    private const string Details = """
        multistage COMMAND --help (or -h) lists a command's options, and multistage --version gives the version.
        @FILE reads options from a file.

        Exit status: 0 done; 1 a check was refuted; 2 bad input; 3 past a limit, undecided or not converged.

        Example:
          multistage analyze paired:8 --load 1/2
        """;

    // By name, since a command may reword an option that it shares.
    private static (string Heading, Setting[] Members)[] Groups =>
        [
            ("Traffic and failures", WorkloadSettings.OfNetwork),
            ("Method", [Common.MethodAmong(), NetworkSettings.ExactStages, .. SamplingSettings.All]),
            ("Output", [.. Common.Reporting, Common.Expand]),
            ("Resources", [.. Common.Resources, ShardPlace.Option]),
        ];

    public static IEnumerable<string> OfProgram(IEnumerable<Verb> verbs) =>
        [
            .. TerminalText.Refilled(Summary),
            .. Section("Usage", ["  multistage COMMAND [options]"]),
            .. Section("Commands", verbs.SelectMany(verb => Entry(verb.Name, verb.Summary, CommandColumn))),
            "",
            .. TerminalText.Refilled(Details),
        ];

    public static IEnumerable<string> Of(Verb verb)
    {
        (string Heading, Setting[] Members)[] groups = Groups;
        ILookup<string, Setting> byHeading = verb.Settings.ToLookup(HeadingOf);
        IEnumerable<string> headings = groups.Select(group => group.Heading).Prepend(OwnHeading);
        return
        [
            .. TerminalText.Refilled(verb.Summary),
            .. Section("Usage", Usage(verb)),
            .. headings.Where(byHeading.Contains).SelectMany(Options),
            "",
            .. TerminalText.Refilled(verb.Details),
        ];

        IEnumerable<string> Options(string heading) => Section(heading, byHeading[heading].SelectMany(Entry));

        string HeadingOf(Setting setting) =>
            groups
                .Where(group => group.Members.Any(member => member.Name == setting.Name))
                .Select(group => group.Heading)
                .FirstOrDefault(OwnHeading);
    }

    private static IEnumerable<string> Usage(Verb verb)
    {
        if (verb.Operand is not { } operand)
        {
            return [$"  multistage {verb.Name} [options]"];
        }

        string names = operand.Many ? $"{operand.Name}..." : operand.Name;
        string operands = operand.IsOptional ? $"[{names}]" : names;
        return
        [
            $"  multistage {verb.Name} {operands} [options]",
            "",
            .. Entry(operand.Name, operand.Help, CommandColumn),
        ];
    }

    private static IEnumerable<string> Entry(Setting setting)
    {
        string term = setting.Placeholder is null ? setting.Option : $"{setting.Option} <{setting.Placeholder}>";
        string text = setting.Default is null ? setting.Help : $"{setting.Help} [default: {setting.Default}]";
        return Entry(term, text, OptionColumn);
    }

    private static IEnumerable<string> Entry(string term, string text, int column) =>
        TerminalText.Entry($"  {term}", text, column);

    private static IEnumerable<string> Section(string heading, IEnumerable<string> lines) =>
        ["", $"{heading}:", .. lines];
}
