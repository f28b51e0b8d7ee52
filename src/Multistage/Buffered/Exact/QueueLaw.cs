using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>What is known of one queue at the end of a cycle.</summary>
/// <param name="pmf">The chances of 0, 1, 2, ... packets, as far as they are not all 0.</param>
/// <param name="lost">The packets that it turns away in a cycle.</param>
/// <param name="heads">As <see cref="QueueSite.Heads"/>.</param>
internal sealed class QueueLaw<T>(T[] pmf, T lost, int heads)
    where T : IScalar<T>
{
    public T Lost => lost;

    public T Utilization { get; } = MeanOf(pmf, length => Math.Min(length, heads)) / heads;

    public T Mean { get; } = MeanOf(pmf, length => length);

    public T Chance(int length) => length < pmf.Length ? pmf[length] : 0;

    private static T MeanOf(T[] pmf, Func<int, int> value) =>
        pmf.Index().Where(entry => !entry.Item.IsZero).Select(entry => value(entry.Index) * entry.Item).Total();
}
