using System.Text.Json;

namespace Multistage.Tests;

/// <summary>
/// Files as version 1 stored them. They are never edited; networks and shards have theirs beside their own tests.
/// </summary>
public class CompatibilityTests
{
    [Fact]
    public void AScriptStillProvesItsClaims() =>
        Assert.Equal(
            ["proved", "proved"],
            Tool.Json($"derive '{Sample("version-1.derivation")}'")[0]
                .Table("checks")
                .Select(check => check.GetProperty("verdict").GetString())
        );

    [Fact]
    public void ATrafficMatrixStillMeansTheSame() =>
        Assert.Equal(
            "7/8",
            Tool.Json($"analyze crossbar:2 --traffic-matrix '{Sample("version-1-matrix.csv")}'")[0].Exact("success")
        );

    [Fact]
    public void ResultsKeepEveryMember() =>
        AssertContains(
            JsonDocument.Parse(File.ReadAllText(Sample("version-1-result.json"))).RootElement,
            JsonDocument.Parse(Tool.Run("analyze crossbar:2 --load 1/2,p --format json").Output).RootElement
        );

    private static string Sample(string name) => Repository.File($"tests/data/formats/{name}");

    private static void AssertContains(JsonElement stored, JsonElement now)
    {
        switch (stored.ValueKind)
        {
            case JsonValueKind.Object:
                Assert.All(stored.EnumerateObject(), member =>
                    AssertContains(member.Value, now.GetProperty(member.Name))
                );
                break;
            case JsonValueKind.Array:
                Assert.All(stored.EnumerateArray().Index(), item => AssertContains(item.Item, now[item.Index]));
                break;
            default:
                Assert.Equal(stored.GetRawText(), now.GetRawText());
                break;
        }
    }
}
