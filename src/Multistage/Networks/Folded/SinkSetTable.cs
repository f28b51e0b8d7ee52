namespace Multistage.Networks;

/// <summary>
/// Sets of sinks, each stored once and known by its number. Each operation is worked out once, and the switches of a
/// regular network ask for few different ones.
/// </summary>
internal sealed class SinkSetTable
{
    public const int Empty = 0;

    private readonly List<int[]> sets =
    [
        [],
    ];
    private readonly Dictionary<int[], int> numbers = new(SequenceComparer.Instance) { [[]] = Empty };
    private readonly Dictionary<int[], int> unions = new(SequenceComparer.Instance);
    private readonly Dictionary<(int Set, int Other, bool AreKept), int> selections = [];
    private long entries;

    /// <summary>Its sinks, in increasing order.</summary>
    public int[] this[int set] => sets[set];

    public int NumberOf(int[] sortedSinks)
    {
        if (numbers.TryAdd(sortedSinks, sets.Count))
        {
            entries += sortedSinks.Length;
            Limits.Require(entries, Limits.ReachedSinks, "entries in the lists of sinks that the switches reach");
            sets.Add(sortedSinks);
            return sets.Count - 1;
        }

        return numbers[sortedSinks];
    }

    public int Union(IEnumerable<int> parts)
    {
        int[] key = [.. parts.Where(part => part != Empty).Distinct()];
        if (key.Length <= 1)
        {
            return key.FirstOrDefault(Empty);
        }

        Array.Sort(key);
        if (!unions.TryGetValue(key, out int union))
        {
            union = NumberOf(Merge(key));
            unions[key] = union;
        }

        return union;
    }

    public int Intersection(int set, int other) => set == other ? set : Select(set, other, areKept: true);

    public int Difference(int set, int other) => set == other ? Empty : Select(set, other, areKept: false);

    private int[] Merge(int[] parts)
    {
        int first = parts.Min(part => sets[part][0]);
        bool[] isMember = new bool[parts.Max(part => sets[part][^1]) - first + 1];
        foreach (int part in parts)
        {
            foreach (int sink in sets[part])
            {
                isMember[sink - first] = true;
            }
        }

        List<int> members = [];
        for (int offset = 0; offset < isMember.Length; offset++)
        {
            if (isMember[offset])
            {
                members.Add(first + offset);
            }
        }

        return [.. members];
    }

    /// <summary>The sinks of a set that are in the other, or those that are not.</summary>
    private int Select(int set, int other, bool areKept)
    {
        if (!selections.TryGetValue((set, other, areKept), out int selection))
        {
            int[] others = sets[other];
            selection = NumberOf(Array.FindAll(sets[set], sink => (Array.BinarySearch(others, sink) >= 0) == areKept));
            selections[(set, other, areKept)] = selection;
        }

        return selection;
    }
}
