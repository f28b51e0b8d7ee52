using System.Diagnostics.CodeAnalysis;

namespace Multistage.Unbuffered;

/// <summary>A table in a contraction order: a given one, or the join of two others.</summary>
internal sealed class JoinTree
{
    // The first axisCount entries are in use.
    private Axis[] axes;
    private int axisCount;

    public JoinTree(int item, Axis[] sortedAxes)
    {
        Item = item;
        axes = sortedAxes;
        axisCount = sortedAxes.Length;
    }

    public JoinTree(JoinTree left, JoinTree right, Boundary boundary)
    {
        Item = -1;
        Left = left;
        Right = right;
        axes = new Axis[left.axisCount + right.axisCount];
        Cost = boundary.Join(left.Axes, right.Axes, axes, out axisCount);
    }

    /// <summary>Which given table this is, or -1.</summary>
    public int Item { get; }

    public JoinTree? Left { get; private set; }

    public JoinTree? Right { get; private set; }

    [MemberNotNullWhen(true, nameof(Left), nameof(Right))]
    public bool IsJoin => Left is not null;

    /// <summary>The operations of this join alone.</summary>
    public double Cost { get; private set; }

    /// <summary>In the order of their counts.</summary>
    public ReadOnlySpan<Axis> Axes => axes.AsSpan(0, axisCount);

    /// <summary>Makes this the join of two other tables. If that changes its axes, they must be set too.</summary>
    public void Rejoin(JoinTree left, JoinTree right, double cost)
    {
        Left = left;
        Right = right;
        Cost = cost;
    }

    public void SetAxes(ReadOnlySpan<Axis> sortedAxes)
    {
        if (axes.Length < sortedAxes.Length)
        {
            axes = new Axis[2 * sortedAxes.Length];
        }

        sortedAxes.CopyTo(axes);
        axisCount = sortedAxes.Length;
    }

    /// <summary>The joins, each after its operands. Iterative, since a chain of joins can be thousands deep.</summary>
    public List<JoinTree> Joins()
    {
        List<JoinTree> joins = [];
        var pending = new Stack<JoinTree>([this]);
        while (pending.TryPop(out JoinTree? node))
        {
            if (node.IsJoin)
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
