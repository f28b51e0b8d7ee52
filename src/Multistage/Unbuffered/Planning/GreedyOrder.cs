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

    // The tables that have gone into a join.
    private readonly HashSet<JoinTree> used = [];

    // By count: the tables that have an axis for it.
    private readonly Dictionary<int, List<JoinTree>> holders = [];

    // Possible joins, by how many entries they add. Of equals, the oldest comes first.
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
        // By count: the tables whose only axis supplies it.
        var feeding = new List<JoinTree>?[boundary.Counts];
        List<JoinTree> rest = [];
        foreach (JoinTree item in items)
        {
            JoinTree table = item;
            foreach (Axis axis in item.Axes)
            {
                if (axis.IsRead && feeding[axis.Count] is { } suppliers)
                {
                    table = new JoinTree(JoinEvenly(suppliers), table, boundary);
                    feeding[axis.Count] = null;
                }
            }

            if (table.Axes is [{ IsRead: false } only])
            {
                List<JoinTree> suppliers = feeding[only.Count] ?? [];
                suppliers.Add(table);
                feeding[only.Count] = suppliers;
            }
            else
            {
                rest.Add(table);
            }
        }

        return [.. rest, .. feeding.OfType<List<JoinTree>>().Select(JoinEvenly)];
    }

    /// <summary>In pairs, then pairs of pairs, and so on.</summary>
    private JoinTree JoinEvenly(List<JoinTree> tables)
    {
        while (tables.Count > 1)
        {
            tables = [.. tables.Chunk(2).Select(JoinPair)];
        }

        return tables[0];

        JoinTree JoinPair(JoinTree[] pair) =>
            pair is [{ } left, { } right] ? new(left, right, boundary) : pair.Single();
    }

    /// <summary>
    /// Makes a candidate of this table's join with each of the latest that have a count in common with it.
    /// </summary>
    private void Offer(JoinTree table)
    {
        HashSet<JoinTree> partners = [];
        foreach (Axis axis in table.Axes)
        {
            if (!holders.TryGetValue(axis.Count, out List<JoinTree>? others))
            {
                others = [];
                holders[axis.Count] = others;
            }

            others.RemoveAll(used.Contains);
            partners.UnionWith(others.TakeLast(PartnersPerCount));
            others.Add(table);
        }

        foreach (JoinTree partner in partners)
        {
            var join = new JoinTree(partner, table, boundary);
            double growth = boundary.Size(join.Axes) - boundary.Size(partner.Axes) - boundary.Size(table.Axes);
            candidates.Enqueue(join, (growth, age));
            age++;
        }
    }
}
