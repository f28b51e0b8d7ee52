namespace Multistage.Tests;

internal static class Near
{
    public static void Relative(double expected, double? actual, double tolerance = 1e-12) =>
        Assert.True(
            Math.Abs(actual.Value - expected) <= tolerance * Math.Abs(expected),
            $"expected {expected:R} within {tolerance}, but got {actual:R}"
        );
}
