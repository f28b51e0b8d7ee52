namespace Multistage.Unbuffered;

/// <summary>A table in a contraction order: a given one, or the join of two others.</summary>
internal sealed class JoinTree
{
    public JoinTree(int item, Axis[] axes) => (Item, Axes, AxisCount) = (item, axes, axes.Length);

    public JoinTree(JoinTree left, JoinTree right, Boundary boundary)
    {
        (Item, Left, Right, Axes) = (-1, left, right, new Axis[left.AxisCount + right.AxisCount]);
        Cost = boundary.Join(left.Sorted, right.Sorted, Axes, out int count);
        AxisCount = count;
    }

    /// <summary>Which given table this is, or -1.</summary>
    public int Item { get; }

    public JoinTree? Left { get; set; }

    public JoinTree? Right { get; set; }

    /// <summary>The operations of this join alone.</summary>
    public double Cost { get; set; }

    public ReadOnlySpan<Axis> Sorted => Axes.AsSpan(0, AxisCount);

    private Axis[] Axes { get; set; }

    private int AxisCount { get; set; }

    public void SetAxes(ReadOnlySpan<Axis> axes)
    {
        Axes = Axes.Length < axes.Length ? new Axis[2 * axes.Length] : Axes;
        axes.CopyTo(Axes);
        AxisCount = axes.Length;
    }

    /// <summary>The joins, each after its operands. Iterative, since a chain of joins can be thousands deep.</summary>
    public List<JoinTree> Joins()
    {
        List<JoinTree> joins = [];
        var pending = new Stack<JoinTree>([this]);
        while (pending.TryPop(out JoinTree? node))
        {
            if (node.Left is not null && node.Right is not null)
            {
                joins.Add(node);
                pending.Push(node.Left);
                pending.Push(node.Right);
            }
        }

        joins.Reverse();
        return joins;
    }
}
