using Multistage.Networks;

namespace Multistage.Unbuffered;

/// <summary>Wirings from best to worst.</summary>
/// <param name="Ranking">By falling mean success. Candidates that were dropped early come last, with the estimates that
/// they had then.</param>
/// <param name="Best">The first of them.</param>
public sealed record WiringRanking(IReadOnlyList<RankedWiring> Ranking, Network Best) : Result
{
    /// <summary>By falling mean success.</summary>
    public IReadOnlyList<RankedWiring> Ranking
    {
        get;
        init => field = Values.List(value);
    } = Values.List(Ranking);

    /// <summary>By value, and <see cref="Best"/> by its wiring.</summary>
    public bool Equals(WiringRanking? other) =>
        other is not null && base.Equals(other) && Ranking.Equals(other.Ranking) && Best.IsSameAs(other.Best);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(base.GetHashCode(), Ranking);
}

/// <summary>One wiring under failures.</summary>
/// <param name="Name">The family and seed that make it, or "improved".</param>
/// <param name="MeanSuccess">As in <see cref="FaultAnalysis"/>.</param>
/// <param name="WorstSuccess">As in <see cref="FaultAnalysis"/>.</param>
/// <param name="Connected">As in <see cref="FaultAnalysis"/>.</param>
public sealed record RankedWiring(string Name, Quantity MeanSuccess, Quantity WorstSuccess, Quantity Connected);
