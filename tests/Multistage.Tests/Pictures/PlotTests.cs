using System.Xml.Linq;
using Multistage.Algebra;
using Multistage.Cli;

namespace Multistage.Tests.Pictures;

public class PlotTests
{
    internal static string[] Texts(string svg) =>
        [
            .. XDocument
                .Parse(svg)
                .Descendants()
                .Where(element => element.Name.LocalName == "text")
                .Select(element => element.Value),
        ];

    [Theory]
    [InlineData("analyze paired:8 delta:8 --load 0.5,1", "load|success|paired:8|delta:8")]
    [InlineData(
        "analyze paired:8 --load 0.5,1 --method float,simulate --cycles 512 --plot-result blocking",
        "blocking|float|simulate"
    )]
    [InlineData("analyze crossbar:2 --load 1e-6,1e-3,1 --plot-result blocking", "1e-6|0.001")]
    [InlineData("analyze paired:8 delta:8", "network|success|delta:8")]
    [InlineData("analyze delta:4", "sinks|mean|o3")]
    [InlineData("analyze delta:4 --load p", "load p|success")]
    [InlineData("pmf paired:8", "loads|probability|10")]
    [InlineData("pmf paired:8 --load p", "load p|loads 10")]
    [InlineData("eval copies(source(1/2),3)", "probability|3")]
    [InlineData("eval 1/x", "x|result")]
    [InlineData("eval 0", "result")]
    [InlineData("faults paired:8", "failed|success|s2_1")]
    [InlineData("search random:8 --candidates 2", "network|mean_success")]
    [InlineData("circuit --stages 2 --population 4", "active|probability")]
    [InlineData("circuit --stages 2 --population 1..4,inf", "population|throughput|population inf")]
    [InlineData("buffered --stages 2 --buffer 4 --load 1/2", "messages|stage 2")]
    [InlineData("buffered --stages 2 --buffer 4 --load 1/2 --plot-result mean_queue", "mean_queue")]
    public void EachKindOfReportIsDrawnWithItsLabelsAndTheSameBytes(string command, string labels)
    {
        using var scratch = new Scratch();
        Assert.Equal("", Tool.Run($"{command} --plot '{scratch["a.svg"]}'").Errors);
        Tool.Run($"{command} --plot '{scratch["b.svg"]}' --threads 1");
        Assert.Empty(labels.Split('|').Except(Texts(File.ReadAllText(scratch["a.svg"]))));
        Assert.Equal(File.ReadAllBytes(scratch["a.svg"]), File.ReadAllBytes(scratch["b.svg"]));
    }

    [Theory]
    [InlineData("eval x+y", "old.svg", "nothing to draw")]
    [InlineData("circuit --stages J", "old.svg", "nothing to draw")]
    [InlineData("analyze delta:4 --plot-result sucess", "old.svg", "success")]
    [InlineData("analyze delta:4", "new.png", ".svg")]
    [InlineData("analyze delta:4", "absent/new.svg", "folder does not exist")]
    public void ARefusalLeavesTheFolderAsItWas(string command, string file, string reason)
    {
        using var scratch = new Scratch();
        string old = scratch.Write("old.svg", "old");
        Printed printed = Tool.Run($"{command} --plot '{scratch[file]}'");
        Assert.Equal(2, printed.Status);
        Assert.Contains(reason, printed.Errors);
        Assert.Equal([old], Directory.GetFiles(scratch.Folder));
        Assert.Equal("old", File.ReadAllText(old));
    }

    [Fact]
    public void ACurveIsSortedKeepsItsGapsAndOutlastsAChangeOfMethod()
    {
        Run[] runs =
        [
            At(3, "simulate", Quantity.Estimate(5, 4, 7)),
            At(1, "exact", Quantity.Exactly(9)),
            At(2, "auto", null),
        ];
        Trace curve = Assert.Single(new Charts(new Report("test", runs)).Of(null).Traces);
        Assert.Equal([Mark.Of(1, 9), Mark.Of(2, double.NaN), new Mark(3, 5, 4, 7)], curve.Marks);

        static Run At(int x, string method, Quantity y) =>
            new(method) { Inputs = [Input.Of("x", x, true)], Results = y is null ? [] : [new("y", y)] };
    }

    [Fact]
    public void AClosedFormIsSampledFromZeroToOne()
    {
        var run = new Run("exact") { Results = [new("y", Quantity.Exactly(1 - Expr.Symbol("p").Pow(2)))] };
        Mark[] marks = new Charts(new Report("test", [run])).Of(null).Traces[0].Marks;
        Assert.Equal((0, 1), (marks[0].X, marks[^1].X));
        Assert.All(marks, mark => Assert.Equal(1 - (mark.X * mark.X), mark.Y, 1e-12));
    }
}
