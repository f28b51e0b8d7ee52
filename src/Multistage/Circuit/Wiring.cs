using System.Runtime.CompilerServices;

namespace Multistage.Circuit;

/// <summary>A node as a task sees it.</summary>
/// <param name="FirstLink">The first of the links that leave it; negative at a sink.</param>
/// <param name="Table">Where <see cref="Wiring.Turns"/> has, or would have, its entry for sink 0.</param>
internal readonly record struct Junction(int FirstLink, int Table)
{
    public static Junction Sink => new(-1, 0);

    public bool IsSink => FirstLink < 0;
}

/// <summary>One channel.</summary>
/// <param name="End">The node that it leads to.</param>
/// <param name="Place">
/// For the first link of a direction, how many of the direction's links work. For a later one, minus its distance from
/// the first. A fork has <see cref="Fork"/>.
/// </param>
/// <param name="Class">Which of the <see cref="Layout.Classes"/> it counts for.</param>
internal readonly record struct Link(Junction End, int Place, int Class)
{
    /// <summary>No task claims it. It stands for several directions that lead to one sink.</summary>
    public static Link Fork => new(Junction.Sink, int.MaxValue, 0);

    /// <summary>It stands for a direction without channels.</summary>
    public static Link Missing => new(Junction.Sink, 0, 0);
}

/// <summary>A node with forks.</summary>
/// <param name="LinksByWay">For its forks, and the directions in them, the links that a task may take.</param>
internal sealed record Crossroads(Dictionary<int, int[]> LinksByWay);

/// <summary>
/// A network in flat arrays. The links of a direction are neighbours, those that work come first, and a direction is
/// known by its first link. There are no stages, so paths may differ in length.
/// </summary>
/// <param name="Inputs">The sources that take tasks.</param>
/// <param name="Links">By node, and then by direction. A node's forks come last.</param>
/// <param name="Turns">By kind of node and sink: how far that sink's direction is from the node's first link.</param>
internal sealed record Wiring(Junction[] Inputs, Link[] Links, int[] Turns)
{
    public Crossroads[] Crossroads { get; init; } = [];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Direction(int[] turns, Junction at, int sink) => at.FirstLink + turns[at.Table + sink];
}
