namespace Multistage.Unbuffered;

/// <summary>
/// Which entries of two tables multiply into which entry of their join. The result is stored by the counts that both tables touch,
/// then the left table's own, then the right's, so no table is ever transposed. Joins that do the same arithmetic are equal.
/// </summary>
internal sealed class Join : IEquatable<Join>
{
    private readonly int[] description;
    private readonly int hash;
    private readonly (int Length, int Stride)[] leftOwn, rightOwn;
    private readonly Func<PairTable>[] shared;
    private (int[] Left, int[] Right, PairTable[] Shared)? tables;

    public Join(Boundary boundary, Axis[] left, Axis[] right, out Axis[] axes)
    {
        Operations = boundary.Join([.. left.OrderBy(a => a.Count)], [.. right.OrderBy(a => a.Count)], new Axis[left.Length + right.Length],
            out _);
        int[] leftStrides = Strides(boundary, left), rightStrides = Strides(boundary, right);
        int[] partner = Array.ConvertAll(left, axis => Array.FindIndex(right, other => other.Count == axis.Count));
        int[] both = [.. Enumerable.Range(0, left.Length).Where(i => partner[i] >= 0)];
        int[] onlyLeft = [.. Enumerable.Range(0, left.Length).Except(both)],
            onlyRight = [.. Enumerable.Range(0, right.Length).Except(partner)];
        Axis[] sums = Array.ConvertAll(both, i => left[i] with { Balance = left[i].Balance + right[partner[i]].Balance });
        axes = [.. sums.Where(sum => sum.Balance != 0), .. onlyLeft.Select(i => left[i]), .. onlyRight.Select(j => right[j])];
        Size = boundary.Size(axes);
        leftOwn = Array.ConvertAll(onlyLeft, i => (boundary.Length(left[i]), leftStrides[i]));
        rightOwn = Array.ConvertAll(onlyRight, j => (boundary.Length(right[j]), rightStrides[j]));
        shared = [.. both.Select(i =>
            (Func<PairTable>)(() => PairTable.Of(boundary, left[i], leftStrides[i], right[partner[i]], rightStrides[partner[i]])))];
        description = [left.Length, right.Length, .. partner,
            .. left.Concat(right).Select(axis => boundary.Length(axis) * Math.Sign(axis.Balance)),
            .. sums.Select(boundary.Length)];
        hash = SequenceComparer.Instance.GetHashCode(description);
    }

    public double Operations { get; }

    public double Size { get; }

    /// <summary>The offsets of each table's own entries, and the pairs of each shared count. Built on first use, after pricing.</summary>
    public (int[] Left, int[] Right, PairTable[] Shared) Tables
    {
        get
        {
            lock (description)
            {
                return tables ??= (Offsets(leftOwn), Offsets(rightOwn), PairTable.Combine(shared.Select(build => build())));
            }
        }
    }

    public bool Equals(Join? other) => other is not null && SequenceComparer.Instance.Equals(description, other.description);

    public override bool Equals(object? obj) => Equals(obj as Join);

    public override int GetHashCode() => hash;

    private static int[] Strides(Boundary boundary, Axis[] axes) => [.. axes.Select((_, i) => (int)boundary.Size(axes.AsSpan(i + 1)))];

    private static int[] Offsets((int Length, int Stride)[] axes)
    {
        int[] offsets = [0];
        foreach ((int length, int stride) in axes)
        {
            int[] longer = new int[offsets.Length * length];
            for (int i = 0; i < longer.Length; i++)
            {
                longer[i] = offsets[i / length] + (i % length * stride);
            }

            offsets = longer;
        }

        return offsets;
    }
}
