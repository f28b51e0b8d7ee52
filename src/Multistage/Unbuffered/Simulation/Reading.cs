namespace Multistage.Unbuffered;

/// <summary>
/// A distribution that is asked for. Its chances given each state of its probe are in <paramref name="Chances"/>, state
/// by state; without them, the state is the value.
/// </summary>
internal sealed record Reading(Probe Probe, int Values, double[]? Chances)
{
    /// <summary>The expected value in this state.</summary>
    public double MeanGiven(int state)
    {
        if (Chances is null)
        {
            return state;
        }

        double mean = 0;
        for (int value = 0; value < Values; value++)
        {
            mean += value * Chances[(state * Values) + value];
        }

        return mean;
    }

    /// <summary>The mean and sample variance, over the cycles of a tally, of the expected value.</summary>
    public (double Mean, double Variance) MomentsOfValue(Tally tally) => Moments(tally, 0, Probe.States, MeanGiven);

    /// <summary>The same of the chance of one value.</summary>
    public (double Mean, double Variance) MomentsOfChance(Tally tally, int value) =>
        Chances is null
            ? Moments(tally, value, value + 1, _ => 1)
            : Moments(tally, 0, Probe.States, state => Chances[(state * Values) + value]);

    /// <summary>
    /// Of a score that is 0 outside the states from <paramref name="first"/> up to <paramref name="end"/>.
    /// </summary>
    private (double Mean, double Variance) Moments(Tally tally, int first, int end, Func<int, double> scoreOf)
    {
        double sum = 0;
        double squares = 0;
        for (int state = first; state < end; state++)
        {
            double count = (double)tally.Bins[Probe.FirstBin + state];
            if (count > 0)
            {
                double score = scoreOf(state);
                sum += count * score;
                squares += count * score * score;
            }
        }

        double cycles = Math.Max(1, tally.Cycles);
        double variance = Math.Max(0, squares - (sum * sum / cycles)) / Math.Max(1, cycles - 1);
        return (sum / cycles, variance);
    }
}
