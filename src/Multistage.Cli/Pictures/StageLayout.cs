using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Cli;

/// <summary>A network from left to right, with a column for each stage.</summary>
internal sealed class StageLayout : NetworkLayout
{
    // In pixels.
    private const double PortPitch = 8;
    private const double LeastColumnGap = 110;

    // A tall drawing gets wider gaps, so that its channels are not too steep to follow.
    private const double GapPerHeight = 0.2;

    private readonly Network network;
    private readonly int[][] outputs;
    private readonly Frame[] places;

    public StageLayout(Scenario scenario)
        : base(scenario)
    {
        network = scenario.Network;
        outputs = Array.ConvertAll(network.Directions, ways => ways.SelectMany(way => way.Channels).ToArray());
        places = new Frame[network.Names.Length];
        PlaceNodes();
    }

    public override void Draw(Figure figure, Shading? shading)
    {
        ILookup<int, QueueBox> queues = (shading?.Queues ?? []).ToLookup(box => box.Channel);
        for (int channel = 0; channel < network.Channels.Length; channel++)
        {
            DrawChannel(figure, channel, shading, queues[channel]);
        }

        for (int node = 0; node < places.Length; node++)
        {
            DrawNode(figure, node);
        }
    }

    private double HeightOf(int node) =>
        Math.Max(LeastNodeHeight, PortPitch * Math.Max(network.Inputs[node].Length, outputs[node].Length));

    /// <summary>All sinks are in the last column, however short the way to them.</summary>
    private int ColumnOf(int node) => node < network.FirstSink ? network.Depth[node] : network.Stages + 1;

    /// <summary>Each column spreads its nodes evenly over the height of the tallest.</summary>
    private void PlaceNodes()
    {
        int[][] columns = [.. Enumerable.Range(0, places.Length).GroupBy(ColumnOf).Select(nodes => nodes.ToArray())];
        double height = columns.Max(column => column.Sum(node => HeightOf(node) + Padding));
        double left = Margin;
        foreach (int[] column in columns)
        {
            double width = column.Max(node => WidthOf(network.Names[node])) + (2 * Padding);
            double space = (height - column.Sum(HeightOf)) / column.Length;
            double top = Margin + (space / 2);
            foreach (int node in column)
            {
                places[node] = FrameOf(node, left, top, width, HeightOf(node));
                top += HeightOf(node) + space;
            }

            Right = left + width;
            left = Right + Math.Max(LeastColumnGap, GapPerHeight * height);
        }

        Bottom = Margin + height;
    }

    private void DrawChannel(Figure figure, int channel, Shading? shading, IEnumerable<QueueBox> queues)
    {
        (int from, int to, _) = network.Channels[channel];
        double start = PortY(from, outputs[from], channel, other => other.To);
        double end = PortY(to, network.Inputs[to], channel, other => other.From);
        double leftEnd = places[from].Right;
        double rightEnd = places[to].Left;
        foreach (QueueBox queue in queues)
        {
            (double x, double y) = queue.IsAtStart ? (leftEnd, start) : (rightEnd - QueueLength, end);
            figure.Frames.Add(BoxOf(queue, shading!, x, y - (QueueWidth / 2), QueueLength, QueueWidth));
            leftEnd += queue.IsAtStart ? QueueLength : 0;
            rightEnd -= queue.IsAtStart ? 0 : QueueLength;
        }

        figure.Strokes.Add(new Stroke(leftEnd, start, rightEnd, end, Pens.Of(Scenario, channel, shading)));
    }

    /// <summary>
    /// The height at which a channel meets a node. Ports are in the order of their far ends, so they do not cross
    /// there.
    /// </summary>
    private double PortY(int node, int[] channels, int channel, Func<Channel, int> farEnd)
    {
        int rank = channels.Count(other => Order(other).CompareTo(Order(channel)) < 0);
        return places[node].Top + (places[node].Height * (rank + 0.5) / channels.Length);

        (double FarTop, int Index) Order(int index) => (places[farEnd(network.Channels[index])].Top, index);
    }

    /// <summary>
    /// A switch is a box around its name. A source or a sink has only its name, unless it has failed.
    /// </summary>
    private void DrawNode(Figure figure, int node)
    {
        Frame place = places[node];
        bool isSource = node < network.SourceCount;
        bool isSwitch = !isSource && node < network.FirstSink;
        (double x, Anchor anchor) = node switch
        {
            _ when isSource => (place.Right - Padding, Anchor.End),
            _ when isSwitch => (place.Left + (place.Width / 2), Anchor.Middle),
            _ => (place.Left + Padding, Anchor.Start),
        };
        figure.Labels.Add(new Lettering(x, place.Top + (place.Height / 2), network.Names[node], anchor));
        if (isSwitch || Scenario.FailedNodes[node])
        {
            figure.Frames.Add(place);
        }
    }
}
