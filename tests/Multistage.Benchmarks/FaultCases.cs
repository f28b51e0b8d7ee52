namespace Multistage.Benchmarks;

internal static class FaultCases
{
    public static void Run(Bench bench)
    {
        bench.Within(3, "faults tests/data/networks/random-16.json --count 1 --method exact");
        Measure hundred = bench.Within(30, "search random:16 --candidates 100 --count 1", repeats: 1);
        Measure thousand = bench.Tool("search random:16 --candidates 1000 --count 1", repeats: 1);
        Bench.Row("Ten times the candidates", $"{thousand.Seconds / hundred.Seconds:F1}x", "11x", thousand);
    }
}
