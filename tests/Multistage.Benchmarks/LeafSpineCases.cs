namespace Multistage.Benchmarks;

internal static class LeafSpineCases
{
    public static void Run(Bench bench)
    {
        bench.Within(2, "analyze leaf-spine:1024,leaves=32,spines=16 --load 1/2 --method exact");
        bench.Within(2, "analyze leaf-spine:1048576,leaves=1024,spines=512 --load 1/2 --method float");
    }
}
