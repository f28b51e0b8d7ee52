namespace Multistage.Deflection;

/// <summary>
/// Marks the nodes at which a model's results may be off by over 25%. The limits are from comparisons with simulation.
/// </summary>
internal sealed class NodeDoubts(DeflectionNetwork network, DeflectionVariant variant, OperatingPoint point)
{
    private const string OfAll = "may be off by over 25%";
    private const string OfInjection = $"injection_queue {OfAll}";
    private const string OfHotNode = $"injection_queue and deflection {OfAll}";

    private const string OfTotals =
        "Warning: processors differ in their traffic, and a port, or a processor and a memory, are nearly full. The "
        + "response time can then be off by a factor of 2, and a single node's results by more. Use `Method.Simulate`.";

    // In a smaller loop, packets that enter together cause many of the deflections, and the equations have none such.
    private const int FewestNodes = 16;

    // A memory is hot if it is this many times as busy as the average.
    private const double Hot = 1.25;

    // A shorter injection queue is not marked, except at a hot node.
    private const double Negligible = 0.05;

    // With longer ones, links are hardly ever idle, and the backlog stays wherever it first fell.
    private const double JammedQueue = 3;

    // A processor is starved of ports if its requests take this many times as long as the average.
    private const double Starved = 1.5;

    private const double NearlyFull = 0.85;

    private readonly double meanMemory = point.Nodes.Average(node => node.Busy.Memory);

    private bool DiffersByProcessor => network.Matrix is { IsShared: false };

    // With one stage some nodes are linked to themselves, so their inputs are far from independent.
    private bool IsTight => network.Loop.Nodes < FewestNodes || network.Stages == 1;

    private bool IsNearlyFull =>
        point.Peaks.Port >= NearlyFull || Math.Min(point.Peaks.Processor, point.Peaks.Memory) >= NearlyFull;

    public string[] Warnings() => DiffersByProcessor && IsNearlyFull ? [OfTotals] : [];

    public string? NoteOn(NodePoint node)
    {
        bool isHot = node.Busy.Memory > Hot * meanMemory;
        bool isJammed = node.InjectionQueue > JammedQueue;
        bool isStarved = node.ResponseTime > Starved * point.ResponseTime;
        if (DiffersByProcessor || IsTight || (!network.IsUniform && (isJammed || isStarved)))
        {
            return OfAll;
        }

        if (variant == DeflectionVariant.NoDeflection)
        {
            return null;
        }

        if (isHot)
        {
            return OfHotNode;
        }

        bool isWellModelled = network.IsUniform && node.Busy.Port >= NearlyFull && !isJammed;
        return isWellModelled || node.InjectionQueue < Negligible ? null : OfInjection;
    }
}
