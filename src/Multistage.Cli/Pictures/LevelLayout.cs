using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Cli;

/// <summary>
/// A folded network, with its hosts at the bottom and a row for each level. A cable leaves its nodes upright, which
/// makes room for arrowheads and queues. It is two lines where its two ways can differ.
/// </summary>
internal sealed class LevelLayout : NetworkLayout
{
    // In pixels.
    private const double CablePitch = 24;
    private const double HalfGap = 4;
    private const double Upright = 12;
    private const double ArrowLength = 5;
    private const double ArrowHalfWidth = 2.5;
    private const double LeastRise = 24;

    // Between two rows, so that the flattest cable can still be followed.
    private const double RisePerRun = 0.35;

    private readonly Network network;
    private readonly double upright;
    private readonly Frame[] places;

    // By rising channel, where its cable meets the lower and the upper node.
    private readonly Dictionary<int, double> feet = [];
    private readonly Dictionary<int, double> heads = [];

    public LevelLayout(Scenario scenario, bool hasQueues)
        : base(scenario)
    {
        network = scenario.Network;
        upright = hasQueues ? Upright + QueueLength : Upright;
        places = new Frame[network.FirstSink];
        int[] cables = [.. Enumerable.Range(0, network.Channels.Length).Where(network.Rises)];
        ILookup<int, int> above = cables.ToLookup(Lower);
        ILookup<int, int> below = cables.ToLookup(Upper);

        // A host stands with the others of its switch, whatever their names.
        int[][] rows =
        [
            [.. Enumerable.Range(0, network.SourceCount).OrderBy(host => above[host].Min(Upper))],
            .. Enumerable
                .Range(network.SourceCount, network.Switches.Count)
                .GroupBy(node => network.Depth[node])
                .Select(level => level.ToArray()),
        ];
        Spread(rows, node => Math.Max(above[node].Count(), below[node].Count()));
        for (int node = 0; node < places.Length; node++)
        {
            PlacePorts(places[node], above[node], Upper, feet);
            PlacePorts(places[node], below[node], Lower, heads);
        }

        Stack(rows, below);
    }

    public override void Draw(Figure figure, Shading? shading)
    {
        ILookup<int, QueueBox> queues = (shading?.Queues ?? []).ToLookup(box => box.Channel);
        foreach (int cable in feet.Keys.Order())
        {
            if (!IsTwoLines(cable, shading))
            {
                DrawLine(figure, Course(cable, offset: 0), Pens.Of(Scenario, cable, shading));
                continue;
            }

            int back = network.Twins[cable];
            DrawWay(figure, cable, Course(cable, -HalfGap), shading, queues[cable]);
            DrawWay(figure, back, [.. Course(cable, HalfGap).Reverse()], shading, queues[back]);
        }

        foreach ((int node, Frame place) in places.Index())
        {
            (double x, double y) = (place.Left + (place.Width / 2), place.Top + (place.Height / 2));
            figure.Labels.Add(new Lettering(x, y, network.Names[node], Anchor.Middle));
            if (node >= network.SourceCount || Scenario.FailedNodes[node])
            {
                figure.Frames.Add(place);
            }
        }
    }

    public override string[] Explanations(Shading? shading) =>
        feet.Keys.Any(cable => IsTwoLines(cable, shading)) ? ["A cable's left line goes up, its right line down."] : [];

    private static void DrawLine(Figure figure, Spot[] course, Pen pen) =>
        figure.Strokes.AddRange(course.Zip(course[1..], (from, to) => new Stroke(from.X, from.Y, to.X, to.Y, pen)));

    private int Lower(int cable) => network.Channels[cable].From;

    private int Upper(int cable) => network.Channels[cable].To;

    private bool IsTwoLines(int cable, Shading? shading) =>
        shading is not null || Scenario.Working[cable] != Scenario.Working[network.Twins[cable]];

    /// <summary>Each row spreads its nodes evenly over the width of the widest.</summary>
    private void Spread(int[][] rows, Func<int, int> portsOf)
    {
        double width = rows.Max(row => row.Sum(node => NodeWidth(node) + Padding));
        foreach (int[] row in rows)
        {
            double space = (width - row.Sum(NodeWidth)) / row.Length;
            double left = Margin + (space / 2);
            foreach (int node in row)
            {
                places[node] = FrameOf(node, left, top: 0, NodeWidth(node), LeastNodeHeight);
                left += NodeWidth(node) + space;
            }
        }

        Right = Margin + width;

        double NodeWidth(int node) => Math.Max(WidthOf(network.Names[node]) + Padding, CablePitch * portsOf(node));
    }

    /// <summary>Ports are in the order of their far ends, so that cables do not cross there.</summary>
    private void PlacePorts(Frame place, IEnumerable<int> cables, Func<int, int> farEnd, Dictionary<int, double> ports)
    {
        int[] ordered = [.. cables.OrderBy(cable => places[farEnd(cable)].Left)];
        foreach ((int rank, int cable) in ordered.Index())
        {
            ports[cable] = place.Left + (place.Width * (rank + 0.5) / ordered.Length);
        }
    }

    private void Stack(int[][] rows, ILookup<int, int> below)
    {
        double top = Margin;
        foreach (int[] row in rows.Reverse())
        {
            Array.ForEach(row, node => places[node] = places[node] with { Top = top });
            Bottom = top + LeastNodeHeight + Padding;
            IEnumerable<double> runs = row.SelectMany(node => below[node]).Select(cable => heads[cable] - feet[cable]);
            double rise = Math.Max(LeastRise, RisePerRun * runs.DefaultIfEmpty().Max(Math.Abs));
            top += LeastNodeHeight + rise + (2 * upright);
        }
    }

    /// <summary>
    /// From the lower node to the upper, this far to the right of the cable's middle. A bend through the angle a moves
    /// by offset tan(a/2), which keeps the two ways equally far apart on any slope.
    /// </summary>
    private Spot[] Course(int cable, double offset)
    {
        var foot = new Spot(feet[cable] + offset, places[Lower(cable)].Top);
        var head = new Spot(heads[cable] + offset, places[Upper(cable)].Bottom);
        double angle = Math.Atan2(head.X - foot.X, foot.Y - head.Y - (2 * upright));
        double shift = offset * Math.Tan(angle / 2);
        return [foot, foot with { Y = foot.Y - upright + shift }, head with { Y = head.Y + upright + shift }, head];
    }

    /// <summary>Queues lie over the ends of the line, and the arrowhead stands before the last of them.</summary>
    private void DrawWay(Figure figure, int channel, Spot[] course, Shading? shading, IEnumerable<QueueBox> queues)
    {
        Pen pen = Pens.Of(Scenario, channel, shading);
        DrawLine(figure, course, pen);
        int onward = network.Rises(channel) ? -1 : 1;
        Spot tip = course[^1];
        foreach (QueueBox queue in queues)
        {
            Spot end = queue.IsAtStart ? course[0] : course[^1];
            double inner = end.Y + (onward * (queue.IsAtStart ? QueueLength : -QueueLength));
            double top = Math.Min(end.Y, inner);
            figure.Frames.Add(BoxOf(queue, shading!, end.X - (QueueWidth / 2), top, QueueWidth, QueueLength));
            tip = queue.IsAtStart ? tip : tip with { Y = inner };
        }

        double barbs = tip.Y - (onward * ArrowLength);
        Spot[] arrowhead = [new(tip.X - ArrowHalfWidth, barbs), tip, new(tip.X + ArrowHalfWidth, barbs)];
        DrawLine(figure, arrowhead, pen with { IsDashed = false });
    }

    private readonly record struct Spot(double X, double Y);
}
