namespace Multistage.Cli;

/// <summary>
/// The arguments that every shard of a command has in common, and the version of the program that ran it.
/// </summary>
internal sealed record Question(
    string Program,
    string Command,
    string[] Operands,
    SortedDictionary<string, string> Options
)
{
    public static string ThisProgram => typeof(Question).Assembly.GetName().Version!.ToString(3);

    /// <summary>Whether the option is about a file to write.</summary>
    public static bool NamesOutput(Setting setting) => setting.Name is "output" or "plot" or "plot-result" or "best";

    public static Question Of(Request request) =>
        new(
            ThisProgram,
            request.Verb.Name,
            request.Operands,
            new(
                request
                    .Given.Where(option => IsCommon(option.Key))
                    .ToDictionary(option => option.Key.Name, option => option.Value),
                StringComparer.Ordinal
            )
        );

    /// <summary>Null if this program has no such command or option.</summary>
    public Request? ToRequest()
    {
        Verb? verb = App.Verbs.FirstOrDefault(verb =>
            verb.Name == Command && verb.Settings.Contains(ShardPlace.Option)
        );
        Setting[] given =
        [
            .. verb?.Settings.Where(setting => IsCommon(setting) && Options.ContainsKey(setting.Name)) ?? [],
        ];
        return verb is null || given.Length < Options.Count
            ? null
            : new Request(verb, Operands, given.ToDictionary(setting => setting, setting => Options[setting.Name]));
    }

    /// <summary>As it could be typed.</summary>
    public override string ToString() =>
        string.Join(
            ' ',
            Options
                .Select(option => $"--{option.Key} {Quoted(option.Value)}")
                .Prepend(string.Join(' ', Operands.Select(Quoted).Prepend(Command)))
        );

    private static bool IsCommon(Setting setting) =>
        setting != ShardPlace.Option && setting != Common.Threads && !NamesOutput(setting);

    private static string Quoted(string word) =>
        word.Length > 0 && word.All(c => char.IsLetterOrDigit(c) || "-_.,:/=%".Contains(c))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
}
