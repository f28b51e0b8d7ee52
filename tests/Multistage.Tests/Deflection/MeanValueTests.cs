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
        string output = Tool.Start("octave-cli", ["--no-init-file", "--eval", Script]).Output;
        string[] lines = output.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        double[] octave = Array.ConvertAll(lines, line => double.Parse(line, CultureInfo.InvariantCulture));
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
    public void ExactMvaGivesFractionsAndClosedForms(string script, string expected) =>
        Assert.Equal(expected, Tool.Json($"eval '{script}'")[0].Exact("result"));

    [Theory]
    [InlineData("mva_throughput(2, 0, 0)", 2)]
    [InlineData("mva_throughput({1, 2}, 0, 1)", 2)]
    [InlineData("mva_throughput(1e9, 0, 1)", 3)]
    public void BadNetworksAreRefused(string script, int status) =>
        Assert.Equal(status, Tool.Run($"eval '{script}'").Status);
}
