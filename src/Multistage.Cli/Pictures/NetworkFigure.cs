using Multistage.Networks;
using Multistage.Unbuffered;
using Multistage.Workloads;
using static System.FormattableString;

namespace Multistage.Cli;

/// <summary>
/// Lays a network out from left to right, a column for each stage, with a key below for its shades and its faults.
/// </summary>
internal sealed class NetworkFigure
{
    private const double Margin = 16,
        PortPitch = 8,
        Padding = 6,
        LeastBox = 16,
        LeastGap = 110,
        GapPerHeight = 0.2;
    private const double Thin = 1,
        Thickest = 2.6,
        KeyRow = 22,
        Swatch = 26;
    private const int Ink = 0x333333,
        SwitchFill = 0xF4F4F4,
        Failed = 0xD55E00,
        FailedFill = 0xFBE3D0,
        KeySteps = 4;

    // From idle to always busy. Lightness falls all the way, so the order survives colour blindness and grey print.
    private static readonly int[] Shades = [0xD5DBE0, 0x56B4E9, 0x0072B2, 0x00355E, 0x000000];

    private readonly Scenario scenario;
    private readonly Network network;
    private readonly int[][] outputs;
    private readonly Frame[] places;
    private readonly List<Stroke> strokes = [];
    private readonly List<Lettering> labels = [];
    private readonly List<Frame> frames = [];
    private double right,
        bottom;

    /// <summary>Places the nodes, and refuses a network that is too large before any load is worked out.</summary>
    public NetworkFigure(Scenario scenario)
    {
        (this.scenario, network) = (scenario, scenario.Network);
        Limits.Require(network.Channels.Length, Limits.DrawnChannels, "channels to draw (--format dot has no limit)");
        outputs = Array.ConvertAll(network.Directions, ways => ways.SelectMany(way => way.Channels).ToArray());
        places = new Frame[network.Names.Length];
        int[][] columns =
        [
            .. Enumerable
                .Range(0, places.Length)
                .GroupBy(node => node < network.FirstSink ? network.Depth[node] : network.Stages + 1)
                .Select(column => column.ToArray()),
        ];
        double height = columns.Max(column => column.Sum(node => Tall(node) + Padding)),
            left = Margin;
        foreach (int[] column in columns)
        {
            double width = column.Max(node => Wide(network.Names[node])) + (2 * Padding);
            double space = (height - column.Sum(Tall)) / column.Length,
                top = Margin + (space / 2);
            foreach (int node in column)
            {
                bool failed = scenario.FailedNodes[node];
                places[node] = new Frame(
                    left,
                    top,
                    width,
                    Tall(node),
                    failed ? FailedFill : SwitchFill,
                    failed ? Failed : Ink,
                    failed
                );
                top += Tall(node) + space;
            }

            right = left + width;
            left = right + Math.Max(LeastGap, GapPerHeight * height);
        }

        bottom = Margin + height;
        Limits.Require(
            Math.Max(right, bottom),
            Limits.DrawnLength,
            "pixels along a drawing (--format dot has no limit)"
        );
    }

    public Figure Draw(ChannelUse? use)
    {
        foreach ((int channel, (int from, int to, _)) in network.Channels.Index())
        {
            double start = Port(from, outputs[from], channel, other => other.To);
            double end = Port(to, network.Inputs[to], channel, other => other.From);
            Stroke pen =
                !scenario.Working[channel] ? FailedPen
                : use is null ? new(0, 0, 0, 0, Ink, Thin)
                : Pen(use.Busy[channel]);
            strokes.Add(
                pen with
                {
                    X1 = places[from].Left + places[from].Width,
                    Y1 = start,
                    X2 = places[to].Left,
                    Y2 = end,
                }
            );
        }

        foreach ((int node, Frame place) in places.Index())
        {
            (double x, Anchor anchor) =
                node < network.SourceCount ? (place.Left + place.Width - Padding, Anchor.End)
                : node < network.FirstSink ? (place.Left + (place.Width / 2), Anchor.Middle)
                : (place.Left + Padding, Anchor.Start);
            labels.Add(new Lettering(x, place.Top + (place.Height / 2), network.Names[node], anchor));
            frames.AddRange(anchor == Anchor.Middle || scenario.FailedNodes[node] ? [place] : []);
        }

        if (use is not null)
        {
            string how = use.Samples is { } cycles
                ? $"simulated over {Limits.Describe(cycles)} cycles"
                : "exact equations, in floats";
            AddKey($"Chance that a channel is busy ({how}):", []);
            AddKey(
                "",
                Enumerable
                    .Range(0, KeySteps + 1)
                    .Select(step => (double)step / KeySteps)
                    .Select(p => (Pen(p), Invariant($"{p}")))
            );
        }

        if (scenario.Working.Contains(false))
        {
            AddKey("", [(FailedPen, "failed, or cut off by a failed node")]);
        }

        return new Figure(Math.Ceiling(right + Margin), Math.Ceiling(bottom + Margin), strokes, frames, labels);
    }

    private static Stroke FailedPen => new(0, 0, 0, 0, Failed, Thin, IsDashed: true);

    private static double Wide(string text) => LatexText.Escape(text).Width * Figure.FontSize;

    private static Stroke Pen(double busy)
    {
        double place = Math.Clamp(busy, 0, 1) * (Shades.Length - 1);
        int below = Math.Min((int)place, Shades.Length - 2);
        int colour = ((int[])[0, 8, 16]).Sum(shift =>
            (int)
                Math.Round(
                    double.Lerp((byte)(Shades[below] >> shift), (byte)(Shades[below + 1] >> shift), place - below)
                ) << shift
        );
        return new Stroke(0, 0, 0, 0, colour, double.Lerp(Thin, Thickest, busy));
    }

    private double Tall(int node) =>
        Math.Max(LeastBox, PortPitch * Math.Max(network.Inputs[node].Length, outputs[node].Length));

    /// <summary>
    /// Where a channel meets a node. Ports are in the order of their far ends, so they do not cross there.
    /// </summary>
    private double Port(int node, int[] channels, int channel, Func<Channel, int> farEnd)
    {
        (double, int) Key(int c) => (places[farEnd(network.Channels[c])].Top, c);
        int rank = channels.Count(other => Key(other).CompareTo(Key(channel)) < 0);
        return places[node].Top + (places[node].Height * (rank + 0.5) / channels.Length);
    }

    private void AddKey(string title, IEnumerable<(Stroke Pen, string Text)> entries)
    {
        double x = Margin + Wide(title),
            y = bottom + (KeyRow / 2);
        labels.AddRange(title.Length > 0 ? [new Lettering(Margin, y, title, Anchor.Start)] : []);
        foreach ((Stroke pen, string text) in entries)
        {
            strokes.Add(pen with { X1 = x, Y1 = y, X2 = x + Swatch, Y2 = y });
            labels.Add(new Lettering(x + Swatch + Padding, y, text, Anchor.Start));
            x += Swatch + Padding + Wide(text) + Margin;
        }

        (right, bottom) = (Math.Max(right, x), bottom + KeyRow);
    }
}
