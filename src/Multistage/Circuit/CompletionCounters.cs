namespace Multistage.Circuit;

/// <summary>
/// Where each sum is among a simulation's counters: a row for each number of active inputs from the first, and in each
/// the completions and the time. The last row takes all higher numbers. Shards store this order.
/// </summary>
internal readonly record struct CompletionCounters(int FirstActive, int Rows)
{
    private const int InRow = 2;

    public int Count => InRow * Rows;

    public static int Completions(int row) => InRow * row;

    public static int Time(int row) => (InRow * row) + 1;

    public int RowOf(int active) => Math.Min(active - FirstActive, Rows - 1);

    public double Total(double[] counters, Func<int, int> counterOfRow)
    {
        double sum = 0;
        for (int row = 0; row < Rows; row++)
        {
            sum += counters[counterOfRow(row)];
        }

        return sum;
    }
}
