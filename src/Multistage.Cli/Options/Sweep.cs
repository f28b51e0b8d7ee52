using System.Text.RegularExpressions;
using Multistage.Text;

namespace Multistage.Cli;

/// <summary>
/// Expands lists and ranges into one point for each combination. The operand varies slowest and the method fastest.
/// </summary>
internal static partial class Sweep
{
    private const string CommaAdvice =
        "a comma separates the values of a list, so write a decimal point, as in 0.5, and do not group digits";

    public static Point[] Points(Request request)
    {
        Dimension[] axes =
        [
            .. request
                .Verb.Settings.Where(setting => request.Given.ContainsKey(setting) || setting.Default is not null)
                .Select(setting => new Dimension(
                    setting,
                    Values(setting, request.Given.GetValueOrDefault(setting) ?? setting.Default!)
                )),
        ];
        axes =
        [
            .. axes.Where(axis => axis.Setting.Name != "method"),
            .. axes.Where(axis => axis.Setting.Name == "method"),
        ];
        string?[] operands = request.Verb.Operand is null ? [null] : [.. request.Operands];
        double each = axes.Aggregate(1.0, (product, axis) => product * axis.Values.Length);
        Limits.Require(each * operands.Length, Limits.SweepRuns, "runs in a sweep");
        return
        [
            .. operands.SelectMany(operand =>
                Enumerable.Range(0, (int)each).Select(index => At(operand, index, (int)each))
            ),
        ];

        Point At(string? operand, int index, int stride) =>
            new(
                operand,
                axes.ToDictionary(
                    axis => axis.Setting,
                    axis => axis.Values[index / (stride /= axis.Values.Length) % axis.Values.Length]
                )
            );
    }

    /// <summary>
    /// What to add to an error about an option whose list may have been meant as one number, as 0,5 is; else nothing.
    /// </summary>
    public static string Advice(Request request, Exception error) =>
        request.Given.FirstOrDefault(given => given.Key.Name == (error as InputException)?.Parameter)
            is ({ } setting, { } text)
            ? Advice(setting, text)
            : "";

    private static string Advice(Setting setting, string text) =>
        setting.Kind != SettingKind.Words && DecimalComma().IsMatch(text) ? $" ({CommaAdvice})" : "";

    [GeneratedRegex(@"^[-+]?\d+,\d+%?$|(^|[=:]|\.\.)0,\d+(?![\d/]|\.\d)")]
    private static partial Regex DecimalComma();

    private static Input[] Values(Setting setting, string text)
    {
        if (setting.Kind is not (SettingKind.Numbers or SettingKind.Words))
        {
            return [new Input(setting.Name, text)];
        }

        List<Input> values = [];
        double digits = 0;
        string advice = Advice(setting, text);
        foreach (string item in text.Split(',', StringSplitOptions.TrimEntries))
        {
            // Nobody lists 0 and 05, or 1 and 000.
            if (values.Count > 0 && item is ['0', >= '0' and <= '9', ..] && text is not ['0', >= '0' and <= '9', ..])
            {
                throw new InputException(setting.Name, $"has {Place.Quote(text)}: {CommaAdvice}");
            }

            foreach (
                Input value in setting.Kind == SettingKind.Words
                    ? [new Input(setting.Name, item)]
                    : Numbers(setting, item, advice)
            )
            {
                values.Add(value);
                Limits.Require(values.Count, Limits.SweepRuns, "values of an option");
                Limits.Require(digits += value.Text.Length, Limits.TableDigits, "digits in the values of an option");
            }
        }

        return [.. values];
    }

    private static IEnumerable<Input> Numbers(Setting setting, string item, string advice)
    {
        bool asFraction = item.Contains('/', StringComparison.Ordinal);
        if (item.Split("..") is not [string from, string rest])
        {
            return
            [
                NumberText.TryParse(item, out Fraction number)
                    ? Input.Of(setting.Name, number, asFraction)
                    : new Input(setting.Name, item),
            ];
        }

        string[] end = rest.Split(':', 2);
        Fraction step = 1;
        if (
            !NumberText.TryParse(from, out Fraction first)
            || !NumberText.TryParse(end[0], out Fraction last)
            || (end.Length == 2 && !NumberText.TryParse(end[1], out step))
            || step <= 0
            || last < first
        )
        {
            throw new InputException(
                setting.Name,
                $"has '{item}', which is no range: write first..last or first..last:step, rising, as in 0.1..1:0.1{advice}"
            );
        }

        if (end.Length == 1 && !(last - first).IsInteger)
        {
            throw new InputException(setting.Name, $"needs a step for the range '{item}', as in {item}:0.1{advice}");
        }

        double count = (double)((last - first) / step).Floor() + 1;
        Limits.Require(count, Limits.SweepRuns, $"values of {setting.Option}");
        double digits = count * Math.Log10(2) * Math.Max(first.Bits, step.Bits);
        Limits.Require(digits, Limits.TableDigits, $"digits in the values of {setting.Option}");
        return Enumerable.Range(0, (int)count).Select(i => Input.Of(setting.Name, first + (i * step), asFraction));
    }

    private sealed record Dimension(Setting Setting, Input[] Values);
}
