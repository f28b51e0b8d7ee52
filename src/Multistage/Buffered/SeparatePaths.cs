using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>
/// Counts the paths on which packets can come to an output queue, no two sharing a source or a channel. By Menger's
/// theorem, that is the fewest sources and channels that all its packets pass. Each path costs one search backward.
/// </summary>
internal sealed class SeparatePaths
{
    // In place of a part, which is a channel or the complement of a source's number.
    private const int Queue = int.MaxValue;

    private readonly ClockedSystem system;
    private readonly Network network;
    private readonly int ownChannel;
    private readonly int[] sinks;
    private readonly Dictionary<int, bool> sharesSink = [];

    // For each part on a path, the next toward the queue.
    private readonly Dictionary<int, int> next = [];

    // The parts whose feeders the present search has tried.
    private readonly HashSet<int> seen = [];

    public SeparatePaths(ClockedSystem system, QueueSite site)
    {
        this.system = system;
        network = system.Network;
        ownChannel = site.Channels[0];
        sinks = network.SinkSets[network.Carried(ownChannel)];
    }

    public bool AreMoreThan(int paths)
    {
        for (int found = 0; found <= paths; found++)
        {
            seen.Clear();
            if (!TryFeed(Queue))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Those at which some path starts.</summary>
    public int[] Sources()
    {
        HashSet<int> found = [];
        var waiting = new Stack<int>([Queue]);
        while (waiting.TryPop(out int part))
        {
            foreach (int channel in Feeders(part).Where(found.Add).Where(feeder => feeder >= 0))
            {
                waiting.Push(channel);
            }
        }

        return [.. found.Where(part => part < 0).Select(part => ~part)];
    }

    /// <summary>Finds a part a further feeder, for which other paths may have to make way.</summary>
    private bool TryFeed(int part)
    {
        if (!seen.Add(part))
        {
            return false;
        }

        foreach (int feeder in Feeders(part))
        {
            bool isFed = next.TryGetValue(feeder, out int served) ? TryReplace(served) : feeder < 0 || TryFeed(feeder);
            if (isFed)
            {
                next[feeder] = part;
                return true;
            }
        }

        return false;
    }

    /// <summary>A part that loses its feeder finds another, or else leaves its path.</summary>
    private bool TryReplace(int part)
    {
        if (seen.Contains(part))
        {
            return false;
        }

        return TryFeed(part) || (TryReplace(next[part]) && next.Remove(part));
    }

    private IEnumerable<int> Feeders(int part)
    {
        (int node, _, int direction) = network.Channels[part == Queue ? ownChannel : part];
        if (node < network.SourceCount)
        {
            return Sends(node) ? [~node] : [];
        }

        return system
            .Scenario.WorkingInputs(node)
            .Where(input => network.Feeds(input, direction) && SharesSink(network.Carried(input)));
    }

    private bool SharesSink(int sinkSet)
    {
        if (!sharesSink.TryGetValue(sinkSet, out bool shares))
        {
            shares = network.IsLayered || Array.Exists(network.SinkSets[sinkSet], IsWanted);
            sharesSink[sinkSet] = shares;
        }

        return shares;
    }

    private bool Sends(int source) =>
        !system.Scenario.Loads[source].IsZero
        && (system.Scenario.OwnDestinations?[source].Any(one => IsWanted(one.Sink)) ?? true);

    private bool IsWanted(int sink) => Array.BinarySearch(sinks, sink) >= 0;
}
