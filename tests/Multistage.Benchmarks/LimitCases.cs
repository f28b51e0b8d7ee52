namespace Multistage.Benchmarks;

internal static class LimitCases
{
    private const int Refused = 3;

    public static void Run(Bench bench)
    {
        TenTimes(bench, "channels of an edge list", 20_000, size =>
            "network "
            + Write("edges.csv", ["from,to", .. Enumerable.Range(0, size / 2).Select(i => $"i{i},x\nx,o{i}")])
        );
        TenTimes(bench, "channels of a JSON network", 20_000, size =>
            "network "
            + Write(
                "links.json",
                [
                    "{\"links\": {",
                    .. Enumerable.Range(0, size / 2).Select(i => $"\"i{i}\": [\"x\"],"),
                    "\"x\": [",
                    .. Enumerable.Range(0, size / 2).Select(i => $"\"o{i}\","),
                    "]}}",
                ]
            )
        );
        TenTimes(bench, "statements of a script", 2_000, size =>
            "derive "
            + Write(
                "long.derivation",
                Enumerable.Range(1, size / 2).Select(i => $"a{i} = (p + {i})^2\ncheck a{i} == p^2 + {2 * i}*p + {i}^2")
            )
        );
        TenTimes(bench, "runs of a sweep", 1_000, size => $"analyze paired:8 --load 1/{size}..1:1/{size} --format csv");

        bench.Within(4, "analyze crossbar:1000000000", Refused);
        bench.Within(4, "analyze crossbar:8 --load 0..1:1e-12", Refused);
        bench.Within(4, "buffered --buffer 1e9", Refused);
        bench.Within(4, "eval 1e999999999", Refused);

        string Write(string name, IEnumerable<string> lines)
        {
            File.WriteAllLines($"{bench.Folder}/{name}", lines);
            return $"{bench.Folder}/{name}";
        }
    }

    private static void TenTimes(Bench bench, string what, int size, Func<int, string> arguments)
    {
        Measure usual = bench.Tool(arguments(size), repeats: 3);
        Measure large = bench.Tool(arguments(10 * size), repeats: 3);
        Bench.Row($"Ten times the {size} {what}", $"{large.Seconds / usual.Seconds:F1}x", "11x", large);
    }
}
