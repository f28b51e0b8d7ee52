namespace Multistage.Cli;

/// <summary>
/// Expands lists and ranges into one point for each combination. The operand varies slowest, then the ranges in a
/// family, and the method fastest.
/// </summary>
internal static class Sweep
{
    public static Point[] Points(Request request)
    {
        Dimension[] dimensions = Dimensions(request);
        string?[] operands = request.Operands is [] ? [null] : [.. request.Operands];
        double combinations = 1;
        foreach (Dimension dimension in dimensions)
        {
            combinations *= dimension.Values.Length;
        }

        FamilySweep?[] families = Array.ConvertAll(operands, operand => SweptFamily(request, operand));
        Limits.Require(combinations * families.Sum(family => family?.Count ?? 1), Limits.SweepRuns, "runs in a sweep");
        List<Point> points = [];
        foreach ((string? operand, FamilySweep? family) in operands.Zip(families))
        {
            FamilyMember?[] members = family is null ? [null] : [.. family.Members];
            foreach (FamilyMember? member in members)
            {
                for (int index = 0; index < combinations; index++)
                {
                    points.Add(new Point(operand, Combination(dimensions, index, (int)combinations), member));
                }
            }
        }

        return [.. points];
    }

    private static FamilySweep? SweptFamily(Request request, string? operand)
    {
        bool maySweep = operand is not null && request.Verb.Operand is { SweepsFamilies: true };
        return maySweep && Session.IsFamily(operand!, request.Merged?.Texts) ? FamilySweep.Parse(operand!) : null;
    }

    /// <summary>The options that are given or have a default, from the slowest to the fastest.</summary>
    private static Dimension[] Dimensions(Request request)
    {
        List<Dimension> dimensions = [];
        foreach (Setting setting in request.Verb.Settings)
        {
            if (setting.TextIn(request) is { } text)
            {
                dimensions.Add(new Dimension(setting, OptionValues.Of(setting, text)));
            }
        }

        return
        [
            .. dimensions.Where(dimension => !dimension.Setting.IsMethod),
            .. dimensions.Where(dimension => dimension.Setting.IsMethod),
        ];
    }

    /// <summary>Reads the index as a number with one digit for each dimension, whose base is its length.</summary>
    private static Dictionary<Setting, Input> Combination(Dimension[] dimensions, int index, int combinations)
    {
        Dictionary<Setting, Input> chosen = new(dimensions.Length);
        int placeValue = combinations;
        foreach ((Setting setting, Input[] values) in dimensions)
        {
            placeValue /= values.Length;
            int digit = index / placeValue % values.Length;
            chosen[setting] = values[digit];
        }

        return chosen;
    }

    private sealed record Dimension(Setting Setting, Input[] Values);
}
