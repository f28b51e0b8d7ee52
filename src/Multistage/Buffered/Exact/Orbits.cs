using Multistage.Chains;
using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>
/// Lumps the states that the network's symmetries turn into each other. The first that is met stands for its orbit, and
/// the whole orbit is filed at once, so that a later state costs one look-up.
/// </summary>
internal sealed class Orbits<T>
    where T : IScalar<T>
{
    private readonly Aims<T> aims;
    private readonly ChainMeter meter;
    private readonly Contents original;
    private readonly Contents image;
    private readonly List<Renaming> renamings = [];
    private readonly Dictionary<int[], CanonicalForm<int[]>> forms = new(SequenceComparer.Instance);

    public Orbits(ClockedSystem system, QueueWiring wiring, Aims<T> aims, ChainMeter meter)
    {
        this.aims = aims;
        this.meter = meter;
        original = new(system, wiring.Lines.Count);
        image = new(system, wiring.Lines.Count);
        Network network = system.Network;

        // The working channels that join each pair of nodes.
        Dictionary<(int From, int To), int[]> twins = wiring
            .Lines.SelectMany(channels => channels)
            .GroupBy(channel => (network.Channels[channel].From, network.Channels[channel].To))
            .ToDictionary(group => group.Key, group => group.ToArray());
        foreach (int[] nodes in Automorphisms.Of(system.Scenario))
        {
            int[] sinks = Array.ConvertAll(nodes[network.FirstSink..], sink => sink - network.FirstSink);
            renamings.Add(new(Array.ConvertAll(system.Queues, site => ImageOf(site, nodes)), sinks));
        }

        foreach (int[] channels in twins.Values)
        {
            int[] queues = [.. channels.Select(channel => wiring.QueueOf[channel]).Distinct()];
            foreach (int other in queues.Skip(1))
            {
                int[] swap = [.. Enumerable.Range(0, system.Queues.Length)];
                meter.Keep(swap.Length);
                (swap[queues[0]], swap[other]) = (other, queues[0]);
                renamings.Add(new(swap, [.. Enumerable.Range(0, network.SinkCount)]));
            }
        }

        int ImageOf(QueueSite site, int[] nodes)
        {
            if (site.Stage == 0)
            {
                return nodes[site.Node];
            }

            (int from, int to, _) = network.Channels[site.Channels[0]];
            int place = Array.IndexOf(twins[(from, to)], site.Channels[0]);
            return wiring.QueueOf[twins[(nodes[from], nodes[to])][place]];
        }
    }

    /// <summary>The sets of queues that the symmetries exchange. Those of one set have the same results.</summary>
    public List<int[]> OfQueues()
    {
        List<int[]> orbits = [];
        HashSet<int> seen = [];
        for (int queue = 0; queue < original.Queues.Length; queue++)
        {
            if (!seen.Contains(queue))
            {
                orbits.Add([.. Automorphisms.Orbit(queue, renamings.Select(renaming => renaming.Queues))]);
                seen.UnionWith(orbits[^1]);
            }
        }

        return orbits;
    }

    /// <summary>For a state at the end of a cycle.</summary>
    public CanonicalForm<int[]> Canonical(int[] state)
    {
        if (forms.TryGetValue(state, out CanonicalForm<int[]>? form))
        {
            return form;
        }

        form = new(state, state);
        Stack<int[]> open = [];
        File(state);
        while (open.TryPop(out int[]? member))
        {
            original.Unpack(member);
            renamings.ForEach(renaming => File(Image(renaming)));
        }

        return form;

        void File(int[] member)
        {
            meter.ChargeImage(member.Length);
            if (forms.TryAdd(member, form))
            {
                meter.Keep(member.Length);
                open.Push(member);
            }
        }
    }

    private int[] Image(Renaming renaming)
    {
        for (int queue = 0; queue < original.Queues.Length; queue++)
        {
            int target = renaming.Queues[queue];
            Copy(original.Queues[queue], image.Queues[target], renaming);
            image.SortHeads(target);
        }

        // A source has the number of its queue.
        for (int source = 0; source < original.Bursts.Length; source++)
        {
            Copy(original.Bursts[source], image.Bursts[renaming.Queues[source]], renaming);
        }

        image.IsFirstCycle = original.IsFirstCycle;
        return image.Pack();
    }

    private void Copy(List<int> packets, List<int> target, Renaming renaming)
    {
        target.Clear();
        foreach (int packet in packets)
        {
            int aim = Contents.AimOf(packet);
            if (!renaming.Aims.TryGetValue(aim, out int renamed))
            {
                renamed = aims.Renamed(aim, renaming.Sinks);
                renaming.Aims[aim] = renamed;
            }

            target.Add(Contents.WithAim(packet, renamed));
        }
    }

    /// <summary>The image of each queue, of each sink, and of the aims that have been met.</summary>
    private sealed record Renaming(int[] Queues, int[] Sinks)
    {
        public Dictionary<int, int> Aims { get; } = [];
    }
}
