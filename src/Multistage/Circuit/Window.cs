namespace Multistage.Circuit;

/// <summary>The numbers of active inputs from one to another, both included.</summary>
internal readonly record struct Window(long First, long Last)
{
    public long Length => Last - First + 1;

    public Window Union(Window other) => new(Math.Min(First, other.First), Math.Max(Last, other.Last));

    /// <summary>The part that is in another, which it meets.</summary>
    public Window Within(Window other) => new(Math.Max(First, other.First), Math.Min(Last, other.Last));

    /// <summary>
    /// How far a count with this variance strays from its mean with a chance under e^-42, 6e-19, by Bernstein's
    /// inequality.
    /// </summary>
    public static long Reach(double variance)
    {
        const double Exponent = 42;
        double distance = (Exponent / 3) + Math.Sqrt((Exponent * Exponent / 9) + (2 * Exponent * variance));

        // Room for rounding the distance and the mean.
        return (long)distance + 2;
    }

    public Profile Tabulate(Func<long, double> value)
    {
        double[] values = new double[Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = value(First + i);
        }

        return new Profile(First, values);
    }
}
