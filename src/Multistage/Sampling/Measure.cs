namespace Multistage.Sampling;

/// <summary>
/// Something that a simulation with memory estimates: the total of one sum of its counters over that of another.
/// </summary>
/// <param name="Name">What a note calls it.</param>
/// <param name="Top">Reads the numerator from a batch's counters.</param>
/// <param name="Bottom">Reads the denominator.</param>
/// <param name="Burst">
/// Rare events come in bursts, such as the losses while one queue stays nearly full. This is what a typical burst adds
/// to the numerator, or takes from it. Every interval allows for a burst that the run has not seen.
/// </param>
internal sealed record Measure(string Name, Func<double[], double> Top, Func<double[], double> Bottom, double Burst)
{
    /// <summary>The least that it can be.</summary>
    public double Least { get; init; }

    /// <summary>The most that it can be. If that is also the least, the value is certain.</summary>
    public double Most { get; init; } = double.PositiveInfinity;

    /// <summary>One that lies between 0 and 1, such as a loss or a probability.</summary>
    public static Measure Proportion(
        string name,
        Func<double[], double> top,
        Func<double[], double> bottom,
        double burst
    ) => new(name, top, bottom, burst) { Most = 1 };

    /// <summary>Where the system leaves it no choice, as for the loss of an unlimited queue.</summary>
    public Measure AtItsLeastIf(bool certain) => certain ? this with { Most = Least } : this;
}
