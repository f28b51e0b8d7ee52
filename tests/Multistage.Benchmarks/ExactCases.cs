namespace Multistage.Benchmarks;

internal static class ExactCases
{
    public static void Run(Bench bench)
    {
        const string Exactly = "--load 1/2 --method exact";
        bench.Within(0.4, $"analyze paired:8 {Exactly}");
        bench.Within(1, $"analyze tests/data/networks/random-16.json {Exactly}");
        bench.Within(8, $"analyze tests/data/networks/random-32.json {Exactly}");
        bench.Within(4, $"analyze paired:1024 {Exactly}");
        bench.Within(4, $"analyze delta:4096 {Exactly}");
        bench.Within(4, $"analyze random:1024 {Exactly}", status: 3);
    }
}
