namespace Multistage.Deflection;

internal static class ClassModel
{
    public static void RequireWithinBudget(DeflectionNetwork network, DeflectionVariant variant, Budget budget) => throw new NotImplementedException();

    public static List<OperatingPoint> Solve(DeflectionNetwork network, DeflectionVariant variant, SolveOptions options) => throw new NotImplementedException();
}
