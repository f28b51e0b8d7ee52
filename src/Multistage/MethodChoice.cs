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

        List<LimitException> refusals = [];
        foreach (Way<T> way in allowed)
        {
            try
            {
                Result result = Parallelism.Within(options.Threads, way.Solve);
                return (T)(result with
                {
                    Method = result.Method == Method.Auto ? way.Method : result.Method,
                    Notes = [.. Reasons(refusals).Select(reason => $"Not exact: {reason}."), .. result.Notes],
                });
            }
            catch (LimitException limit)
            {
                refusals.Add(limit);
            }
        }

        Method[] later = [.. ways.Select(way => way.Method).SkipWhile(method => method != options.Method).Skip(1)];
        throw refusals[0].Reworded(string.Join("; ", Reasons(refusals)), Advice(later, refusals[0]));
    }

    private static IEnumerable<string> Reasons(List<LimitException> refusals) => refusals.Select(refusal => refusal.Message).Distinct();

    private static string? Advice(Method[] others, LimitException refusal)
    {
        if (others.Length == 0)
        {
            return null;
        }

        string methods = string.Join(" or ", others.Select(method => $"`Method.{method}`"));
        return refusal is OverBudgetException ? $"Try {methods}, or a larger `Budget`" : $"Try {methods}";
    }
}
