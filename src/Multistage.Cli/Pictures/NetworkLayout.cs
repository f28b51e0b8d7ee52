using Multistage.Workloads;

namespace Multistage.Cli;

/// <summary>Where a network's nodes stand in a drawing, and how its channels run between them.</summary>
internal abstract class NetworkLayout(Scenario scenario)
{
    // In pixels.
    public const double Margin = 16;
    public const double Padding = 6;
    protected const double LeastNodeHeight = 16;
    protected const double QueueLength = 18;
    protected const double QueueWidth = 6;

    public double Right { get; protected set; }

    public double Bottom { get; protected set; }

    protected Scenario Scenario => scenario;

    public static double WidthOf(string text) => LatexText.Escape(text).Width * Figure.FontSize;

    /// <summary>Adds the channels, their queues and the nodes.</summary>
    public abstract void Draw(Figure figure, Shading? shading);

    /// <summary>What the key must say for the drawing to be read.</summary>
    public virtual string[] Explanations(Shading? shading) => [];

    protected static Frame BoxOf(
        QueueBox queue,
        Shading shading,
        double left,
        double top,
        double width,
        double height
    ) => new(left, top, width, height, Pens.Busy(queue.Value / shading.Top).Colour, Pens.Ink, IsDashed: false);

    protected Frame FrameOf(int node, double left, double top, double width, double height) =>
        scenario.FailedNodes[node]
            ? new Frame(left, top, width, height, Pens.FailedFill, Pens.FailedInk, IsDashed: true)
            : new Frame(left, top, width, height, Pens.SwitchFill, Pens.Ink, IsDashed: false);
}
