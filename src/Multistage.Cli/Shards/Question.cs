namespace Multistage.Cli;

/// <summary>
/// The arguments that every shard of a command has in common, and the version of the program that ran it.
/// </summary>
/// <remarks>A shard file stores its properties under their names.</remarks>
internal sealed record Question(
    string Program,
    string Command,
    string[] Operands,
    SortedDictionary<string, string> Options
)
{
    public static string ThisProgram => typeof(Question).Assembly.GetName().Version!.ToString(3);

    /// <summary>
    /// Whether that program could solve traffic that depends on the source over several paths. Shards of release 1 do
    /// not say, and hold simulations of it.
    /// </summary>
    public bool SolvesMultipathTraffic { get; init; }

    public static Question Of(Request request)
    {
        SortedDictionary<string, string> options = new(StringComparer.Ordinal);
        foreach (Setting setting in request.Given.Keys.Where(IsSameInEveryShard))
        {
            options[setting.Name] = request.Given[setting];
        }

        return new Question(ThisProgram, request.Verb.Name, request.Operands, options)
        {
            SolvesMultipathTraffic = true,
        };
    }

    /// <summary>Null if this program has no such command or option.</summary>
    public Request? ToRequest()
    {
        Verb? verb = FindVerb();
        if (verb is null || !verb.Settings.Contains(ShardPlace.Option))
        {
            return null;
        }

        Dictionary<Setting, string> given = verb
            .Settings.Where(setting => IsSameInEveryShard(setting) && Options.ContainsKey(setting.Name))
            .ToDictionary(setting => setting, setting => Options[setting.Name]);
        bool knowsEveryOption = given.Count == Options.Count;
        return knowsEveryOption ? new Request(verb, Operands, given) : null;
    }

    /// <summary>As it could be typed.</summary>
    public override string ToString()
    {
        IEnumerable<string> options = Options.Select(option => Typed(option.Key, option.Value));
        string[] words = [Command, .. Operands.Select(Quoted), .. options];
        return string.Join(' ', words);
    }

    private Verb? FindVerb() => App.Verbs.FirstOrDefault(known => known.Name == Command);

    /// <summary>A flag is stored as yes or no, which the command line would take for an operand.</summary>
    private string Typed(string option, string value)
    {
        Setting? setting = FindVerb()?.Settings.FirstOrDefault(known => known.Name == option);
        return (setting?.Kind, value) switch
        {
            (SettingKind.Flag, "yes") => $"--{option}",
            (SettingKind.Flag, "no") => $"--{option} false",
            _ => $"--{option} {Quoted(value)}",
        };
    }

    private static bool IsSameInEveryShard(Setting setting) =>
        setting != ShardPlace.Option && setting != Common.Threads && !setting.IsAboutOutputFile;

    private static string Quoted(string word)
    {
        bool isSafeInShell = word.Length > 0 && word.All(c => char.IsLetterOrDigit(c) || "-_.,:/=%".Contains(c));
        return isSafeInShell ? word : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";
    }
}
