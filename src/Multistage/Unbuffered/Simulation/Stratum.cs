namespace Multistage.Unbuffered;

/// <summary>
/// Cycles with one number of senders, and the chance of that number. Plain sampling has one stratum, of all cycles.
/// </summary>
internal sealed class Stratum(int? senders, double weight, Tally tally)
{
    public int? Senders => senders;

    public double Weight => weight;

    public Tally Tally { get; set; } = tally;
}
