namespace Multistage.Circuit;

/// <summary>A value for each number of active inputs in a window.</summary>
internal readonly record struct Profile(long First, double[] Values)
{
    public double this[long active] => Values[active - First];

    public Profile Map(Converter<double, double> change) => new(First, Array.ConvertAll(Values, change));
}
