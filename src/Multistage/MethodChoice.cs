namespace Multistage;

internal static class MethodChoice
{
    public static T Solve<T>(SolveOptions options, params Way<T>[] ways)
        where T : Result => new Problem<T>(options, ways).Solve();
}
