namespace Multistage.Circuit;

/// <summary>Links that are reported as one, by their mean.</summary>
/// <param name="Name">What a report calls them.</param>
/// <param name="Stage">That of their directions; 0 for sources.</param>
/// <param name="Count">How many they are.</param>
internal sealed record LinkClass(string Name, int Stage, long Count);

/// <summary>Where the tasks of an input go.</summary>
/// <param name="Sinks">By their numbers in the <see cref="Wiring"/>.</param>
/// <param name="Chances">One for each sink; null if they are equal.</param>
internal sealed record SinkChoice(int[] Sinks, Fraction[]? Chances);

/// <summary>
/// A network and its destinations, as the chain and the simulator need them. The sizes are known before anything
/// large is built.
/// </summary>
internal abstract class Layout
{
    /// <summary>The sources that take tasks.</summary>
    public abstract int Inputs { get; }

    public abstract long Links { get; }

    /// <summary>In links, the input's own included.</summary>
    public abstract int LongestPath { get; }

    /// <summary>The most links of a direction.</summary>
    public virtual int Dilation => 1;

    /// <summary>At least the length of <see cref="Wiring.Turns"/>.</summary>
    public abstract long Turns { get; }

    public abstract IReadOnlyList<LinkClass> Classes { get; }

    /// <summary>Whether some direction that leads to a sink has no working link.</summary>
    public virtual bool HasDeadEnds => false;

    /// <summary>For every result on it.</summary>
    public virtual string[] Notes => [];

    public abstract Wiring Build();

    /// <summary>By input. Inputs with the same destinations share one.</summary>
    public abstract SinkChoice[] Destinations();
}
