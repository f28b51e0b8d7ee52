namespace Multistage.Circuit;

/// <summary>A value for each number of active inputs in a window.</summary>
internal readonly record struct Profile(long First, double[] Values)
{
    public double this[long active] => Values[active - First];

    /// <summary>Under a law whose window is within this one.</summary>
    public double Mean(Profile law)
    {
        double sum = 0;
        for (int i = 0; i < law.Values.Length; i++)
        {
            sum += law.Values[i] * this[law.First + i];
        }

        return sum;
    }

    public Profile Map(Converter<double, double> change) => new(First, Array.ConvertAll(Values, change));
}
