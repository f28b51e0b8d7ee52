namespace Multistage.Unbuffered;

/// <summary>
/// A first contraction order, in about n log n steps: fold the trees, then always make the join that shrinks the tables
/// most.
/// </summary>
internal sealed class GreedyOrder(Boundary boundary)
{
    /// <summary>A join that costs this much ends the search: no order will bring the work within reach.</summary>
    public const double Hopeless = 1e30;

    // A count with a thousand suppliers would otherwise give half a million candidate pairs.
    private const int PartnersPerCount = 8;

    private readonly HashSet<JoinTree> used = [];
    private readonly Dictionary<int, List<JoinTree>> holders = [];
    private readonly PriorityQueue<JoinTree, (double Growth, int Age)> candidates = new();
    private int age;

    /// <summary>
    /// Null if the work is hopeless. <paramref name="items"/> come in the direction that messages flow.
    /// </summary>
    public JoinTree? Find(IEnumerable<JoinTree> items)
    {
        List<JoinTree> tables = FoldTrees(items);
        if (tables.Count > 2)
        {
            tables.ForEach(Offer);
        }

        while (candidates.TryDequeue(out JoinTree? join, out _))
        {
            if (!used.Contains(join.Left!) && !used.Contains(join.Right!))
            {
                if (join.Cost > Hopeless)
                {
                    return null;
                }

                used.UnionWith([join.Left!, join.Right!]);
                tables.Add(join);
                Offer(join);
            }
        }

        return JoinEvenly(tables.FindAll(table => !used.Contains(table)));
    }

    /// <summary>
    /// Joins each gate with the tables that feed nothing else. A Banyan network needs no more, and joining evenly lets
    /// n equal sources share all but log n of their joins.
    /// </summary>
    private List<JoinTree> FoldTrees(IEnumerable<JoinTree> items)
    {
        var feeding = new List<JoinTree>?[boundary.Counts];
        List<JoinTree> rest = [];
        foreach (JoinTree item in items)
        {
            JoinTree table = item;
            foreach (Axis axis in item.Sorted)
            {
                if (axis.Balance < 0 && feeding[axis.Count] is { } suppliers)
                {
                    table = new JoinTree(JoinEvenly(suppliers), table, boundary);
                    feeding[axis.Count] = null;
                }
            }

            (table.Sorted is [{ Balance: > 0 } only] ? feeding[only.Count] ??= [] : rest).Add(table);
        }

        return [.. rest, .. feeding.OfType<List<JoinTree>>().Select(JoinEvenly)];
    }

    private JoinTree JoinEvenly(List<JoinTree> tables)
    {
        while (tables.Count > 1)
        {
            tables =
            [
                .. tables
                    .Chunk(2)
                    .Select(pair => pair.Length == 1 ? pair[0] : new JoinTree(pair[0], pair[1], boundary)),
            ];
        }

        return tables[0];
    }

    private void Offer(JoinTree table)
    {
        HashSet<JoinTree> partners = [];
        foreach (Axis axis in table.Sorted)
        {
            List<JoinTree> others = holders.TryGetValue(axis.Count, out List<JoinTree>? known)
                ? known
                : holders[axis.Count] = [];
            others.RemoveAll(used.Contains);
            partners.UnionWith(others.TakeLast(PartnersPerCount));
            others.Add(table);
        }

        foreach (JoinTree partner in partners)
        {
            var join = new JoinTree(partner, table, boundary);
            candidates.Enqueue(
                join,
                (boundary.Size(join.Sorted) - boundary.Size(partner.Sorted) - boundary.Size(table.Sorted), age++)
            );
        }
    }
}
