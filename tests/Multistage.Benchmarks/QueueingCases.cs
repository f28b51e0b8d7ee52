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
    }
}
