namespace Multistage.Unbuffered;

/// <summary>
/// Which entries of two tables multiply into which entry of their join. The result is stored by the counts that both
/// tables touch, then the left table's own, then the right's, so no table is ever transposed. Joins that do the same
/// arithmetic are equal.
/// </summary>
internal sealed class Join : IEquatable<Join>
{
    private readonly int[] description;
    private readonly int hash;
    private readonly Lazy<JoinTables> tables;

    // Plain loops here: LINQ over a struct is compiled at run time, which every short run would pay for.
    public Join(Boundary boundary, Axis[] left, Axis[] right, out Axis[] axes)
    {
        Operations = boundary.Join(
            Boundary.Sorted(left),
            Boundary.Sorted(right),
            new Axis[left.Length + right.Length],
            out int length
        );
        int[] partners = Partners(left, right),
            rightPartners = Partners(right, left);
        List<int> key = [left.Length, right.Length];
        axes = new Axis[length];
        length = 0;
        for (int i = 0; i < left.Length; i++)
        {
            Axis sum =
                partners[i] < 0 ? default : left[i] with { Balance = left[i].Balance + right[partners[i]].Balance };
            key.Add(partners[i]);
            key.Add(boundary.Length(sum));
            if (sum.Balance != 0)
            {
                axes[length++] = sum;
            }
        }

        for (int i = 0; i < left.Length + right.Length; i++)
        {
            Axis axis = i < left.Length ? left[i] : right[i - left.Length];
            key.Add(boundary.Length(axis) * Math.Sign(axis.Balance));
            if ((i < left.Length ? partners[i] : rightPartners[i - left.Length]) < 0)
            {
                axes[length++] = axis;
            }
        }

        Size = boundary.Size(axes);
        description = key.ToArray();
        hash = SequenceComparer.Instance.GetHashCode(description);
        tables = new(() =>
            new JoinTables(
                OwnOffsets(boundary, left, partners),
                OwnOffsets(boundary, right, rightPartners),
                SharedPairs(boundary, left, right, partners)
            )
        );
    }

    public double Operations { get; }

    public double Size { get; }

    /// <summary>Built on first use, after pricing.</summary>
    public JoinTables Tables => tables.Value;

    public bool Equals(Join? other) =>
        other is not null && SequenceComparer.Instance.Equals(description, other.description);

    public override bool Equals(object? obj) => Equals(obj as Join);

    public override int GetHashCode() => hash;

    /// <summary>For each axis, the place of its count among the other table's axes, or -1.</summary>
    private static int[] Partners(Axis[] axes, Axis[] others)
    {
        int[] partners = new int[axes.Length];
        for (int i = 0; i < axes.Length; i++)
        {
            for (partners[i] = others.Length - 1; partners[i] >= 0 && others[partners[i]].Count != axes[i].Count; )
            {
                partners[i]--;
            }
        }

        return partners;
    }

    private static int Stride(Boundary boundary, Axis[] axes, int axis) => (int)boundary.Size(axes.AsSpan(axis + 1));

    private static int[] OwnOffsets(Boundary boundary, Axis[] axes, int[] partners)
    {
        int[] offsets = [0];
        for (int axis = 0; axis < axes.Length; axis++)
        {
            int length = partners[axis] < 0 ? boundary.Length(axes[axis]) : 1,
                stride = Stride(boundary, axes, axis);
            int[] longer = new int[offsets.Length * length];
            for (int i = 0; i < longer.Length; i++)
            {
                longer[i] = offsets[i / length] + (i % length * stride);
            }

            offsets = longer;
        }

        return offsets;
    }

    private static PairTable[] SharedPairs(Boundary boundary, Axis[] left, Axis[] right, int[] partners)
    {
        List<PairTable> shared = [];
        for (int i = 0; i < left.Length; i++)
        {
            if (partners[i] is >= 0 and int j)
            {
                shared.Add(
                    PairTable.Of(boundary, left[i], Stride(boundary, left, i), right[j], Stride(boundary, right, j))
                );
            }
        }

        return PairTable.Combine(shared);
    }
}

/// <summary>The offsets of each table's own entries, and the pairs of each shared count.</summary>
internal sealed record JoinTables(int[] Left, int[] Right, PairTable[] Shared);
