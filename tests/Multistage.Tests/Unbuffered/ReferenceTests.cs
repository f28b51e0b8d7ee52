using System.Numerics;
using System.Text.Json;

namespace Multistage.Tests.Unbuffered;

public class ReferenceTests
{
    private static readonly JsonElement[] Cases =
    [
        .. JsonDocument
            .Parse(File.ReadAllText(Repository.File("tests/data/reference/unbuffered.json")))
            .RootElement.EnumerateArray(),
    ];

    public static TheoryData<int> CaseNumbers => [.. Enumerable.Range(0, Cases.Length)];

    [Theory]
    [MemberData(nameof(CaseNumbers))]
    public void MatchesTheReference(int number)
    {
        JsonElement expected = Cases[number];
        JsonElement[] runs = Tool.Json(
            $"analyze '{Repository.Network(expected.GetProperty("network").GetString())}' --method exact,float"
                + Option("load", value => value.GetString())
                + Option("sink_capacity", value => value.GetRawText())
                + Option("fail", value => string.Join(',', value.EnumerateArray()))
                + Option("traffic", value =>
                    string.Join(',', value.EnumerateObject().Select(weight => $"{weight.Name}={weight.Value}"))
                )
        );
        if (expected.TryGetProperty("success_mod_2^61-1", out JsonElement residue))
        {
            Fraction success = Fraction.Parse(runs[0].Exact("success"));
            BigInteger prime = (BigInteger.One << 61) - 1;
            BigInteger remainder = Fraction.Parse(residue.GetString()).Numerator;
            Assert.Equal(0, (success.Numerator - (remainder * success.Denominator)) % prime);
        }
        else
        {
            Assert.Equal(expected.GetProperty("success").GetString(), runs[0].Exact("success"));
            Assert.Equal(expected.GetProperty("bandwidth").GetString(), runs[0].Exact("bandwidth"));
        }

        // The reference's decimal for random-32 was summed in floats, and is two units off in the last place.
        Near.Relative(expected.GetProperty("success_value").GetDouble(), runs[0].Value("success"), 1e-15);
        Near.Relative(expected.GetProperty("success_value").GetDouble(), runs[1].Value("success"));

        string Option(string key, Func<JsonElement, string> text) =>
            expected.TryGetProperty(key, out JsonElement value) ? $" --{key.Replace('_', '-')} {text(value)}" : "";
    }

    [Fact]
    public void GivesTheJointPmfOfSection45()
    {
        JsonElement run = Tool.Json(
            $"pmf '{Repository.File("derivations/networks/interwired-8.json")}' --channels tt6:o7,tt7:o7"
        )[0];
        Assert.Equal(
            ["10321939817/17179869184", "2931771091/17179869184", "2931771091/17179869184", "994387185/17179869184"],
            run.Table("pmf").Select(row => row.GetProperty("probability").GetProperty("exact").GetString())
        );
    }

    [Fact]
    public void SolvesAThousandPorts()
    {
        JsonElement[] runs = Tool.Json("analyze paired:1024 --load 1/2 --method exact,float");
        Assert.Equal(0.8299226768503613, runs[0].Value("success"));
        Near.Relative(0.8299226768503613, runs[1].Value("success"));
    }

    [Theory]
    [InlineData("delta:256", 2, 8)]
    [InlineData("omega:81,radix=3", 3, 4)]
    [InlineData("butterfly:64,radix=4", 4, 3)]
    [InlineData("baseline:32", 2, 5)]
    [InlineData("cube:16", 2, 4)]
    [InlineData("crossbar:300", 300, 1)]
    public void BanyanNetworksFollowPatelsRecurrence(string family, int radix, int stages)
    {
        Fraction load = Fraction.Of(3, 7);
        Fraction p = load;
        for (int stage = 0; stage < stages; stage++)
        {
            p = 1 - (1 - (p / radix)).Pow(radix);
        }

        Assert.Equal((p / load).ToString(), Tool.Json($"analyze {family} --load 3/7")[0].Exact("success"));
    }

    [Fact]
    public void FloatsKeepTheirDigitsAtTinyBlocking() =>
        Assert.All(Tool.Json("analyze crossbar:2 --load 1e-12 --method exact,float"), run =>
            Near.Relative(2.5e-13, run.Value("blocking"))
        );

    [Theory]
    [InlineData("paired:8", "1")]
    [InlineData("delta:8 --fail s2_0", "3/4")]
    public void AtZeroLoadSuccessIsItsLimit(string network, string expected) =>
        Assert.Equal(expected, Tool.Json($"analyze {network} --load 0")[0].Exact("success"));

    [Theory]
    [InlineData("DOTNET_EnableAVX512")]
    [InlineData("DOTNET_EnableAVX2")]
    [InlineData("DOTNET_EnableHWIntrinsic")]
    public void GivesTheSameBytesWithoutVectorInstructions(string feature)
    {
        const string Line = "analyze random:16 paired:32 --load 0.3 --hot-spot 0.2 --method exact,float --format json";
        Assert.Equal(Tool.Run(Line), Tool.Spawn($"{Line} --threads 1", (feature, "0")));
    }
}
