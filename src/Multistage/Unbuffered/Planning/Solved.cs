namespace Multistage.Unbuffered;

/// <summary>One axis of a solved part: which of its outputs it is, and how many values that has.</summary>
internal sealed record OutputAxis(int Output, int Length);

/// <summary>
/// The joint PMF of some counts, as a step of a <see cref="Computation"/>. An output that is always 0 has no axis.
/// </summary>
internal sealed record Solved(int Step, OutputAxis[] Axes)
{
    /// <summary>The channels whose messages the PMF is conditional on, and the outputs that count them.</summary>
    public (int[] Channels, int Count)[] Given { get; init; } = [];

    /// <summary>The probability of the given value of each output, from the step's <paramref name="table"/>.</summary>
    public T At<T>(T[] table, params int[] values)
        where T : IScalar<T>
    {
        int index = 0;
        int onAxes = 0;
        foreach ((int output, int length) in Axes)
        {
            int value = values[output];
            if (value >= length)
            {
                return 0;
            }

            index = (index * length) + value;
            onAxes += value;
        }

        bool othersAreZero = onAxes == values.Sum();
        return othersAreZero ? table[index] : 0;
    }
}
