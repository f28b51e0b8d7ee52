namespace Multistage.Queueing;

/// <summary>How long a packet takes to be sent.</summary>
public enum ServiceTime
{
    /// <summary>A time without memory.</summary>
    Exponential,

    /// <summary>Always the mean.</summary>
    Fixed,
}

/// <summary>The equations that stand for finite queues that drop.</summary>
public enum QueueingVariant
{
    /// <summary>A link is a birth-death chain whose deaths are its packets. It is exact for two stages.</summary>
    Refined,

    /// <summary>A link is a Poisson stream of what its queue accepted.</summary>
    Conserving,

    /// <summary>A link is a Poisson stream of what a queue with one more place would accept: the paper's eq 5.</summary>
    Published,
}

/// <summary>How the switches of a network in continuous time hold and send packets.</summary>
public sealed record QueueingSwitches
{
    /// <summary>The places for each channel, the one in service included: at least 1, or null for no limit.</summary>
    public required int? Buffer { get; init; }

    /// <summary>Packets that a busy channel sends in unit time, above 0.</summary>
    public Expr ServiceRate { get; init; } = 1;

    /// <summary>Exponential, by default.</summary>
    public ServiceTime Service { get; init; }

    /// <summary>By default, packets are dropped. One that finds its first queue full is lost either way.</summary>
    public WhenFull WhenFull { get; init; }

    /// <summary>The model that the exact and float methods solve.</summary>
    public QueueingVariant Variant { get; init; }

    /// <summary>Whether a served packet can be kept from its next queue.</summary>
    internal bool Blocks => WhenFull == WhenFull.Block && Buffer is not null;

    /// <exception cref="InputException">A setting is out of range.</exception>
    internal void Check()
    {
        Guard.Whole(Buffer ?? 1, 1, Limits.QueuePlaces, "buffer");
        Guard.Positive(ServiceRate, "service-rate");
        Guard.Require((int)Service, Enum.IsDefined(Service), "service", "exponential or fixed");
        Guard.Require((int)WhenFull, Enum.IsDefined(WhenFull), "when-full", "drop or block");
        Guard.Require((int)Variant, Enum.IsDefined(Variant), "variant", "refined, conserving or published");
    }
}
