using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Multistage.Cli;

/// <summary>
/// The library's messages and notes name its own parameters, as code: <c>`MaxLoss`</c>, or with a value
/// <c>`Method.Simulate`</c>. Here they become the options that a user of the command would type.
/// </summary>
internal static partial class Flags
{
    private static readonly Lazy<HashSet<string>> Known = new(() =>
        [.. App.Verbs.SelectMany(verb => verb.Settings).Select(setting => setting.Name)]
    );

    // Every run of a sweep has the same few notes.
    private static readonly ConcurrentDictionary<string, string> Converted = [];

    public static string In(string text) => text.Contains('`') ? Converted.GetOrAdd(text, Convert) : text;

    /// <summary>
    /// Only the first line is the library's own: those below it quote a script, which stays as typed.
    /// </summary>
    private static string Convert(string text)
    {
        int lineEnd = text.IndexOf('\n');
        int ownLength = lineEnd < 0 ? text.Length : lineEnd;
        return Parameter().Replace(text[..ownLength], Flag) + text[ownLength..];
    }

    /// <summary>Several values of one parameter share their option: --method float or simulate.</summary>
    private static string Flag(Match parameter)
    {
        string name = Word(parameter.Groups["name"]);
        if (!Known.Value.Contains(name))
        {
            return parameter.Value;
        }

        string values = string.Join(" or ", parameter.Groups["value"].Captures.Select(Word));
        return values.Length == 0 ? $"--{name}" : $"--{name} {values}";
    }

    private static string Word(Capture name) => JsonNamingPolicy.KebabCaseLower.ConvertName(name.Value);

    // What a user typed is given back in single quotes, and stays as it is.
    [GeneratedRegex(@"(?<!')`(?<name>[A-Z]\w*)(?:\.(?<value>\w+)(?:` or `\k<name>\.(?<value>\w+))*)?`")]
    private static partial Regex Parameter();
}
