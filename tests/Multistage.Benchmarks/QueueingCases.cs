namespace Multistage.Benchmarks;

internal static class QueueingCases
{
    public static void Run(Bench bench)
    {
        Measure ours = bench.Tool("queueing --buffer 8 --arrival-rate 0.0002..2:0.0002 --method float --format csv");
        const string Loop = "pkg load queueing; for i = 1:10000 [U, R, Q, X] = qsmm1k(i / 5000, 1, 8); end";
        Measure octave = bench.Time($"octave-cli --no-init-file --eval \"{Loop}\"", repeats: 3);
        Bench.Row(
            "A sweep of 10,000 `queueing` points, over a loop on Octave's `qsmm1k`",
            $"{ours.Seconds / octave.Seconds:F2}x",
            "below 1x",
            ours
        );
        bench.Within(3, "queueing omega:1024 --hot-spot 0.002 --buffer 4 --arrival-rate 0.4 --method float");
        bench.Within(2, "queueing fattree:4096,radix=16 --buffer inf --arrival-rate 0.5");
        bench.Within(2, "queueing leaf-spine:4096,leaves=64,spines=32 --buffer inf --arrival-rate x");
        OnAWiring(bench, stages: 6, packets: "1e7");
        OnAWiring(bench, stages: 10, packets: "4e6");
    }

    private static void OnAWiring(Bench bench, int stages, string packets)
    {
        string options = $"--buffer 4 --arrival-rate 0.7 --method simulate --cycles {packets} --threads 1";
        Measure sized = bench.Tool($"queueing --stages {stages} {options}");
        string wiring = $"queueing omega:{1 << stages} {options}";
        Measure wired = bench.Tool(wiring);
        Bench.Row(
            $"`{wiring}`, over the same with `--stages {stages}`",
            $"{wired.Seconds / sized.Seconds:F2}x; {wired.Seconds / bench.B:F2} B",
            "2x",
            wired
        );
    }
}
