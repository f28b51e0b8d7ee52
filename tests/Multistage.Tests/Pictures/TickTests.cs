using System.Globalization;
using System.Xml.Linq;
using CsCheck;
using Multistage.Cli;

namespace Multistage.Tests.Pictures;

public class TickTests
{
    private const double PixelsOff = 6;
    private const double LetterWidth = 6.7;

    private static readonly Gen<int> Powers = Gen.OneOf(Gen.Int[-290, 290], Gen.Int[-15, 15]);

    private static readonly Gen<double> Starts = Gen.Select(
        Gen.OneOfConst(1, -1),
        Gen.Int[1000, 9999],
        Powers,
        (sign, digits, power) => sign * (digits / 1e3) * Math.Pow(10, power)
    );

    /// <summary>Two values, from many times their size apart to too close for doubles to tell.</summary>
    private static readonly Gen<double[]> Ranges = Gen.Select(
        Starts,
        Gen.Int[1, 9],
        Gen.Int[0, 18],
        (start, digit, place) => new[] { start, start + (Math.Abs(start) * digit * Math.Pow(10, -place)) }
    );

    [Fact]
    public void TicksDifferHaveRoomAndTellWhereTheMarksAre() =>
        Gen.Select(Ranges, Ranges).Holds(300, ranges => CheckChart(ranges.Item1, ranges.Item2));

    [Theory]
    [InlineData("--buffer 50,60,70,80", "delay (values agree to 11 digits)")]
    [InlineData("--buffer 10,100,1100 --plot-result loss", "loss (values below 1e-300 are not shown)")]
    public void AnAxisSaysWhatItCannotShow(string options, string title)
    {
        using var scratch = new Scratch();
        Assert.Equal("", Tool.Run($"queueing {options} --arrival-rate 0.5 --plot '{scratch["p.svg"]}'").Errors);
        Assert.Contains(title, PlotTests.Texts(File.ReadAllText(scratch["p.svg"])));
    }

    [Theory]
    [InlineData("eval 10^400")]
    [InlineData("eval exp(-1000)")]
    [InlineData("analyze crossbar:2 --load 1e-400,1e-200,1")]
    [InlineData("queueing --buffer 2 --arrival-rate 1,2,1e400")]
    public void ANumberBeyondDoublesIsNotDrawnAsAnother(string command)
    {
        using var scratch = new Scratch();
        Printed printed = Tool.Run($"{command} --plot '{scratch["p.svg"]}'");
        Assert.Equal(
            (3, "multistage: a plot's values must lie between 1e-300 and 1e+300 in size\n"),
            (printed.Status, printed.Errors)
        );
    }

    private static void CheckChart(double[] xs, double[] ys)
    {
        string svg = ChartSvg.Draw(new Chart("x", "y", [new Trace("", [.. xs.Zip(ys, Mark.Of)])]));
        ILookup<string, XElement> elements = XDocument.Parse(svg).Descendants().ToLookup(node => node.Name.LocalName);
        XElement[] dots = [.. elements["ellipse"]];
        Assert.Equal(2, dots.Length);

        ILookup<string, Tick> byAnchor = elements["text"]
            .Where(label => double.TryParse(label.Value, out _))
            .ToLookup(label => label.Attribute("text-anchor").Value, Tick.Of);
        Tick[] across = [.. byAnchor["middle"]];
        Tick[] up = [.. byAnchor["end"]];
        CheckAxis([.. across.Select(tick => (tick.Value, tick.X))], xs.Zip(Centres("cx")));
        CheckAxis([.. up.Select(tick => (tick.Value, tick.Y))], ys.Zip(Centres("cy")));
        double widest = LetterWidth * across.Max(tick => tick.Text.Length);
        Assert.True(across[1].X - across[0].X > widest, "The ticks overlap.");

        IEnumerable<double> Centres(string attribute) => dots.Select(dot => Parse(dot.Attribute(attribute).Value));
    }

    /// <summary>
    /// The ends of the axis give a scale, on which each tick and each mark must stand within a few pixels of its value.
    /// </summary>
    private static void CheckAxis((double Value, double Place)[] ticks, IEnumerable<(double Value, double Place)> marks)
    {
        Assert.True(ticks.Length >= 2, "There are too few ticks.");
        Assert.All(ticks.Zip(ticks.Skip(1)), pair => Assert.True(pair.First.Value < pair.Second.Value));
        foreach ((double value, double place) in ticks.Concat(marks))
        {
            double fraction = (value - ticks[0].Value) / (ticks[^1].Value - ticks[0].Value);
            Assert.Equal(double.Lerp(ticks[0].Place, ticks[^1].Place, fraction), place, PixelsOff);
        }
    }

    private sealed record Tick(string Text, double X, double Y)
    {
        public double Value => Parse(Text);

        public static Tick Of(XElement label)
        {
            // As in translate(12.5,40).
            string[] coordinates = label.Attribute("transform").Value["translate(".Length..].Split(',', ')');
            return new Tick(label.Value, X: Parse(coordinates[0]), Y: Parse(coordinates[1]));
        }
    }

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
