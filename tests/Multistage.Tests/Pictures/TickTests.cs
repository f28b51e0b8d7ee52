using System.Globalization;
using System.Xml.Linq;
using Multistage.Cli;
using Multistage.Sampling;

namespace Multistage.Tests.Pictures;

public class TickTests
{
    [Fact]
    public void TicksDifferHaveRoomAndTellWhereTheMarksAre()
    {
        var random = new RandomStream(1);
        for (int trial = 0; trial < 300; trial++)
        {
            (double[] xs, double[] ys) = (Range(), Range());
            string svg = ChartSvg.Draw(new Chart("x", "y", [new Trace("", [.. xs.Zip(ys, Mark.Of)])]));
            XElement[] all = [.. XDocument.Parse(svg).Descendants()];
            XElement[] dots = Array.FindAll(all, element => element.Name.LocalName == "ellipse");
            XElement[] ticks = Array.FindAll(all, element =>
                element.Name.LocalName == "text" && double.TryParse(element.Value, out _)
            );
            string context =
                $"x {xs[0]:R} {xs[1]:R}, y {ys[0]:R} {ys[1]:R}: {string.Join(' ', ticks.Select(tick => tick.Value))}";
            Assert.True(dots.Length == 2, context);
            Check([.. ticks.Where(tick => tick.Attribute("text-anchor").Value == "middle")], 0, xs, "cx");
            Check([.. ticks.Where(tick => tick.Attribute("text-anchor").Value == "end")], 1, ys, "cy");

            // The ends of the axis give a scale, on which each tick and each mark must stand within a few pixels of its
            // value.
            void Check(XElement[] labels, int direction, double[] values, string centre)
            {
                const double Pixels = 6,
                    Letter = 6.7;
                double[] read = [.. labels.Select(label => Parse(label.Value))];
                double[] places =
                [
                    .. labels.Select(label =>
                        Parse(label.Attribute("transform").Value.Split('(', ',', ')')[1 + direction])
                    ),
                ];
                Assert.True(read.Length >= 2 && read.Zip(read.Skip(1)).All(pair => pair.First < pair.Second), context);
                IEnumerable<(double Value, double Place)> points = read.Zip(places)
                    .Concat(values.Zip(dots, (value, dot) => (value, Parse(dot.Attribute(centre).Value))));
                Assert.True(points.All(point => Math.Abs(Place(point.Value) - point.Place) < Pixels), context);
                double room = Letter * labels.Max(label => label.Value.Length);
                Assert.True(direction == 1 || places[1] - places[0] > room, context);

                double Place(double value) =>
                    places[0] + ((value - read[0]) / (read[^1] - read[0]) * (places[^1] - places[0]));
            }
        }

        double[] Range()
        {
            int power = random.Below(2) == 0 ? random.Below(581) - 290 : random.Below(31) - 15;
            double start = (random.Below(2) == 0 ? 1 : -1) * (1 + (random.Below(9000) / 1e3)) * Math.Pow(10, power);
            return [start, start + (Math.Abs(start) * (1 + random.Below(9)) * Math.Pow(10, -random.Below(19)))];
        }
    }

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

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
