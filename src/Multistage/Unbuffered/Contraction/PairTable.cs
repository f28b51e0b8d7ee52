namespace Multistage.Unbuffered;

/// <summary>Offsets into the left and the right table of two entries that multiply.</summary>
internal readonly record struct Pair(int Left, int Right);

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
        Axis sum = left with { Balance = left.Balance + right.Balance };
        int cap = boundary.Cap(left.Count);
        List<Pair>[] lists = [.. Enumerable.Range(0, boundary.Length(sum)).Select(_ => new List<Pair>())];
        for (int x = 0; x < boundary.Length(left.Balance < 0 ? sum : left); x++)
        {
            for (int y = 0; y < boundary.Length(right.Balance < 0 ? sum : right); y++)
            {
                int both = Math.Min(cap, x + y);
                (int i, int j, int k) =
                    left.Balance < 0 ? (both, y, x)
                    : right.Balance < 0 ? (x, both, y)
                    : (x, y, both);
                lists[k].Add(new Pair(i * leftStride, j * rightStride));
            }
        }

        return new PairTable(Array.ConvertAll(lists, list => list.ToArray()));
    }

    /// <summary>At least one table, in the same order, the last being as long as is worth while.</summary>
    public static PairTable[] Combine(IEnumerable<PairTable> tables)
    {
        List<PairTable> combined =
        [
            new PairTable([
                [default],
            ]),
        ];
        foreach (PairTable table in tables.Reverse())
        {
            if (combined[0].Pairs * table.Pairs <= Math.Max(CombinedPairs, table.Pairs))
            {
                combined[0] = new PairTable([
                    .. table.ByValue.SelectMany(outer => combined[0].ByValue.Select(inner => Sums(outer, inner))),
                ]);
            }
            else
            {
                combined.Insert(0, table);
            }
        }

        return [.. combined];
    }

    private static Pair[] Sums(Pair[] outer, Pair[] inner)
    {
        var sums = new Pair[outer.Length * inner.Length];
        for (int i = 0; i < sums.Length; i++)
        {
            (Pair a, Pair b) = (outer[i / inner.Length], inner[i % inner.Length]);
            sums[i] = new Pair(a.Left + b.Left, a.Right + b.Right);
        }

        return sums;
    }
}
