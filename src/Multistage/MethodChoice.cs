namespace Multistage;

/// <summary>One way to solve a model. It throws <see cref="LimitException"/> before doing work that would pass the budget.</summary>
internal readonly record struct Way<T>(Method Method, Func<T> Solve, bool Automatic = true);

/// <summary>Runs the method that was asked for, or for <see cref="Method.Auto"/> the first that fits, and records which and why.</summary>
internal static class MethodChoice
{
    public static string Name(this Method method) => method.ToString().ToLowerInvariant();

    /// <summary><paramref name="ways"/> go from the most exact to the least.</summary>
    public static T Solve<T>(SolveOptions options, params Way<T>[] ways)
        where T : Result
    {
        bool auto = options.Method == Method.Auto;
        Way<T>[] allowed = Array.FindAll(ways, way => auto ? way.Automatic : way.Method == options.Method);
        if (allowed.Length == 0)
        {
            throw new InputException("method", $"must be one of auto, {string.Join(", ", ways.Select(way => way.Method.Name()))} here, "
                + $"not {options.Method.Name()}");
        }

        List<string> reasons = [];
        foreach (Way<T> way in allowed)
        {
            try
            {
                Result result = Parallelism.Within(options.Threads, way.Solve);
                return (T)(result with
                {
                    Method = result.Method == Method.Auto ? way.Method : result.Method,
                    Notes = [.. reasons.Select(reason => $"Not exact: {reason}."), .. result.Notes],
                });
            }
            catch (LimitException limit)
            {
                reasons.AddRange(reasons.Contains(limit.Message) ? [] : [limit.Message]);
            }
        }

        string[] others = [.. ways.SkipWhile(way => way.Method != options.Method).Skip(1).Select(way => way.Method.Name())];
        throw new LimitException(
            string.Join("; ", reasons)
            + (others.Length > 0
                ? ". Try --method "
                + $"{string.Join(" or ", others)}{(reasons[0].Contains("budget", StringComparison.Ordinal) ? ", or a larger --budget" : "")}" : ""));
    }
}
