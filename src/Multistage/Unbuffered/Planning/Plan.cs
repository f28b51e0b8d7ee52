namespace Multistage.Unbuffered;

/// <summary>
/// The order in which one sub-network's tables are joined, and its price. It depends on their shape, not on their
/// entries.
/// </summary>
internal sealed class Plan
{
    // A rotation takes about as long as this many multiply-adds; the search stops once it has cost as much as it could
    // save.
    private const double RotationCost = 300;

    // The search for one order may use this share of the budget, and is skipped if the first order is this far beyond
    // it.
    private const double SearchShare = 0.06,
        BeyondRescue = 1e8;

    private const int FirstSweeps = 16;

    private readonly Lazy<(Join[] Joins, Axis[] Axes)> layout;

    public Plan(Boundary boundary, Axis[][] items, Budget budget, CancellationToken cancellation)
    {
        JoinTree? root = new GreedyOrder(boundary).Find(
            items.Select((axes, item) => new JoinTree(item, Boundary.Sorted(axes)))
        );
        List<JoinTree> joins = root?.Joins() ?? [];
        Operations = root is null ? GreedyOrder.Hopeless : joins.Sum(join => join.Cost);
        Order = Flatten(joins, items.Length);
        var annealer = new Annealer(boundary);
        double spent = 0;
        for (
            int sweeps = FirstSweeps;
            joins.Count > 1 && Operations < budget.Operations * BeyondRescue;
            sweeps += sweeps / 2
        )
        {
            spent += (double)sweeps * joins.Count * RotationCost;
            if (spent > Math.Min(2 * Operations, budget.Operations * SearchShare))
            {
                break;
            }

            annealer.Cool(joins, sweeps, cancellation);
            if (joins.Sum(join => join.Cost) is var cost && cost < Operations)
            {
                (Operations, Order) = (cost, Flatten(root!.Joins(), items.Length));
            }
        }

        layout = new(() => LayOut(boundary, items));
    }

    public double Operations { get; }

    /// <summary>The operands of each join. The given tables are numbered first, then the joins' results.</summary>
    public (int Left, int Right)[] Order { get; }

    /// <summary>Only to be asked for once the price is accepted.</summary>
    public Join[] Joins => layout.Value.Joins;

    /// <summary>The last table's axes as stored, slowest first.</summary>
    public Axis[] Axes => layout.Value.Axes;

    private static (int Left, int Right)[] Flatten(List<JoinTree> joins, int items)
    {
        Dictionary<JoinTree, int> numbers = joins.Index().ToDictionary(join => join.Item, join => items + join.Index);
        return
        [
            .. joins.Select(join =>
                (
                    numbers.GetValueOrDefault(join.Left!, join.Left!.Item),
                    numbers.GetValueOrDefault(join.Right!, join.Right!.Item)
                )
            ),
        ];
    }

    private (Join[], Axis[]) LayOut(Boundary boundary, Axis[][] items)
    {
        List<Axis[]> tables = [.. items];
        var joins = new Join[Order.Length];
        for (int i = 0; i < joins.Length; i++)
        {
            joins[i] = new Join(boundary, tables[Order[i].Left], tables[Order[i].Right], out Axis[] axes);
            tables.Add(axes);
        }

        return (joins, tables[^1]);
    }
}
