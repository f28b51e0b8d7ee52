using System.Text.RegularExpressions;

namespace Multistage.Cli;

/// <summary>
/// Tells options from values and operands that start with a dash, such as -1 and -x. No word after <c>--</c> is an
/// option.
/// </summary>
internal static partial class OptionWords
{
    private const string EndOfOptions = "--";

    /// <summary>
    /// Refuses an option whose value was forgotten, since the parser would take the next option for it.
    /// </summary>
    public static void RequireValues(string[] words, IReadOnlyList<Setting> settings)
    {
        string[] options = BeforeTheEnd(words);
        foreach ((string word, string next) in options.Zip(words.Skip(1)))
        {
            Setting? setting = settings.FirstOrDefault(known => known.Option == word.TrimEnd('=', ':'));
            if (setting is null || setting.Kind == SettingKind.Flag)
            {
                continue;
            }

            string name = LongOption().Match(next).Groups["name"].Value;
            bool isKnown = next is EndOfOptions or "-h" or "--help" || settings.Any(known => known.Name == name);

            // A list holds names of nodes, which may look like anything.
            bool looksLikeOption = name.Length > 0 && setting.Kind != SettingKind.List;
            if (isKnown || looksLikeOption)
            {
                throw new InputException(
                    setting.Name,
                    $"needs a value: {setting.Placeholder}. It is followed by the option "
                        + $"'{next}'; if that is the value, write {setting.Option}={next}"
                );
            }
        }
    }

    /// <summary>The words that the parser left as operands, though they are written as options.</summary>
    public static IEnumerable<string> Unknown(string[] words, string[] operands) =>
        operands.Intersect(BeforeTheEnd(words)).Where(word => LongOption().IsMatch(word));

    private static string[] BeforeTheEnd(string[] words) => [.. words.TakeWhile(word => word != EndOfOptions)];

    [GeneratedRegex(@"^--(?<name>-*\p{L}[\w-]*)($|[=:])")]
    private static partial Regex LongOption();
}
