using System.Numerics;
using Multistage.Buffered;
using Multistage.Tests.Queueing;

namespace Multistage.Tests.Buffered;

public class BufferedModelTests
{
    private static readonly SolveOptions Floats = new() { Method = Method.Float };
    private static readonly SolveOptions Exactly = new()
    {
        Method = Method.Exact,
        Budget = new() { Operations = 1e13 },
    };

    [Fact]
    public void EveryEntryOfTheReferenceComesOut()
    {
        ReferenceEntry[] entries =
        [
            .. ReferenceEntry.All().Where(entry => entry.Model.StartsWith("buffered", StringComparison.Ordinal)),
        ];
        Assert.Equal(12, entries.Length);
        foreach (ReferenceEntry entry in entries)
        {
            int stages = entry.Whole("stages") ?? 1;
            BufferedNetwork network = Network(entry.Whole("k").Value, stages, entry.Whole("b"), entry.Text("p"));
            BufferedAnalysis analysis = network.Analyze(stages == 1 ? Exactly : Floats);
            Quantity actual = entry.Quantity switch
            {
                "min_buffer" => network.LeastBuffer(entry.Number("loss_fraction_at_most")).Buffer,
                "mean_queue" => analysis.Stages[0].MeanQueue,
                "lost" => analysis.Stages[0].Lost,
                "utilisation" => analysis.Stages[0].Utilization,
                "transit_time" => analysis.TransitTime,
                _ => analysis.Throughput,
            };
            Fraction error = (actual.Exact?.AsFraction ?? Rounding.ToFraction(actual.Value.Value)) - entry.Expected;
            Assert.True(error.Abs() <= Rounding.ToFraction(entry.Tolerance), $"{actual} for {entry}");
        }
    }

    [Theory]
    [InlineData(2, 1, "1/2")]
    [InlineData(2, 6, "1")]
    [InlineData(5, 2, "9/10")]
    [InlineData(4, 9, "1/3")]
    [InlineData(3, 3, "0")]
    public void ThePmfIsUnchangedByACycle(int radix, int places, string load)
    {
        BufferedStage queue = Network(radix, 1, places, load).Analyze(Exactly).Stages[0];
        Fraction[] pmf = [.. queue.Pmf.Select(p => p.Exact.AsFraction.Value)];
        Fraction[] next = new Fraction[places + 1];
        Fraction lost = 0;
        var arrivals = Loads.Load.Source(Fraction.Parse(load) / radix).Copies(radix);
        foreach ((int count, Fraction chance) in arrivals.Probabilities.Index())
        {
            for (int length = 0; length <= places; length++)
            {
                int wanted = Math.Max(length - 1, 0) + count;
                next[Math.Min(places, wanted)] += pmf[length] * chance;
                lost += Math.Max(0, wanted - places) * pmf[length] * chance;
            }
        }

        Assert.Equal(pmf, next);
        Assert.Equal(1, pmf.Total());
        Assert.Equal(lost, queue.Lost.Exact.AsFraction);
        Assert.Equal(pmf.Select((p, length) => length * p).Total(), queue.MeanQueue.Exact.AsFraction);
    }

    [Theory]
    [InlineData(2, 1, 300, "1")]
    [InlineData(3, 1, 60, "0.999999999999")]
    [InlineData(3, 2, 5, "1")]
    [InlineData(16, 1, 30, "0.8")]
    [InlineData(2, 1, 32, "1/2")]
    [InlineData(2, 2, 8, "0.01")]
    [InlineData(3, 1, 1, "1e-200")]
    [InlineData(200, 1, 2, "1")]
    [InlineData(4, 2, null, "0.999999999999")]
    public void FloatsKeepTwelveDigits(int radix, int stages, int? places, string load)
    {
        BufferedNetwork network = Network(radix, stages, places, load);
        foreach ((Quantity exact, Quantity rounded) in All(network.Analyze(Exactly)).Zip(All(network.Analyze(Floats))))
        {
            Near.Relative(exact.Value.Value, rounded.Value);
        }
    }

    [Theory]
    [InlineData("0.99999")]
    [InlineData("0.99999999999999997")]
    public void ALongBufferNearSaturationFollowsEq14(string load)
    {
        const int Places = 300_000;
        string full =
            $"p = {load}; R = (p/(2 - p))^2; "
            + $"numeric(p/4 * (1 - R) * exp({Places - 1}*log(R)) / (1 - exp({Places}*log(R))), 17)";
        Near.Relative(
            Tool.Json($"eval '{full}'")[0].Value("result"),
            Network(2, 1, Places, load).Analyze(Floats).Loss.Value
        );
    }

    [Fact]
    public void ALossPastTheRangeOfFloatsIsSaidToBe()
    {
        BufferedAnalysis analysis = Network(2, 1, 330, "1/2").Analyze(Floats);
        Assert.Equal(0, analysis.Loss.Value);
        Assert.Contains(analysis.Notes, note => note.Contains("1e-300", StringComparison.Ordinal));
        Assert.Empty(Network(2, 1, 300, "1/2").Analyze(Floats).Notes);
    }

    [Theory]
    [InlineData("2", 3, 2)]
    [InlineData("3", 2, 3)]
    [InlineData("k", 2, 2)]
    [InlineData("k", 1, 4)]
    [InlineData("k", 2, null)]
    public void AClosedFormTakesTheValuesOfTheFractions(string radix, int stages, int? places)
    {
        int number = radix == "2" ? 2 : 3;
        BufferedNetwork network = Network(number, stages, places, "2/3");
        Expr givenRadix = radix == "k" ? Expr.Symbol("k") : number;
        BufferedAnalysis formulas = (network with { Radix = givenRadix, Load = Expr.Symbol("p") }).Analyze();
        BufferedAnalysis fractions = network.Analyze(Exactly);
        foreach ((Quantity formula, Quantity value) in All(formulas, listed: 4).Zip(All(fractions, listed: 4)))
        {
            Assert.Equal(value.Exact, formula.Exact.Substitute("k", number).Substitute("p", network.Load).Expand());
        }
    }

    [Theory]
    [InlineData(2, 8, "0.6")]
    [InlineData(3, 3, "0.9")]
    [InlineData(5, 40, "1")]
    [InlineData(16, null, "0.8")]
    public void TheGeometricTermsAddUpToThePmf(int radix, int? places, string load)
    {
        BufferedNetwork network = Network(radix, 2, places, load);
        GeometricTerm[] terms = [.. network.Roots().Terms.Where(term => term.Stage == 2)];
        IReadOnlyList<Quantity> pmf = network.Analyze(Floats).Stages[1].Pmf;
        Assert.Equal(radix - 1, terms.Length);
        for (int j = 1; j < pmf.Count; j++)
        {
            double sum = terms.Sum(term => (term.Weight * Complex.Pow(term.Root, j - 1)).Real);
            Near.Relative(pmf[j].Value.Value + (j == 1 ? pmf[0].Value.Value : 0), sum, 1e-10);
        }
    }

    [Fact]
    public void InaccurateRootsAreLeftOut()
    {
        GeometricMixture mixture = Network(8, 1, 4, "1e-30").Roots();
        Assert.Empty(mixture.Terms);
        Assert.Single(mixture.Notes);
    }

    [Theory]
    [InlineData("1/400", 100)]
    [InlineData("0.00249999999999999999", 101)]
    [InlineData("1/4", 1)]
    public void ASizeIsExactAtTheLimitItself(string target, int expected) =>
        Assert.Equal(expected, Network(2, 1, null, "1").LeastBuffer(Fraction.Parse(target)).Buffer.Value);

    [Theory]
    [InlineData("--buffer 1e9", 3)]
    [InlineData("--buffer 4 --radix 1e9", 3)]
    [InlineData("--buffer 4 --stages 40 --method simulate", 3)]
    [InlineData("--buffer 5000 --load p", 3)]
    [InlineData("--load 0.5 --max-loss 1e-30 --method simulate", 3)]
    [InlineData("--buffer 0", 2)]
    [InlineData("--load 0.5", 2)]
    [InlineData("--buffer 2 --load 1.5", 2)]
    [InlineData("--buffer 2 --max-loss 0.1", 2)]
    [InlineData("--max-loss 0", 2)]
    [InlineData("--max-loss 0.1 --stages 4 --hot-spot 0.5", 2)]
    [InlineData("--buffer 2 --hot-spot 0.5 --method float", 2)]
    [InlineData("--buffer 2 --load p --method simulate", 2)]
    [InlineData("--buffer 2 --radix 3 --pattern shuffle", 2)]
    [InlineData("--buffer 2 --radix 3 --pattern shuffle --load 0", 2)]
    [InlineData("--buffer 2 --radix k --load 0 --method simulate", 2)]
    public void WhatCannotBeAnsweredIsRefused(string arguments, int status)
    {
        Printed printed = Tool.Run($"buffered {arguments}");
        Assert.Equal(status, printed.Status);
        Assert.DoesNotContain("internal error", printed.Errors, StringComparison.Ordinal);
    }

    internal static BufferedNetwork Network(int radix, int stages, int? places, string load) =>
        new()
        {
            Radix = radix,
            Stages = stages,
            Buffer = places,
            Load = Fraction.Parse(load),
        };

    internal static IEnumerable<Quantity> All(BufferedAnalysis analysis, int listed = int.MaxValue) =>
        [
            analysis.Throughput,
            analysis.Loss,
            analysis.TransitTime,
            .. analysis.Stages.SelectMany(stage => All(stage, listed)),
        ];

    private static Quantity[] All(BufferedStage stage, int listed) =>
        [stage.Utilization, stage.Lost, stage.MeanQueue, .. stage.Pmf.Take(listed)];
}
