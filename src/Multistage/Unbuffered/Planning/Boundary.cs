namespace Multistage.Unbuffered;

/// <summary>
/// Sizes and prices of tables from their axes alone. <paramref name="caps"/> gives each count's largest distinct value.
/// </summary>
internal sealed class Boundary(int[] caps)
{
    // Measured against one multiply-add: finding a pair of entries, and allocating and writing a result.
    private const double PairCost = 4;
    private const double EntryCost = 6;

    public int Counts => caps.Length;

    /// <summary>A copy in the order of the counts, by insertion: a table that can be held has few axes.</summary>
    public static Axis[] Sorted(Axis[] axes)
    {
        var sorted = new Axis[axes.Length];
        for (int i = 0; i < axes.Length; i++)
        {
            int place = i;
            for (; place > 0 && sorted[place - 1].Count > axes[i].Count; place--)
            {
                sorted[place] = sorted[place - 1];
            }

            sorted[place] = axes[i];
        }

        return sorted;
    }

    public int Cap(int count) => caps[count];

    /// <summary>How many values the axis has.</summary>
    public int Length(Axis axis) => Math.Min(caps[axis.Count], Math.Abs(axis.Balance)) + 1;

    /// <summary>
    /// How many values are tried for one side of a shared count: all that a supplier can add, and for the reader, all
    /// that can still come after the join.
    /// </summary>
    public int Choices(Axis side, Axis joined) => Length(side.IsRead ? joined : side);

    public double Size(ReadOnlySpan<Axis> axes)
    {
        double size = 1;
        foreach (Axis axis in axes)
        {
            size *= Length(axis);
        }

        return size;
    }

    /// <summary>
    /// Writes the axes of the join, sorted like those of <paramref name="a"/> and <paramref name="b"/>, and returns its
    /// operations.
    /// </summary>
    public double Join(ReadOnlySpan<Axis> a, ReadOnlySpan<Axis> b, Span<Axis> joined, out int length)
    {
        // Products over the axes: the values of those that one table has; and of the shared ones, the values in the
        // result and the pairs of values that multiply.
        double own = 1;
        double shared = 1;
        double pairs = 1;
        int i = 0;
        int j = 0;
        int written = 0;
        while (i < a.Length || j < b.Length)
        {
            Axis axis;
            if (j == b.Length || (i < a.Length && a[i].Count < b[j].Count))
            {
                axis = a[i];
                own *= Length(axis);
                i++;
            }
            else if (i == a.Length || b[j].Count < a[i].Count)
            {
                axis = b[j];
                own *= Length(axis);
                j++;
            }
            else
            {
                axis = a[i].JoinedWith(b[j]);
                pairs *= Choices(a[i], axis) * (double)Choices(b[j], axis);
                shared *= Length(axis);
                i++;
                j++;
            }

            if (axis.IsOpen)
            {
                joined[written] = axis;
                written++;
            }
        }

        length = written;
        return (pairs * (own + PairCost)) + (shared * own * EntryCost);
    }
}
