namespace Multistage.Cli;

/// <summary>Expands lists and ranges into one point for each combination. The operand varies slowest and the method fastest.</summary>
internal static class Sweep
{
    public static Point[] Points(Request request)
    {
        (Setting Setting, Input[] Values)[] axes = [.. request.Verb.Settings
            .Where(setting => request.Given.ContainsKey(setting) || setting.Default is not null)
            .OrderBy(setting => setting.Name == "method")
            .Select(setting => (setting, Values(setting, request.Given.GetValueOrDefault(setting) ?? setting.Default!)))];
        string?[] operands = request.Verb.Operand is null ? [null] : [.. request.Operands];
        double each = axes.Aggregate(1.0, (product, axis) => product * axis.Values.Length);
        Limits.Require(each * operands.Length, Limits.SweepRuns, "runs in a sweep");
        return [.. operands.SelectMany(operand => Enumerable.Range(0, (int)each).Select(index => At(operand, index, (int)each)))];

        Point At(string? operand, int index, int stride) =>
            new(operand, axes.ToDictionary(axis => axis.Setting, axis => axis.Values[index / (stride /= axis.Values.Length) % axis.Values.Length]));
    }

    private static Input[] Values(Setting setting, string text)
    {
        if (setting.Kind is not (SettingKind.Numbers or SettingKind.Words))
        {
            return [new Input(setting.Name, text)];
        }

        List<Input> values = [];
        foreach (string item in text.Split(',', StringSplitOptions.TrimEntries))
        {
            values.AddRange(setting.Kind == SettingKind.Words ? [new Input(setting.Name, item)] : Numbers(setting, item));
            Limits.Require(values.Count, Limits.SweepRuns, $"values of {setting.Option}");
        }

        return [.. values];
    }

    private static IEnumerable<Input> Numbers(Setting setting, string item)
    {
        bool asFraction = item.Contains('/', StringComparison.Ordinal);
        if (item.Split("..") is not [string from, string rest])
        {
            return [NumberText.TryParse(item, out Fraction number) ? Input.Of(setting.Name, number, asFraction) : new Input(setting.Name, item)];
        }

        string[] end = rest.Split(':', 2);
        Fraction step = 1;
        if (!NumberText.TryParse(from, out Fraction first) || !NumberText.TryParse(end[0], out Fraction last)
            || (end.Length == 2 && !NumberText.TryParse(end[1], out step)) || step <= 0 || last < first)
        {
            throw new InputException(setting.Name, $"has '{item}', which is no range: write first..last or first..last:step, rising, as in 0.1..1:0.1");
        }

        if (end.Length == 1 && !(last - first).IsInteger)
        {
            throw new InputException(setting.Name, $"needs a step for the range '{item}', as in {item}:0.1");
        }

        double count = (double)((last - first) / step).Floor() + 1;
        Limits.Require(count, Limits.SweepRuns, $"values of {setting.Option}");
        return Enumerable.Range(0, (int)count).Select(i => Input.Of(setting.Name, first + (i * step), asFraction));
    }
}
