using System.Text.Json;

namespace Multistage.Tests.Circuit;

public class ReferenceTests
{
    private static readonly JsonElement[] Entries =
    [
        .. JsonDocument
            .Parse(File.ReadAllText(Repository.File("tests/data/reference/queueing.json")))
            .RootElement.EnumerateObject()
            .SelectMany(group => group.Value.EnumerateArray())
            .Where(entry => entry.GetProperty("model").GetString().Split('_')[0] is "delta" or "crossbar"),
    ];

    public static TheoryData<int> Numbers => [.. Enumerable.Range(0, Entries.Length)];

    [Theory]
    [MemberData(nameof(Numbers))]
    public void EveryEntryIsReproduced(int number)
    {
        JsonElement entry = Entries[number];
        string model = entry.GetProperty("model").GetString();
        string quantity = entry.GetProperty("quantity").GetString();
        var expected = Fraction.Parse(
            (entry.TryGetProperty("corrected", out JsonElement right) ? right : entry.GetProperty("value")).GetString()
        );
        double tolerance = entry.GetProperty("tolerance").GetDouble();
        string method = model switch
        {
            "delta_simulation" => "simulate --cycles 2e5",
            _ when model.EndsWith("chain", StringComparison.Ordinal) => "chain",
            _ => "auto",
        };
        string options = string.Concat(entry.GetProperty("params").EnumerateObject().Select(Option));
        JsonElement run = Tool.Json($"circuit {options} --method {method}")[0];
        JsonElement actual = quantity switch
        {
            "mu_n" => run.Table("active_inputs")[^1].GetProperty("rate"),
            "release_ratio_r1" => run.Table("release_ratios")[0].GetProperty("ratios")[0],
            _ => run.Result(quantity),
        };
        if (tolerance == 0)
        {
            Assert.Equal(expected.ToString(), actual.GetProperty("exact").GetString());
            return;
        }

        // A simulation agrees with a printed interval if its own meets it.
        bool estimate = actual.TryGetProperty("low", out _);
        Assert.InRange(
            expected.ToDouble(),
            actual.GetProperty(estimate ? "low" : "value").GetDouble() - tolerance,
            actual.GetProperty(estimate ? "high" : "value").GetDouble() + tolerance
        );
    }

    private static string Option(JsonProperty parameter) =>
        parameter.Value.ValueKind == JsonValueKind.Null
            ? ""
            : parameter.Name switch
            {
                "protocol" => "",
                "rho" => $" --hot-spot {parameter.Value}",
                "active_inputs" => $" --population {parameter.Value}",
                _ => $" --{parameter.Name} {parameter.Value.ToString().Replace('_', '-')}",
            };
}
