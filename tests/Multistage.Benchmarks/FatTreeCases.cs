namespace Multistage.Benchmarks;

internal static class FatTreeCases
{
    public static void Run(Bench bench)
    {
        bench.Within(2, "analyze fattree:16 --method exact");
        bench.Within(2, "analyze fattree:16 --load 1/2 --method exact");
        bench.Within(4, "analyze fattree:4096,radix=16 --error 0.1%");
    }
}
