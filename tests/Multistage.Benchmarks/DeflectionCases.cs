namespace Multistage.Benchmarks;

internal static class DeflectionCases
{
    public static void Run(Bench bench)
    {
        bench.Within(1, "deflection --stages 3 --width 8 --outstanding 4 --hot-spot 0.2");
        bench.Within(
            3,
            "deflection --stages 4 --width 16 --outstanding 4 --processor-time 2 --memory-time 2 --hot-spot 0.1"
        );
        bench.Within(5, "deflection --stages 6 --width 64 --outstanding 4 --memory-time 2 --variant refined");
        bench.Within(1, "deflection --stages 12 --width 4096 --outstanding 4 --memory-time 2 --variant by-distance");
        bench.Within(3, "deflection --stages 4 --width 16 --outstanding 2 --pattern tornado");
        bench.Within(1, "deflection --stages 3 --width 27 --radix 3 --outstanding 4");
        bench.Within(3, "deflection --stages 3 --width 8 --outstanding 4 --method simulate --cycles 1e6");
        bench.Within(3, "deflection --stages 2 --width 16 --radix 4 --outstanding 4 --method simulate --cycles 2e5");
    }
}
