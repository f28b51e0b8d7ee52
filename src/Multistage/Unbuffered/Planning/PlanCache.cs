using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Multistage.Networks;

namespace Multistage.Unbuffered;

/// <summary>The plans made for one network, by shape. Sweeps and fall-backs ask for the same shapes again.</summary>
internal sealed class PlanCache
{
    private const int PlansKept = 2000;

    private static readonly ConditionalWeakTable<Network, PlanCache> Caches = [];

    private readonly ConcurrentDictionary<int[], Entry> entries = new(SequenceComparer.Instance);

    public static PlanCache Of(Network network) => Caches.GetValue(network, _ => new PlanCache());

    /// <summary>The budget sets how long the search is, so a plan that was made under another is not given.</summary>
    public Plan? Find(int[] shape, Budget budget) =>
        entries.TryGetValue(shape, out Entry? entry) && entry.Budget == budget.Operations ? entry.Plan : null;

    public void Add(int[] shape, Budget budget, Plan plan)
    {
        if (entries.Count >= PlansKept)
        {
            entries.Clear();
        }

        entries[shape] = new Entry(budget.Operations, plan);
    }

    private sealed record Entry(double Budget, Plan Plan);
}
