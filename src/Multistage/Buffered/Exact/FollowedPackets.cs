using Multistage.Chains;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>
/// How many of a state's packets will arrive. Little's law on these alone gives the transit time of delivered packets.
/// Each packet that could still be lost is followed, in a chain on the state and its place. A packet never moves back,
/// so the places are solved one by one, from the sinks.
/// </summary>
internal sealed class FollowedPackets<T>(
    ClockedSystem system,
    QueueWiring wiring,
    ListedCycle<T> cycle,
    Orbits<T> orbits,
    SolveOptions options
)
    where T : IScalar<T>
{
    private readonly Contents contents = new(system, wiring.Lines.Count);

    // States in which one packet is followed.
    private readonly List<int[]> marked = [];
    private readonly Dictionary<int[], int> numbers = new(SequenceComparer.Instance);

    /// <summary>For each state, the mean number of its packets that will be delivered.</summary>
    public T[] Arriving(int[][] states)
    {
        (int Safe, int[] Followed)[] packets = Array.ConvertAll(states, Packets);
        T[] chances = Chances();
        return Array.ConvertAll(packets, state => state.Safe + state.Followed.Select(one => chances[one]).Total());
    }

    private (int Safe, int[] Followed) Packets(int[] state)
    {
        contents.Unpack(state);
        int safe = 0;
        List<int> followed = [];
        foreach ((int queue, List<int> packets) in contents.Queues.Index())
        {
            if (wiring.IsSafe[queue])
            {
                safe += packets.Count;
                continue;
            }

            for (int place = 0; place < packets.Count; place++)
            {
                packets[place] = Contents.Followed(packets[place]);
                contents.SortHeads(queue);
                followed.Add(Number(contents.Pack()));
                contents.Unpack(state);
            }
        }

        return (safe, [.. followed]);
    }

    /// <summary>By marked state, the chance that its packet arrives.</summary>
    private T[] Chances()
    {
        List<Dictionary<int, T>> moves = [];
        List<T> arrivals = [];
        for (int from = 0; from < marked.Count; from++)
        {
            ListedCycle<T>.Outcomes outcomes = cycle.From(marked[from]);
            Dictionary<int, T> leaving = [];
            foreach ((int[] next, T chance) in outcomes.Next)
            {
                int to = Number(next);
                leaving[to] = leaving.GetValueOrDefault(to, 0) + chance;
            }

            moves.Add(leaving);
            arrivals.Add(outcomes.FollowedArrives);
        }

        var chances = new T[marked.Count];
        foreach (
            IGrouping<(int, int), int> place in Enumerable
                .Range(0, marked.Count)
                .GroupBy(Place)
                .OrderBy(place => place.Key)
        )
        {
            int[] members = [.. place];
            T[] gains = Array.ConvertAll(members, state => arrivals[state]);
            Dictionary<int, T>[] staying = Array.ConvertAll(members, _ => new Dictionary<int, T>());
            for (int from = 0; from < members.Length; from++)
            {
                options.Cancellation.ThrowIfCancellationRequested();
                foreach ((int next, T chance) in moves[members[from]])
                {
                    int to = Array.BinarySearch(members, next);
                    if (to >= 0)
                    {
                        staying[from][to] = chance;
                    }
                    else
                    {
                        gains[from] += chance * chances[next];
                    }
                }
            }

            foreach ((int state, T chance) in members.Zip(Absorption.Gains(staying, gains, options)))
            {
                chances[state] = chance;
            }
        }

        return chances;
    }

    /// <summary>The stages after the followed packet's, and its place behind the heads of its queue.</summary>
    private (int Later, int Behind) Place(int state)
    {
        contents.Unpack(marked[state]);
        int queue = Array.FindIndex(contents.Queues, packets => packets.Exists(Contents.IsFollowed));
        int place = contents.Queues[queue].FindIndex(Contents.IsFollowed);
        QueueSite site = system.Queues[queue];
        return (system.Network.Stages - site.Stage, Math.Max(0, place + 1 - site.Heads));
    }

    private int Number(int[] state)
    {
        int[] key = orbits.Canonical(state).Key;
        if (numbers.TryAdd(key, marked.Count))
        {
            marked.Add(key);
        }

        return numbers[key];
    }
}
