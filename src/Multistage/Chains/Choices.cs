namespace Multistage.Chains;

/// <summary>
/// The random choices of one step, listed instead of drawn. The step is run again and again, and its choices move like
/// an odometer: each run repeats the last one up to the choice that moves. So a step must do the same whenever it gets
/// the same answers.
/// </summary>
internal sealed class Choices<T>
    where T : IScalar<T>
{
    private readonly List<Wheel> wheels = [];
    private int made;

    /// <summary>The chance of this run's choices so far; or their rate, if one was a <see cref="Race"/>.</summary>
    public T Weight { get; private set; } = 1;

    /// <summary>One of this many, all equally likely.</summary>
    public int Among(int count)
    {
        Weight /= count;
        return Choose(count);
    }

    /// <summary>In continuous time, which comes first of this many events, each of rate 1.</summary>
    public int Race(int count) => Choose(count);

    /// <summary>The position of one of these chances or rates. One that is zero is never taken.</summary>
    public int By(T[] weights)
    {
        int[] possible = [.. Enumerable.Range(0, weights.Length).Where(position => !weights[position].IsZero)];
        int chosen = possible[Choose(possible.Length)];
        Weight *= weights[chosen];
        return chosen;
    }

    /// <summary>Moves to the next run, or after the last one back to the first, and then returns false.</summary>
    public bool NextRun()
    {
        made = 0;
        Weight = 1;
        while (wheels.Count > 0)
        {
            Wheel last = wheels[^1];
            last.Position++;
            if (last.Position < last.Count)
            {
                return true;
            }

            wheels.RemoveAt(wheels.Count - 1);
        }

        return false;
    }

    private int Choose(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        if (made == wheels.Count)
        {
            wheels.Add(new Wheel(count));
        }

        Wheel wheel = wheels[made];
        made++;
        return wheel.Position;
    }

    private sealed class Wheel(int count)
    {
        public int Count => count;

        public int Position { get; set; }
    }
}
