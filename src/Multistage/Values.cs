using System.Collections;
using System.Collections.ObjectModel;

namespace Multistage;

/// <summary>
/// How public records hold their lists and tables: as copies that compare by their items and print them.
/// </summary>
internal static class Values
{
    // A record's text shows this many items of a list.
    private const int Printed = 8;

    public static IReadOnlyList<T> List<T>(IEnumerable<T> items) =>
        items as ValueList<T> ?? new ValueList<T>([.. items]);

    public static IReadOnlyDictionary<TKey, TValue> Dictionary<TKey, TValue>(IReadOnlyDictionary<TKey, TValue> entries)
        where TKey : notnull => entries as ValueDictionary<TKey, TValue> ?? new(new Dictionary<TKey, TValue>(entries));

    public static IReadOnlyList<T> NoItems<T>() => List<T>([]);

    public static IReadOnlyDictionary<TKey, TValue> NoEntries<TKey, TValue>()
        where TKey : notnull => new ValueDictionary<TKey, TValue>([]);

    private static string Join(IEnumerable<string> items, int count)
    {
        string shown = string.Join(", ", items.Take(Printed));
        return count > Printed ? $"{shown} and {Limits.Describe(count - Printed)} more" : shown;
    }

    private sealed class ValueList<T>(T[] items) : IReadOnlyList<T>
    {
        public int Count => items.Length;

        public T this[int index] => items[index];

        public IEnumerator<T> GetEnumerator() => items.AsEnumerable().GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

        public override bool Equals(object? other) => other is ValueList<T> list && this.SequenceEqual(list);

        public override int GetHashCode() => items.Aggregate(Count, HashCode.Combine);

        public override string ToString() =>
            $"[{Join(items.Select(item => FormattableString.Invariant($"{item}")), Count)}]";
    }

    private sealed class ValueDictionary<TKey, TValue>(Dictionary<TKey, TValue> entries)
        : ReadOnlyDictionary<TKey, TValue>(entries)
        where TKey : notnull
    {
        public override bool Equals(object? other) =>
            other is ValueDictionary<TKey, TValue> table && table.Count == Count && this.All(table.Contains);

        // Whatever the order of the entries.
        public override int GetHashCode() =>
            this.Aggregate(Count, (hash, entry) => hash ^ HashCode.Combine(entry.Key, entry.Value));

        public override string ToString() =>
            $"{{{Join(this.Select(entry => FormattableString.Invariant($"{entry.Key}: {entry.Value}")), Count)}}}";
    }
}
