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

    /// <summary>
    /// Whether a report lists it among a run's inputs. Those that only steer the output or the machine are left out.
    /// </summary>
    public bool IsInput { get; init; } = true;

    public static Setting Numbers(string name, string help, string? fallback = null) =>
        new(name, SettingKind.Numbers, "numbers", help, fallback);

    public static Setting Flag(string name, string help) => new(name, SettingKind.Flag, null, help);
}

/// <summary>What a command takes without an option's name.</summary>
internal sealed record Operand(string Name, string Help, bool Many = true);
