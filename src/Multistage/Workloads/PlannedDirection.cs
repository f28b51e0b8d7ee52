namespace Multistage.Workloads;

/// <summary>
/// Directions that behave alike. Their traffic is kept in streams, whose packets fare alike from here on: one stream
/// if all sources share their weights, else one for each sink.
/// </summary>
/// <param name="Stage">It rises along every path; 0 at a source.</param>
/// <param name="Channels">Those that work. Without any, its packets are lost.</param>
/// <param name="IntoSinks">How many of them end in a sink.</param>
/// <param name="Streams">How many it has.</param>
/// <param name="Feeds">The links that bring it packets. A source has none.</param>
internal sealed record PlannedDirection(int Stage, int Channels, int IntoSinks, int Streams, Feed[] Feeds)
{
    /// <summary>At a source, all that it sends.</summary>
    public Expr Load { get; init; } = 0;

    /// <summary>At a source, the part of its load that the shared weights send this way.</summary>
    public Expr Turn { get; init; } = 1;

    /// <summary>At a source, each stream's share of that part.</summary>
    public Fraction[] Mix { get; init; } = [];

    /// <summary>How many there are.</summary>
    public int Copies { get; set; }

    public bool IsSource => Feeds.Length == 0;

    public bool IsQueue => !IsSource && Channels > 0;
}

/// <summary>Channels into a switch that bring the same to one of its directions.</summary>
/// <param name="From">The direction that they belong to, by its place in the plan.</param>
/// <param name="Count">How many there are.</param>
/// <param name="Share">The part of each tapped stream that asks for the direction.</param>
/// <param name="Taps">The streams that ask for it.</param>
internal sealed record Feed(int From, int Count, Expr Share, Tap[] Taps);

/// <summary>A stream of a link, and the stream of the next direction that it joins.</summary>
internal readonly record struct Tap(int From, int To);
