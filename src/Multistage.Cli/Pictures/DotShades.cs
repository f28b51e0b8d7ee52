using Multistage.Networks;
using Multistage.Workloads;
using static System.FormattableString;

namespace Multistage.Cli;

/// <summary>The shades and failures of a drawing, as attributes for Graphviz.</summary>
internal static class DotShades
{
    /// <summary>Null if there is nothing to mark.</summary>
    public static DotMarks? Of(Scenario scenario, Shading? shading)
    {
        List<string> caption = [];
        if (shading is not null)
        {
            caption.Add(Invariant($"{shading.Title}: from 0, pale, to {shading.Top:0.#########}, black."));
        }

        if (shading is not null && shading.ByChannel.Where((_, channel) => scenario.Working[channel]).Contains(null))
        {
            caption.Add("Dashed in grey: no queue.");
        }

        if (scenario.Working.Contains(false))
        {
            caption.Add($"Dashed in orange: {NetworkFigure.FailureKey(scenario, shading)}.");
        }

        return caption is [] ? null : new DotMarks(OfChannel, OfNode, string.Join(' ', caption));

        string OfChannel(int channel) => Attributes(Pens.Of(scenario, channel, shading));

        string? OfNode(int node) => scenario.FailedNodes[node] ? $"shape=box, {Attributes(Pens.Failed)}" : null;
    }

    private static string Attributes(Pen pen) =>
        Invariant($"color=\"#{pen.Colour:X6}\", penwidth={pen.Thickness:0.##}")
        + (pen.IsDashed ? ", style=dashed" : "");
}
