using System.Text.RegularExpressions;
using Multistage.Text;

namespace Multistage.Cli;

/// <summary>Reads the text of one option as the values that a sweep goes through: lists, and ranges in them.</summary>
internal static partial class OptionValues
{
    private const string AboutCommas =
        "a comma separates the values of a list, so write a decimal point, as in 0.5, and do not group digits";

    public static Input[] Of(Setting setting, string text)
    {
        if (setting.Kind is not (SettingKind.Numbers or SettingKind.Words))
        {
            return [new Input(setting.Name, text)];
        }

        List<Input> values = [];
        double digits = 0;
        string advice = CommaAdvice(setting, text);
        foreach (string item in text.Split(',', StringSplitOptions.TrimEntries))
        {
            // Nobody lists 0 and 05, or 1 and 000.
            if (values.Count > 0 && HasLeadingZero(item) && !HasLeadingZero(text))
            {
                throw new InputException(setting.Name, $"has {Place.Quote(text)}: {AboutCommas}");
            }

            foreach (Input value in OfItem(setting, item, advice))
            {
                values.Add(value);
                digits += value.Text.Length;
                Limits.Require(values.Count, Limits.SweepRuns, "values of an option");
                Limits.Require(digits, Limits.TableDigits, "digits in the values of an option");
            }
        }

        return [.. values];
    }

    /// <summary>
    /// What to add to an error about an option whose list may have been meant as one number, as 0,5 is; else nothing.
    /// </summary>
    public static string CommaAdvice(Request request, Exception error)
    {
        string? blamed = (error as InputException)?.Parameter;
        Setting? setting = request.Given.Keys.FirstOrDefault(given => given.Name == blamed);
        return setting is null ? "" : CommaAdvice(setting, request.Given[setting]);
    }

    private static string CommaAdvice(Setting setting, string text) =>
        setting.Kind != SettingKind.Words && DecimalComma().IsMatch(text) ? $" ({AboutCommas})" : "";

    private static bool HasLeadingZero(string text) => text is ['0', >= '0' and <= '9', ..];

    /// <summary>A report writes the values back as fractions if they were typed so, and else as decimals.</summary>
    private static bool IsTypedAsFraction(string item) => item.Contains('/', StringComparison.Ordinal);

    private static IEnumerable<Input> OfItem(Setting setting, string item, string advice)
    {
        if (setting.Kind == SettingKind.Numbers)
        {
            if (item.Split("..") is [string first, string rest])
            {
                return OfRange(setting, item, NumberRange.Parse(first, rest), advice);
            }

            if (NumberText.TryParse(item, out Fraction number))
            {
                return [Input.Of(setting.Name, number, IsTypedAsFraction(item))];
            }
        }

        // A word, a symbol or a mistake: the reader of the point decides.
        return [new Input(setting.Name, item)];
    }

    private static IEnumerable<Input> OfRange(Setting setting, string item, NumberRange? range, string advice)
    {
        if (range is not { IsRising: true })
        {
            throw new InputException(
                setting.Name,
                $"has '{item}', which is no range: "
                    + $"write first..last or first..last:step, rising, as in 0.1..1:0.1{advice}"
            );
        }

        Fraction length = range.Last - range.First;
        if (range.Step is null && !length.IsInteger)
        {
            throw new InputException(setting.Name, $"needs a step for the range '{item}', as in {item}:0.1{advice}");
        }

        Limits.Require(range.Count, Limits.SweepRuns, $"values of {setting.Option}");
        double digits = range.Count * Math.Log10(2) * Math.Max(range.First.Bits, (range.Step ?? 1).Bits);
        Limits.Require(digits, Limits.TableDigits, $"digits in the values of {setting.Option}");
        bool asFraction = IsTypedAsFraction(item);
        return range.Values.Select(value => Input.Of(setting.Name, value, asFraction));
    }

    // A whole text such as 1,5 or 2,5%; or 0,5 as a value or in a range, unless it goes on as 0,5/8 or 0,5.5 do.
    [GeneratedRegex(@"^[-+]?\d+,\d+%?$|(^|[=:]|\.\.)0,\d+(?![\d/]|\.\d)")]
    private static partial Regex DecimalComma();
}
