namespace Multistage.Cli;

internal enum SettingKind
{
    /// <summary>A number, list or range; each value is a run of its own.</summary>
    Numbers,

    /// <summary>A word or a list of words; each is a run of its own.</summary>
    Words,

    /// <summary>Items that belong to one run together. The option may be repeated.</summary>
    List,

    Text,
    Flag,
}

/// <summary>A command-line option.</summary>
internal sealed class Setting(string name, SettingKind kind, string? placeholder, string help, string? fallback = null)
{
    public string Name => name;

    public string Option => $"--{name}";

    public SettingKind Kind => kind;

    public string? Placeholder => placeholder;

    public string Help => help;

    public string? Default => fallback;

    /// <summary>Whether a request leaves no room for the <see cref="Default"/>.</summary>
    public Func<Request, bool> DropsDefault { get; init; } = _ => false;

    /// <summary>If it cannot be given with the command's operand, why not. Its default then falls away too.</summary>
    public string? ClashWithOperand { get; init; }

    /// <summary>
    /// Whether a report lists it among a run's inputs. Those that only steer the output or the machine are left out.
    /// </summary>
    public bool IsInput { get; init; } = true;

    /// <summary>Whether it picks the method. A sweep varies that fastest, so that methods stand side by side.</summary>
    public bool IsMethod { get; init; }

    /// <summary>Whether it names a file to write, or says what goes into one. Shards leave that to the merge.</summary>
    public bool IsAboutOutputFile { get; init; }

    /// <summary>
    /// Whether it turns a run into a search for a load or a buffer. Each step of that waits for the one before, so
    /// shards cannot divide it.
    /// </summary>
    public bool StartsSearch { get; init; }

    /// <summary>The words that it takes, if its placeholder lists them.</summary>
    public string[] Choices => placeholder!.Split('|');

    /// <summary>The name that an enum has for one of the <see cref="Choices"/>, but for its case.</summary>
    public static string MemberName(string word) => string.Concat(word.Where(char.IsLetterOrDigit));

    public static Setting Numbers(string name, string help, string? fallback = null) =>
        new(name, SettingKind.Numbers, "numbers", help, fallback);

    public static Setting Flag(string name, string help) => new(name, SettingKind.Flag, null, help);

    /// <summary>A target that a run searches for a way to meet.</summary>
    public static Setting Target(string name, string help) =>
        new(name, SettingKind.Numbers, "numbers", help) { StartsSearch = true };

    /// <summary>What was given, else the default if that holds in this request.</summary>
    public string? TextIn(Request request)
    {
        bool yieldsToOperand = ClashWithOperand is not null && request.Operands.Length > 0;
        return request.Given.GetValueOrDefault(this) ?? (yieldsToOperand || DropsDefault(request) ? null : Default);
    }

    /// <summary>The same option with a command's own help and default. A point tells the two apart.</summary>
    public Setting Reworded(string ownHelp, string? ownDefault = null, Func<Request, bool>? dropsDefault = null) =>
        new(name, kind, placeholder, ownHelp, ownDefault)
        {
            DropsDefault = dropsDefault ?? DropsDefault,
            ClashWithOperand = ClashWithOperand,
            IsInput = IsInput,
            IsMethod = IsMethod,
            IsAboutOutputFile = IsAboutOutputFile,
            StartsSearch = StartsSearch,
        };

    /// <summary>The one of the <see cref="Choices"/> that is spelled like an enum's member.</summary>
    public string WordFor(Enum member) =>
        Choices.Single(word => MemberName(word).Equals(member.ToString(), StringComparison.OrdinalIgnoreCase));
}

/// <summary>What a command takes without an option's name.</summary>
internal sealed record Operand(string Name, string Help, bool Many = true, bool IsOptional = false)
{
    /// <summary>Whether it may be a family with ranges in place of numbers.</summary>
    public bool SweepsFamilies { get; init; }
}
