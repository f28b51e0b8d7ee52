namespace Multistage.Deflection;

internal static class LoopEstimator
{
    public static DeflectionAnalysis Estimate(DeflectionNetwork network, SolveOptions options) => throw new NotImplementedException();
}
