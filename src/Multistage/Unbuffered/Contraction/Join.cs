namespace Multistage.Unbuffered;

/// <summary>
/// Which entries of two tables multiply into which entry of their join. The result is stored by the counts that both
/// tables touch, then the left table's own, then the right's, so no table is ever transposed. Joins that do the same
/// arithmetic are equal.
/// </summary>
internal sealed class Join : IEquatable<Join>
{
    private const int NoPartner = -1;

    private readonly Boundary boundary;
    private readonly Axis[] left;
    private readonly Axis[] right;

    // For each axis of one table: the place of its count among the other's axes.
    private readonly int[] leftPartners;
    private readonly int[] rightPartners;

    private readonly int[] description;
    private readonly int hash;
    private readonly Lazy<JoinTables> tables;

    // Plain loops in this class: LINQ over a struct is compiled at run time, which every short run would pay for.
    public Join(Boundary boundary, Axis[] left, Axis[] right)
    {
        this.boundary = boundary;
        this.left = left;
        this.right = right;
        leftPartners = Partners(left, right);
        rightPartners = Partners(right, left);
        var sorted = new Axis[left.Length + right.Length];
        Operations = boundary.Join(Boundary.Sorted(left), Boundary.Sorted(right), sorted, out int axisCount);
        Axes = StoredAxes(axisCount);
        Size = boundary.Size(Axes);
        description = Describe();
        hash = SequenceComparer.Instance.GetHashCode(description);
        tables = new(() =>
            new JoinTables(OwnOffsets(left, leftPartners), OwnOffsets(right, rightPartners), SharedPairs())
        );
    }

    /// <summary>The result's axes as stored, slowest first.</summary>
    public Axis[] Axes { get; }

    public double Operations { get; }

    public double Size { get; }

    /// <summary>Built on first use, after pricing.</summary>
    public JoinTables Tables => tables.Value;

    public bool Equals(Join? other) =>
        other is not null && SequenceComparer.Instance.Equals(description, other.description);

    public override bool Equals(object? obj) => Equals(obj as Join);

    public override int GetHashCode() => hash;

    private static int[] Partners(Axis[] axes, Axis[] others)
    {
        int[] partners = new int[axes.Length];
        for (int i = 0; i < axes.Length; i++)
        {
            partners[i] = NoPartner;
            for (int j = 0; j < others.Length; j++)
            {
                if (others[j].Count == axes[i].Count)
                {
                    partners[i] = j;
                }
            }
        }

        return partners;
    }

    /// <summary>
    /// What becomes of the left table's axis i in the shared part of the result. Closed if it has no partner.
    /// </summary>
    private Axis SharedAxis(int i) =>
        leftPartners[i] == NoPartner ? default : left[i].JoinedWith(right[leftPartners[i]]);

    private Axis[] StoredAxes(int count)
    {
        var axes = new Axis[count];
        int filled = 0;
        for (int i = 0; i < left.Length; i++)
        {
            if (SharedAxis(i).IsOpen)
            {
                Append(SharedAxis(i));
            }
        }

        AppendOwn(left, leftPartners);
        AppendOwn(right, rightPartners);
        return axes;

        void AppendOwn(Axis[] table, int[] partners)
        {
            for (int i = 0; i < table.Length; i++)
            {
                if (partners[i] == NoPartner)
                {
                    Append(table[i]);
                }
            }
        }

        void Append(Axis axis)
        {
            axes[filled] = axis;
            filled++;
        }
    }

    /// <summary>
    /// All that the arithmetic depends on: which axes pair up, their lengths, and which are read. Not which counts they
    /// are.
    /// </summary>
    private int[] Describe()
    {
        List<int> key = [left.Length, right.Length];
        for (int i = 0; i < left.Length; i++)
        {
            key.Add(leftPartners[i]);
            key.Add(boundary.Length(SharedAxis(i)));
        }

        AddSignedLengths(left);
        AddSignedLengths(right);
        return [.. key];

        void AddSignedLengths(Axis[] table)
        {
            foreach (Axis axis in table)
            {
                key.Add(boundary.Length(axis) * Math.Sign(axis.Balance));
            }
        }
    }

    private int Stride(Axis[] axes, int axis) => (int)boundary.Size(axes.AsSpan(axis + 1));

    /// <summary>The offset in a table of each combination of values of the axes that it alone has.</summary>
    private int[] OwnOffsets(Axis[] axes, int[] partners)
    {
        int[] offsets = [0];
        for (int axis = 0; axis < axes.Length; axis++)
        {
            if (partners[axis] != NoPartner)
            {
                continue;
            }

            int length = boundary.Length(axes[axis]);
            int stride = Stride(axes, axis);
            int[] longer = new int[offsets.Length * length];
            for (int i = 0; i < longer.Length; i++)
            {
                (int earlier, int value) = Math.DivRem(i, length);
                longer[i] = offsets[earlier] + (value * stride);
            }

            offsets = longer;
        }

        return offsets;
    }

    private PairTable[] SharedPairs()
    {
        List<PairTable> shared = [];
        for (int i = 0; i < left.Length; i++)
        {
            int j = leftPartners[i];
            if (j != NoPartner)
            {
                shared.Add(PairTable.Of(boundary, left[i], Stride(left, i), right[j], Stride(right, j)));
            }
        }

        return PairTable.Combine(shared);
    }
}

/// <summary>The offsets of each table's own entries, and the pairs of each shared count.</summary>
internal sealed record JoinTables(int[] Left, int[] Right, PairTable[] Shared);
