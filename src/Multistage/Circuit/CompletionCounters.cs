using Multistage.Sharding;

namespace Multistage.Circuit;

/// <summary>
/// Where each sum is among a simulation's counters. First comes a row for each number of active inputs from the first,
/// and in each the completions and the time; the last row takes all higher numbers. Then come the sums that release 1
/// lacks. Shards store this order.
/// </summary>
internal readonly record struct CompletionCounters(int FirstActive, int Rows, int LinkClasses)
{
    private const int InRow = 2;

    /// <summary>
    /// Below 0 if the later sums were kept. In a record of release 1 no negative number follows the rows.
    /// </summary>
    public int Mark => InRow * Rows;

    public int Losses => Mark + 1;

    /// <summary>The time that tasks spent at the inputs.</summary>
    public int TaskTime => Mark + 2;

    /// <summary>The time that the links of the first class were held. The other classes follow.</summary>
    public int HeldTime => Mark + 3;

    public int Count => HeldTime + LinkClasses;

    public static int Completions(int row) => InRow * row;

    public static int Time(int row) => (InRow * row) + 1;

    public int RowOf(int active) => Math.Clamp(active - FirstActive, 0, Rows - 1);

    public double Total(double[] counters, Func<int, int> counterOfRow)
    {
        double sum = 0;
        for (int row = 0; row < Rows; row++)
        {
            sum += counters[counterOfRow(row)];
        }

        return sum;
    }

    /// <summary>The counters of a batch, from a shard of any release.</summary>
    public double[] Read(UnitReader record)
    {
        double[] rows = record.Floats(Mark);
        double[] later = record.NextIsNegative ? record.Floats(Count - Mark) : new double[Count - Mark];
        return [.. rows, .. later];
    }
}
