namespace Multistage.Benchmarks;

internal static class CircuitCases
{
    public static void Run(Bench bench)
    {
        bench.Within(1, "circuit --stages 10 --population 1024 --method float");
        bench.Within(2, "circuit --stages 6 --population 64 --hot-spot 0.2 --method float");
        bench.Within(1.5, "circuit --stages 6 --method simulate --cycles 5e6 --threads 1");
        bench.Within(1.5, "circuit --stages 6 --population 64 --method simulate --cycles 5e6 --threads 1");

        // Twice the time of release 1, whose simulator knew only delta networks, on the two cases above.
        bench.Within(1.84, "circuit omega:64 --method simulate --cycles 5e6 --threads 1");
        bench.Within(1.88, "circuit omega:64 --population 64 --method simulate --cycles 5e6 --threads 1");
        bench.Within(3, "circuit paired:64 --method simulate --cycles 5e6 --threads 1");
        bench.Within(4, "circuit fattree:64,radix=4 --method simulate --cycles 5e6 --threads 1");
    }
}
