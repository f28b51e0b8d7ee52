namespace Multistage.Unbuffered;

/// <summary>
/// A count that crosses a table's boundary. A positive balance is the most that the table's gates add to it. A negative
/// one means that the table holds the gate that reads the count, and that others may still add that much. Joining two
/// tables adds their balances.
/// </summary>
internal readonly record struct Axis(int Count, int Balance);

/// <summary>
/// Sizes and prices of tables from their axes alone. <paramref name="caps"/> gives each count's largest distinct value.
/// </summary>
internal sealed class Boundary(int[] caps)
{
    // Measured against one multiply-add: finding a pair of entries, and allocating and writing a result.
    private const double PairCost = 4,
        EntryCost = 6;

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

    public int Length(Axis axis) => Math.Min(caps[axis.Count], Math.Abs(axis.Balance)) + 1;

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
        double pairs = 1,
            free = 1,
            shared = 1;
        int i = 0,
            j = 0,
            n = 0;
        while (i < a.Length || j < b.Length)
        {
            if (j == b.Length || (i < a.Length && a[i].Count < b[j].Count))
            {
                free *= Length(joined[n++] = a[i++]);
            }
            else if (i == a.Length || b[j].Count < a[i].Count)
            {
                free *= Length(joined[n++] = b[j++]);
            }
            else
            {
                Axis x = a[i++],
                    y = b[j++],
                    sum = new(x.Count, x.Balance + y.Balance);
                pairs *= Length(x.Balance < 0 ? sum : x) * (double)Length(y.Balance < 0 ? sum : y);
                shared *= Length(sum);
                if (sum.Balance != 0)
                {
                    joined[n++] = sum;
                }
            }
        }

        length = n;
        return (pairs * (free + PairCost)) + (shared * free * EntryCost);
    }
}
