namespace Multistage.Benchmarks;

internal static class CircuitCases
{
    public static void Run(Bench bench)
    {
        bench.Within(1, "circuit --stages 10 --population 1024 --method float");
        bench.Within(2, "circuit --stages 6 --population 64 --hot-spot 0.2 --method float");
        bench.Within(1.5, "circuit --stages 6 --method simulate --cycles 5e6 --threads 1");
        bench.Within(1.5, "circuit --stages 6 --population 64 --method simulate --cycles 5e6 --threads 1");
    }
}
