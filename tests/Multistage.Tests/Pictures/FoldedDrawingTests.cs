using System.Xml.Linq;
using CsCheck;
using Multistage.Cli;
using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Tests.Pictures;

public sealed class FoldedDrawingTests
{
    [Fact]
    public void EachLevelStandsAboveTheLastAndEachWayHasItsOwnShade() => Gen.Int.Holds(40, seed =>
        {
            Network network = SmallFolded.From(seed).Network;
            int channels = network.Channels.Length;
            var shading = new Shading("test", channels, [.. Enumerable.Range(0, channels).Select(i => (double?)i)]);
            Figure figure = new NetworkFigure(new Scenario(network, new Workload())).Draw(shading);
            foreach ((int channel, (int from, int to, _)) in network.Channels.Index())
            {
                Lettering start = Assert.Single(figure.Labels, label => label.Text == network.Names[from]);
                Lettering end = Assert.Single(figure.Labels, label => label.Text == network.Names[to]);
                Assert.Equal(SmallFolded.Level(end.Text) > SmallFolded.Level(start.Text), end.Y < start.Y);

                // A line has three strokes, and the key comes last.
                Stroke[] line =
                [
                    .. figure.Strokes.Where(stroke => stroke.Pen == Pens.Busy((double)channel / channels)),
                ];
                Assert.InRange(line[0].Y1 - start.Y, -8, 8);
                Assert.InRange(line[2].Y2 - end.Y, -8, 8);
            }
        });

    [Theory]
    [InlineData("", 0, false)]
    [InlineData("--fail s1_0~s2_0", 1, false)]
    [InlineData("--fail s2_0", 2, false)]
    [InlineData("--fail s1_0:s2_0", 1, true)]
    [InlineData("--fail s1_0~s2_0 --load 1/2 --reroute", 2, true)]
    public void FailedLinesAreDashedAndACableIsSplitOnlyIfItsWaysCanDiffer(string options, int lines, bool isSplit)
    {
        string svg = Tool.Run($"network fattree:4 {options} --format svg").Output;
        IEnumerable<XElement> dashed = XElement
            .Parse(svg)
            .Elements()
            .Where(element => element.Name.LocalName == "line" && element.Attribute("stroke-dasharray") is not null);
        Assert.Equal(lines, dashed.Count() / 3);
        Assert.Equal(isSplit, svg.Contains("left line goes up"));
    }

    // fattree:4 has 16 channels, of which 4 leave hosts and 4 enter them.
    [Theory]
    [InlineData("output")]
    [InlineData("input")]
    public void EachQueueOfASwitchIsABox(string side)
    {
        string svg = Tool.Run($"network fattree:4 --buffer 2 --queues {side} --cycles 500 --format svg").Output;
        Assert.Equal(12, svg.Split("width='6' height='18'").Length - 1);
    }

    [Fact]
    public void DotRanksUpwardAndShadesEachWay()
    {
        string plain = Tool.Run("network fattree:2 --format dot").Output;
        Assert.Contains("rankdir=BT", plain);
        Assert.Equal(2, plain.Split("-> \"s1_0\" [dir=none]").Length - 1);

        // Only h0 sends, and only to h1.
        string shaded = Tool.Run("network fattree:2 --source-load h1=0 --traffic h0=0 --format dot").Output;
        Assert.Contains("\"h0\" -> \"s1_0\" [color=\"#000000\"", shaded);
        Assert.Contains("\"h0\" -> \"s1_0\" [dir=back, color=\"#D5DBE0\"", shaded);
        Assert.Contains("\"h1\" -> \"s1_0\" [color=\"#D5DBE0\"", shaded);
        Assert.Contains("\"h1\" -> \"s1_0\" [dir=back, color=\"#000000\"", shaded);
    }

    [Fact]
    public void ReroutingLeavesTheWayToAFailedSpineIdle()
    {
        const string Command = "network fattree:4 --load 1 --fail s2_0:s1_1 --traffic h0=0,h1=0 --format dot";
        const string Idle = "\"s1_0\" -> \"s2_0\" [color=\"#D5DBE0\"";
        Assert.DoesNotContain(Idle, Tool.Run(Command).Output);
        Assert.Contains(Idle, Tool.Run($"{Command} --reroute").Output);
    }
}
