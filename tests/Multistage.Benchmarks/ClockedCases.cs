using System.Globalization;
using System.Text.Json;

namespace Multistage.Benchmarks;

/// <summary>Queues on any wiring: the simulator beside baseline/clocked, the refined model, and traces.</summary>
internal static class ClockedCases
{
    private const double Cycles = 2e7;
    private const string Blocking = "--queues input --when-full block";
    private const string LeafSpine = "leaf-spine:64,leaves=8,spines=8";

    public static void Run(Bench bench)
    {
        string omega = Path.Combine(bench.Folder, "omega-64.json");
        bench.Tool($"network omega:64 --output {omega}", repeats: 1);
        Measure small = Race(bench, omega, $"{Blocking} --buffer 4", "10x, aiming for 30x");
        Race(bench, omega, $"{Blocking} --buffer 64 --source-buffer inf", "6x, aiming for 15x");
        Race(bench, "tests/data/networks/random-64.json", "--buffer 4", "10x, aiming for 30x");

        const double Growth = 1024.0 * 10 / (64 * 6);
        const double FewerCycles = Cycles / Growth;
        Measure large = Simulate(bench, $"omega:1024 {Blocking} --buffer 4", FewerCycles);
        double cost = large.Seconds / FewerCycles / Growth / (small.Seconds / Cycles);
        Bench.Row("Cost for each queue and cycle, `omega:1024` over `omega:64`", $"{cost:F2}x", "2x, in 300 MB", large);

        foreach (string switches in new[] { "--buffer 4", $"{Blocking} --buffer 4" })
        {
            double binary = QueueCost(bench, $"omega:64 {switches}");
            double wide = QueueCost(bench, $"omega:64,radix=8 {switches}");
            double leafSpine = QueueCost(bench, $"{LeafSpine} {switches}");
            CostRow("fattree:64", "omega:64", switches, QueueCost(bench, $"fattree:64 {switches}") / binary);
            CostRow(LeafSpine, "omega:64,radix=8", switches, leafSpine / wide);
            CostRow(LeafSpine, "omega:64", switches, leafSpine / binary);
        }

        bench.Within(3, "buffered omega:64 --buffer 16 --load 0.9");
        bench.Within(1, "buffered omega:64 --buffer 8 --load 0.9");
        bench.Within(3, "buffered crossbar:16 --queues input --when-full block --buffer 1 --load 1 --method chain");

        Measure tenth = Trace(bench, 100_000);
        Measure whole = Trace(bench, 1_000_000);
        const string Name = "A trace of a million packets on `omega:64` at load 1/2, read and run 32 times";
        Bench.Row(Name, $"{whole.Seconds / bench.B:F2} B", "3 B, in 300 MB", whole);
        Bench.Row("The same over a tenth of it", $"{whole.Seconds / tenth.Seconds:F1}x", "11x");
    }

    private static Measure Simulate(Bench bench, string system, double cycles) =>
        bench.Tool(
            $"buffered {system} --load 0.5 --method simulate --cycles {cycles:F0} --threads 1 --format json",
            repeats: 3
        );

    /// <summary>The seconds for each queue of a switch, over the same cycles for every system.</summary>
    private static double QueueCost(Bench bench, string system)
    {
        Measure run = Simulate(bench, system, Cycles / 4);
        JsonElement tables = JsonDocument.Parse(run.Output).RootElement.GetProperty("runs")[0].GetProperty("tables");
        return run.Seconds
            / tables.GetProperty("queues").EnumerateArray().Count(queue => queue.GetProperty("stage").GetInt32() > 0);
    }

    private static void CostRow(string folded, string omega, string switches, double ratio) =>
        Bench.Row($"Cost for each queue and cycle with `{switches}`, `{folded}` over `{omega}`", $"{ratio:F2}x", "2x");

    /// <summary>The baseline is timed without its start-up, and we with ours.</summary>
    private static Measure Race(Bench bench, string network, string switches, string target)
    {
        string baseline = $"tests/Multistage.Benchmarks/baseline/clocked {network} {switches} --load 0.5 --cycles 1e5";
        string[] theirs = bench.Time(baseline, repeats: 3).Output.Split(' ');
        Measure ours = Simulate(bench, $"{network} {switches}", Cycles);
        JsonElement results = JsonDocument.Parse(ours.Output).RootElement.GetProperty("runs")[0].GetProperty("results");
        double transitTime = results.GetProperty("transit_time").GetProperty("value").GetDouble();
        if (Math.Abs((transitTime / Number(theirs[0])) - 1) > 0.01)
        {
            throw new InvalidOperationException($"the baseline ran another system than {network} {switches}");
        }

        string name =
            $"`buffered {Path.GetFileName(network)} {switches}`, load 1/2, one thread: cycles per second over the baseline's";
        Bench.Row(name, $"{Cycles / ours.Seconds / Number(theirs[1]):F0}x", target, ours);
        return ours;

        static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
    }

    private static Measure Trace(Bench bench, int packets)
    {
        var random = new Random(1);
        IEnumerable<string> rows = Enumerable
            .Range(0, int.MaxValue)
            .Where(_ => random.Next(2) == 0)
            .Select(slot => $"{slot / 64},i{slot % 64},o{random.Next(64)}");
        string file = Path.Combine(bench.Folder, "trace.csv");
        File.WriteAllLines(file, rows.Take(packets).Prepend("cycle,source,destination"));
        return bench.Tool($"buffered omega:64 --buffer 4 --trace {file}");
    }
}
