namespace Multistage.Unbuffered;

/// <summary>Offsets into the left and the right table of two entries that multiply.</summary>
internal readonly record struct Pair(int Left, int Right)
{
    public static Pair operator +(Pair a, Pair b) => new(a.Left + b.Left, a.Right + b.Right);
}

/// <summary>For each value of a shared count in a join, the pairs of entries whose products add up to it.</summary>
internal sealed class PairTable(Pair[][] byValue)
{
    // Neighbouring counts are tabulated together up to this many pairs, which stay in the cache.
    private const int CombinedPairs = 2048;

    public Pair[][] ByValue => byValue;

    private long Pairs => byValue.Sum(pairs => (long)pairs.Length);

    /// <summary>
    /// Two suppliers convolve: k = min(cap, i + j). A supplier of i turns the reader's entry for i + k into the entry
    /// for k.
    /// </summary>
    public static PairTable Of(Boundary boundary, Axis left, int leftStride, Axis right, int rightStride)
    {
        Axis sum = left.JoinedWith(right);
        int cap = boundary.Cap(left.Count);
        List<Pair>[] lists = [.. Enumerable.Range(0, boundary.Length(sum)).Select(_ => new List<Pair>())];
        for (int x = 0; x < boundary.Choices(left, sum); x++)
        {
            for (int y = 0; y < boundary.Choices(right, sum); y++)
            {
                int both = Math.Min(cap, x + y);
                if (left.IsRead)
                {
                    Add(inLeft: both, inRight: y, inResult: x);
                }
                else if (right.IsRead)
                {
                    Add(inLeft: x, inRight: both, inResult: y);
                }
                else
                {
                    Add(inLeft: x, inRight: y, inResult: both);
                }
            }
        }

        return new PairTable(Array.ConvertAll(lists, list => list.ToArray()));

        void Add(int inLeft, int inRight, int inResult) =>
            lists[inResult].Add(new Pair(inLeft * leftStride, inRight * rightStride));
    }

    /// <summary>At least one table, in the same order, the last being as long as is worth while.</summary>
    public static PairTable[] Combine(IEnumerable<PairTable> tables)
    {
        // With no shared count there is one value, and its one pair is the two tables' origins.
        Pair[] origins = [new Pair(0, 0)];
        List<PairTable> combined = [new PairTable([origins])];
        foreach (PairTable table in tables.Reverse())
        {
            PairTable inner = combined[0];
            if (inner.Pairs * table.Pairs <= Math.Max(CombinedPairs, table.Pairs))
            {
                combined[0] = Product(table, inner);
            }
            else
            {
                combined.Insert(0, table);
            }
        }

        return [.. combined];
    }

    /// <summary>The table for two counts together. The inner one's value runs faster.</summary>
    private static PairTable Product(PairTable outer, PairTable inner) =>
        new([.. outer.ByValue.SelectMany(slow => inner.ByValue.Select(fast => Sums(slow, fast)))]);

    private static Pair[] Sums(Pair[] outer, Pair[] inner)
    {
        var sums = new Pair[outer.Length * inner.Length];
        for (int i = 0; i < outer.Length; i++)
        {
            for (int j = 0; j < inner.Length; j++)
            {
                sums[(i * inner.Length) + j] = outer[i] + inner[j];
            }
        }

        return sums;
    }
}
