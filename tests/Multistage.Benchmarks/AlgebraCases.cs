namespace Multistage.Benchmarks;

/// <summary>Needs PARI/GP's gp.</summary>
internal static class AlgebraCases
{
    public static void Run(Bench bench)
    {
        bench.Within(2, "analyze tests/data/networks/random-16.json --load p");

        string script = Path.Combine(bench.Folder, "stages.gp");
        File.WriteAllText(script, "f = p; for(stage = 1, 12, f = 1 - (1 - f/2)^2); print(f)\n");
        Measure pari = bench.Time($"gp -q -f -s 500M < {script}");
        Measure ours = bench.Tool("eval 'f(p) = 1 - (1 - p/2)^2; iterate(f, p, 12)' --expand");

        // Neither is timed on less than the whole polynomial: both must print its last term.
        string last = $"{System.Numerics.BigInteger.Pow(4, 4095)}";
        if (
            !pari.Output.Contains(last, StringComparison.Ordinal)
            || !ours.Output.Contains($"p^4096/{last}", StringComparison.Ordinal)
        )
        {
            throw new InvalidOperationException("the expansion of 12 stages lacks its last term");
        }

        Bench.Row(
            "Expand and print 12 stages",
            $"{ours.Seconds / pari.Seconds:F2} x PARI/GP ({pari.Seconds:F2} s)",
            "2 x PARI/GP",
            ours
        );
    }
}
