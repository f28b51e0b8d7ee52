using Multistage.Workloads;
using static System.FormattableString;
using static Multistage.Cli.NetworkLayout;

namespace Multistage.Cli;

/// <summary>A network's drawing, with a key below for its shades and its faults.</summary>
internal sealed class NetworkFigure
{
    // In pixels.
    private const double KeyRowHeight = 22;
    private const double SwatchWidth = 26;

    // A viewer without Helvetica or Arial may take a font that is this much wider.
    private const double WidestFont = 1.12;

    private const int KeySteps = 4;

    private readonly Scenario scenario;
    private readonly NetworkLayout layout;
    private readonly Figure figure = new(Width: 0, Height: 0, [], [], []);

    // The extent of what has been laid out so far.
    private double right;
    private double bottom;

    /// <summary>Places the nodes, and refuses a network that is too large before any load is worked out.</summary>
    public NetworkFigure(Scenario scenario, bool hasQueues = false)
    {
        this.scenario = scenario;
        int channels = scenario.Network.Channels.Length;
        Limits.Require(channels, Limits.DrawnChannels, "channels to draw (--format dot has no limit)");
        layout = scenario.Network.IsFolded ? new LevelLayout(scenario, hasQueues) : new StageLayout(scenario);
        (right, bottom) = (layout.Right, layout.Bottom);
        double length = Math.Max(right, bottom);
        Limits.Require(length, Limits.DrawnLength, "pixels along a drawing (--format dot has no limit)");
    }

    public static string FailureKey(Scenario scenario, Shading? shading) =>
        "failed, or cut off by a failed node"
        + (scenario.Network.IsRerouted && shading is not null ? "; messages are rerouted" : "");

    public Figure Draw(Shading? shading)
    {
        layout.Draw(figure, shading);
        if (shading is not null)
        {
            DrawShadeKey(shading);
        }

        if (scenario.Working.Contains(false))
        {
            DrawKeyRow([(Pens.Failed, FailureKey(scenario, shading))]);
        }

        Array.ForEach(layout.Explanations(shading), DrawKeyTitle);
        return figure with { Width = Math.Ceiling(right + Margin), Height = Math.Ceiling(bottom + Margin) };
    }

    private void DrawShadeKey(Shading shading)
    {
        DrawKeyTitle($"{shading.Title}:");
        IEnumerable<double> shares = Enumerable.Range(0, KeySteps + 1).Select(step => (double)step / KeySteps);
        var entries = shares.Select(share => (Pens.Busy(share), Invariant($"{share * shading.Top:0.#########}")));
        bool hasBareChannel = figure.Strokes.Any(stroke => stroke.Pen == Pens.WithoutQueue);
        DrawKeyRow(hasBareChannel ? entries.Append((Pens.WithoutQueue, "no queue")) : entries);
    }

    private void DrawKeyTitle(string title)
    {
        figure.Labels.Add(new Lettering(Margin, bottom + (KeyRowHeight / 2), title, Anchor.Start));
        EndKeyRow(Margin + (WidestFont * WidthOf(title)));
    }

    private void DrawKeyRow(IEnumerable<(Pen Pen, string Text)> entries)
    {
        double x = Margin;
        double y = bottom + (KeyRowHeight / 2);
        foreach ((Pen pen, string text) in entries)
        {
            figure.Strokes.Add(new Stroke(x, y, x + SwatchWidth, y, pen));
            figure.Labels.Add(new Lettering(x + SwatchWidth + Padding, y, text, Anchor.Start));
            x += SwatchWidth + Padding + WidthOf(text) + Margin;
        }

        EndKeyRow(x);
    }

    private void EndKeyRow(double end)
    {
        right = Math.Max(right, end);
        bottom += KeyRowHeight;
    }
}
