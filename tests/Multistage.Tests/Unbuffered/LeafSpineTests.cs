using System.Text.Json;
using CsCheck;
using Multistage.Networks;
using Multistage.Unbuffered;

namespace Multistage.Tests.Unbuffered;

public class LeafSpineTests
{
    private static readonly SolveOptions InFloats = new() { Method = Method.Float };

    [Fact]
    public void TheReferenceCasesHold()
    {
        using var reference = JsonDocument.Parse(File.ReadAllText(Repository.File("tests/data/reference/folded.json")));
        JsonElement[] cases = [.. reference.RootElement.GetProperty("exact").EnumerateArray()];
        Assert.Equal(
            cases.Select(one => one.GetProperty("success").GetString()),
            cases.Select(one => Tool.Json(one.GetProperty("command").GetString())[0].Exact("success"))
        );
    }

    [Fact]
    public void ItEqualsTheGeneralSolver() =>
        Gen.Select(Gen.Int[1, 3], Gen.Int[1, 3], Gen.Int[1, 4], Gen.Int[0, 3], Gen.Int[0, 2], Gen.Bool)
            .Holds(50, drawn =>
            {
                (int onLeaf, int leaves, int spines, int load, int failed, bool reroute) = drawn;
                Expr[] loads = [0, Fraction.Of(2, 3), 1, Expr.Symbol("p")];
                var conditions = new Conditions
                {
                    Load = loads[load],
                    Failed = [.. Enumerable.Range(0, failed).Select(spine => $"s2_{spine % spines}")],
                    Reroute = reroute,
                };
                string family = $"leaf-spine:{onLeaf * leaves},leaves={leaves},spines={spines}";
                Assert.Equal(
                    Network.Family(family).Analyze(conditions),
                    new WrittenFamily(family).TryAnalyzeUnbuilt(conditions, new())
                );
            });

    [Fact]
    public void AFailedSpineNeedsNoGraph() =>
        Assert.Equal(
            Tool.Json("analyze leaf-spine:1000000,leaves=50000,spines=39")[0].Value("success"),
            Tool.Json("analyze leaf-spine:1000000,leaves=50000,spines=40 --fail s2_7")[0].Value("success")
        );

    [Fact]
    public void AScriptGivesANamedHostItsLoad()
    {
        string expected = Tool.Json("analyze fattree:4 --load 1/2 --source-load h1=1 --hot-spot 1/3")[0]
            .Exact("success");
        Printed printed = Tool.Run(
            $"eval 'check success(\"fattree:4\", 1/2, 1/3, \"h1\", 1) == {expected}; "
                + $"check success(\"fattree:4\", {{1/2, 0, 1/2, 1/2}}, 1/3, \"h1\", 1) == {expected}'"
        );
        Assert.True(printed.Status == 0, printed.Output + printed.Errors);
    }

    [Fact]
    public void WhatIsTakenAndLostAddsUpToTheLoad() =>
        Gen.Select(Gen.Int[1, 5], Gen.Int[1, 5], Gen.Int[0, 6], Gen.Int[1, 4])
            .Holds(60, drawn =>
            {
                (int onLeaf, int leaves, int spines, int quarters) = drawn;
                var shape = new LeafSpineShape(onLeaf * leaves, leaves, spines);
                var load = Fraction.Of(quarters, 4);
                var laws = new LeafSpineLaws<Fraction>(shape, load);
                Fraction taken = 1 - laws.Idle(laws.Missing(laws.Sent()));
                Assert.Equal((taken, load - taken), new LeafSpineFlows<Fraction>(shape, load).Solve());
            });

    [Theory]
    [InlineData("leaf-spine:1024,leaves=32,spines=16", "1/2")]
    [InlineData("leaf-spine:1024,leaves=512,spines=3", "1e-9")]
    [InlineData("leaf-spine:1200,leaves=2,spines=1", "1")]
    [InlineData("leaf-spine:24,leaves=4,spines=40", "1e-290")]
    public void FloatsKeepTheirDigits(string family, string load)
    {
        var conditions = new Conditions { Load = Fraction.Parse(load) };
        Analysis exact = UnbufferedModel.AnalyzeFamily(family, conditions, new() { Method = Method.Exact });
        Analysis floats = UnbufferedModel.AnalyzeFamily(family, conditions, InFloats);
        Near.Relative(exact.Blocking.Value.Value, floats.Blocking.Value);
        Near.Relative(exact.Success.Value.Value, floats.Success.Value);
        Near.Relative(exact.Sinks[0].Pmf[0].Value.Value, floats.Sinks[0].Pmf[0].Value);
    }

    // With one host on a leaf and one spine, it is a crossbar.
    [Fact]
    public void ManyLeavesKeepTheDigitsOfACrossbar()
    {
        const int Hosts = 200_000;
        Analysis analysis = UnbufferedModel.AnalyzeFamily(
            $"leaf-spine:{Hosts},leaves={Hosts},spines=1",
            new(),
            InFloats
        );
        double logOfIdle = -1 - (0.5 / Hosts) - (1.0 / 3 / Hosts / Hosts);
        Near.Relative(Math.Exp(logOfIdle), analysis.Blocking.Value);
    }

    [Theory]
    [InlineData("leaf-spine:12,leaves=3,spines=2")]
    [InlineData("leaf-spine:64,leaves=8,spines=4")]
    [InlineData("leaf-spine:40,leaves=1,spines=2")]
    [InlineData("leaf-spine:40,leaves=40,spines=3")]
    public void TheClosedFormGivesTheFraction(string family)
    {
        Expr form = UnbufferedModel.AnalyzeFamily(family, new() { Load = Expr.Symbol("p") }).Success.Exact;
        Analysis atAThird = UnbufferedModel.AnalyzeFamily(family, new() { Load = Fraction.Of(1, 3) });
        Assert.Equal(atAThird.Success.Exact, form.Substitute("p", Fraction.Of(1, 3)).Simplify());
    }

    [Fact]
    public void TheLargestLoadMeetsItsTarget()
    {
        const string Family = "leaf-spine:1024,leaves=32,spines=16";
        double load = Tool.Json($"analyze {Family} --max-blocking 1e-6")[0].Value("max_load");
        Analysis there = UnbufferedModel.AnalyzeFamily(Family, new() { Load = Rounding.ToFraction(load) }, InFloats);
        Near.Relative(1e-6, there.Blocking.Value, 1e-9);
    }

    [Theory]
    [InlineData("s2_2")]
    [InlineData("s2_01")]
    public void ASpineThatIsNotThereIsRefused(string name) =>
        Assert.Contains($"'{name}'", Tool.Run($"analyze leaf-spine:4,leaves=2,spines=2 --fail {name}").Errors);
}
