namespace Multistage.Unbuffered;

/// <summary>
/// Which switches or cables fail, beyond those that the <see cref="Conditions"/> name. Equality is by value.
/// </summary>
public sealed record Failures
{
    private Failures() { }

    /// <summary>How many fail, if that is fixed.</summary>
    public int? Count { get; private init; }

    /// <summary>Otherwise, each one's chance of failing.</summary>
    public Expr? Rate { get; private init; }

    /// <summary>
    /// Whether cables fail in place of switches, those of hosts, sources and sinks too. Unless the network is folded, a
    /// cable is one channel.
    /// </summary>
    public bool Cables { get; init; }

    /// <summary>Exactly this many, 0 or more, with every set equally likely.</summary>
    public static Failures OfCount(int count) => new() { Count = Guard.AtLeast(count, 0, nameof(count)) };

    /// <summary>Each independently with this probability, which may be a symbol.</summary>
    public static Failures AtRate(Expr rate) => new() { Rate = Guard.Probability(rate, "failure-rate") };
}
