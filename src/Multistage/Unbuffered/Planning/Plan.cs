namespace Multistage.Unbuffered;

/// <summary>
/// The order in which one sub-network's tables are joined, and its price. It depends on their shape, not on their
/// entries.
/// </summary>
/// <remarks>
/// Any order gives the same table, but the sizes on the way differ enormously. A greedy order comes first. It is then
/// annealed in ever longer runs, for as long as the search costs less than it could save, and the best order is kept.
/// </remarks>
internal sealed class Plan
{
    // A rotation takes about as long as this many multiply-adds.
    private const double RotationCost = 300;

    // The search for one order may use this fraction of the budget.
    private const double SearchFraction = 0.06;

    // There is no search if the first order costs this many budgets.
    private const double BeyondRescue = 1e8;

    private const int FirstSweeps = 16;

    private readonly Lazy<Layout> layout;

    public Plan(Boundary boundary, Axis[][] items, Budget budget, CancellationToken cancellation)
    {
        layout = new(() => LayOut(boundary, items));
        IEnumerable<JoinTree> given = items.Select((axes, item) => new JoinTree(item, Boundary.Sorted(axes)));
        JoinTree? root = new GreedyOrder(boundary).Find(given);
        if (root is null)
        {
            Operations = GreedyOrder.Hopeless;
            return;
        }

        // Rotations rearrange these same nodes, so the list stays complete, though not in order.
        List<JoinTree> joins = root.Joins();
        Operations = CostOf(joins);
        Order = Flatten(joins, items.Length);
        if (joins.Count <= 1 || Operations >= budget.Operations * BeyondRescue)
        {
            return;
        }

        var annealer = new Annealer(boundary);
        double spent = 0;
        for (int sweeps = FirstSweeps; ; sweeps += sweeps / 2)
        {
            spent += (double)sweeps * joins.Count * RotationCost;
            if (spent > Math.Min(2 * Operations, budget.Operations * SearchFraction))
            {
                return;
            }

            annealer.Cool(joins, sweeps, cancellation);
            double cost = CostOf(joins);
            if (cost < Operations)
            {
                Operations = cost;
                Order = Flatten(root.Joins(), items.Length);
            }
        }
    }

    public double Operations { get; }

    /// <summary>The operands of each join. The given tables are numbered first, then the joins' results.</summary>
    public (int Left, int Right)[] Order { get; } = [];

    /// <summary>Only to be asked for once the price is accepted.</summary>
    public Join[] Joins => layout.Value.Joins;

    /// <summary>The last table's axes as stored, slowest first.</summary>
    public Axis[] Axes => layout.Value.Axes;

    private static double CostOf(List<JoinTree> joins) => joins.Sum(join => join.Cost);

    /// <summary>Numbers the operands of <paramref name="joins"/>, each of which comes after its own.</summary>
    private static (int Left, int Right)[] Flatten(List<JoinTree> joins, int items)
    {
        Dictionary<JoinTree, int> numbers = [];
        var order = new (int Left, int Right)[joins.Count];
        for (int i = 0; i < order.Length; i++)
        {
            order[i] = (NumberOf(joins[i].Left!), NumberOf(joins[i].Right!));
            numbers[joins[i]] = items + i;
        }

        return order;

        int NumberOf(JoinTree table) => table.IsJoin ? numbers[table] : table.Item;
    }

    private Layout LayOut(Boundary boundary, Axis[][] items)
    {
        List<Axis[]> tables = [.. items];
        var joins = new Join[Order.Length];
        for (int i = 0; i < joins.Length; i++)
        {
            (int left, int right) = Order[i];
            joins[i] = new Join(boundary, tables[left], tables[right]);
            tables.Add(joins[i].Axes);
        }

        return new Layout(joins, tables[^1]);
    }

    private sealed record Layout(Join[] Joins, Axis[] Axes);
}
