namespace Multistage.Benchmarks;

internal static class BufferedCases
{
    public static void Run(Bench bench)
    {
        bench.Within(1, "buffered --radix 16 --stages 10 --buffer 1000 --load 0.9 --method float");
        bench.Within(1, "buffered --radix 16 --stages 10 --buffer 1000 --load 1 --method float --format json");
        bench.Within(3, "buffered --stages 6 --buffer 4 --load 0.6 --method simulate --cycles 1e6 --threads 1");
    }
}
