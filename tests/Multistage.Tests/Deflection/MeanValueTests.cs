using System.Globalization;
using Multistage.Deflection;

namespace Multistage.Tests.Deflection;

public class MeanValueTests
{
    [ExternalFact("octave-cli")]
    public void OctaveAgrees()
    {
        const string Script = """
            pkg load queueing;
            [U, R, Q, X] = qncsmva(7, [2 0.5 3], [1 1 1], [1 1 -1]); printf('%.17g\n', X(1), R, Q);
            S = [2 0.5 3; 1 4 0.25]; V = ones(2, 3);
            [U, R, Q, X] = qncmmva([3 4], S, V, [1 1 -1]); printf('%.17g\n', [X(:, 1) R Q]');
            [U, R, Q, X] = qncmmvabs([3 4], S, V, [1 1 -1], [0 0], 1e-14, 10000); printf('%.17g\n', [X(:, 1) R Q]');
            """;
        double[] octave = Octave(Script);
        Center<Real>[] centers = [new([2, 1]), new([0.5, 4]), new([3, 0.25], IsDelay: true)];
        Center<Real>[] ofOneClass = Array.ConvertAll(centers, center => center with { Demands = [center.Demands[0]] });
        ClassMeans<Real>[] classes =
        [
            .. MeanValueAnalysis.Exact(ofOneClass, 7),
            .. MeanValueAnalysis.Exact(centers, 3, 4),
            .. MeanValueAnalysis.Schweitzer(centers, 3, 4),
        ];
        Real[] ours = [.. classes.SelectMany(means => means.Residence.Prepend(means.Throughput).Concat(means.Queue))];
        Assert.Equal(octave.Length, ours.Length);
        Assert.All(octave.Zip(ours), pair => Near.Relative(pair.First, pair.Second.Value, 1e-9));
    }

    [ExternalFact("octave-cli")]
    public void OctaveAgreesOnLoadDependentCenters()
    {
        const string Script = """
            pkg load queueing;
            S = [2 ./ [1 1.5 1.75 1.75 1.75]; 0.5 * ones(1, 5); 3 ./ (1:5)];
            [U, R, Q, X] = qncsmvald(5, S, [1 1 1]); printf('%.17g\n', X(1), R, Q);
            [U, R, Q, X] = qncmmva([3 4], [2 0.5 3; 2 4 0.25], ones(2, 3), [3 1 -1]); printf('%.17g\n', [X(:, 1) R Q]');
            """;
        Center<Real>[] ofOneClass = [new([2]) { Speeds = [1, 1.5, 1.75] }, new([0.5]), new([3], IsDelay: true)];
        Center<Real>[] ofTwo = [new([2, 2]) { Speeds = [1, 2, 3] }, new([0.5, 4]), new([3, 0.25], IsDelay: true)];
        ClassMeans<Real>[] classes =
        [
            .. MeanValueAnalysis.Exact(ofOneClass, 5),
            .. MeanValueAnalysis.Exact(ofTwo, 3, 4),
        ];
        Real[] ours = [.. classes.SelectMany(means => means.Residence.Prepend(means.Throughput).Concat(means.Queue))];
        double[] octave = Octave(Script);
        Assert.Equal(octave.Length, ours.Length);
        Assert.All(octave.Zip(ours), pair => Near.Relative(pair.First, pair.Second.Value, 1e-9));
    }

    [Theory]
    [InlineData(3, 0, 2)]
    [InlineData(2, 3, 1)]
    public void SpeedsOfOneAndOfNAreAQueueAndADelay(int first, int second, int third)
    {
        Center<Fraction>[] plain = [new([2, 0, 1]), new([1, 3, 5]), new([4, 1, 0], IsDelay: true)];
        Center<Fraction>[] bySpeeds =
        [
            plain[0] with
            {
                Speeds = [1],
            },
            plain[1],
            new(plain[2].Demands) { Speeds = [1, 2, 3, 4, 5, 6] },
        ];
        Assert.Equal(
            MeanValueAnalysis.Exact(plain, first, second, third),
            MeanValueAnalysis.Exact(bySpeeds, first, second, third)
        );
    }

    [Fact]
    public void ManyCustomersAtManyServersKeepTheirDigits()
    {
        // No one ever waits at 600 servers, so a round takes the sum of the demands.
        Center<Real> servers = new([1e-3]) { Speeds = [.. Enumerable.Range(1, 600).Select(n => (Real)n)] };
        ClassMeans<Real> means = MeanValueAnalysis.Exact([servers, new([2e-3], IsDelay: true)], 600)[0];
        Near.Relative(600 / 3e-3, means.Throughput.Value, 1e-12);
        Near.Relative(200, means.Queue[0].Value, 1e-12);
    }

    [Fact]
    public void RoundedRatesLeaveOnlyTheirDigits()
    {
        const string Rate = "T(n) = numeric(n/3, 6); ";
        Assert.Equal(0, Tool.Run($"eval '{Rate}check mva_throughput(4, 1, T) ~ 1.000'").Status);
        Assert.NotEqual(0, Tool.Run($"eval '{Rate}check mva_throughput(4, 1, T) < 1.0000001'").Status);
    }

    [Fact]
    public void CentersAndMeansAreValues()
    {
        Fraction[] demands = [2];
        var center = new Center<Fraction>(demands);
        demands[0] = 5;
        Assert.Equal(new Center<Fraction>([2]), center);

        // Three customers at a lone server: each round takes three services.
        ClassMeans<Fraction> means = Assert.Single(MeanValueAnalysis.Exact([center], 3));
        Assert.Equal(new ClassMeans<Fraction>(Fraction.Of(1, 2), [6], [3]), means);
        Assert.Equal("ClassMeans { Throughput = 1/2, Residence = [6], Queue = [3] }", means.ToString());
    }

    [Theory]
    [InlineData("mva_throughput(5, 0, 2, 2, 2)", "5/14")]
    [InlineData("mva_queue(2, 0, 1, 2)", "4/7")]
    [InlineData("mva_throughput({1, 1}, {0, 0}, {1, 1}, {1, 1})", "1/3")]
    [InlineData("mva_response(1, Z, a, b)", "a + b")]
    [InlineData("T(n) = min(n, 2); mva_throughput(3, 1, T)", "24/17")]
    [InlineData("T(n) = n*m; mva_response({2, 1}, {1, 2}, T)", "1/m")]
    public void ExactMvaGivesFractionsAndClosedForms(string script, string expected) =>
        Assert.Equal(expected, Tool.Json($"eval '{script}'")[0].Exact("result"));

    [Theory]
    [InlineData("mva_throughput(2, 0, 0)", 2)]
    [InlineData("mva_throughput({1, 2}, 0, 1)", 2)]
    [InlineData("mva_throughput(1e9, 0, 1)", 3)]
    [InlineData("T(n) = 2 - n; mva_throughput(2, 1, T)", 2)]
    [InlineData("T(n) = n; mva_throughput(2, T, 1)", 2)]
    [InlineData("T(n) = n; schweitzer_throughput(2, 1, T)", 2)]
    [InlineData("T(n) = n; mva_throughput(1e9, 1, T)", 3)]
    public void BadNetworksAreRefused(string script, int status) =>
        Assert.Equal(status, Tool.Run($"eval '{script}'").Status);

    private static double[] Octave(string script)
    {
        string output = Tool.Start("octave-cli", ["--no-init-file", "--eval", script]).Output;
        string[] lines = output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        return Array.ConvertAll(lines, line => double.Parse(line, CultureInfo.InvariantCulture));
    }
}
