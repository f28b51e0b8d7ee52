using Multistage.Networks;

namespace Multistage.Unbuffered;

/// <summary>
/// The parts into which a network falls if it ends at some stage. Different parts share no ancestor, so their loads
/// are independent. Past its top level, a folded network is taken as one part.
/// </summary>
internal sealed class Components
{
    private const int None = -1;

    private readonly Network network;

    // By node: the node that stands for its part in its own stage.
    private readonly int[] labels;

    // By label: a node of the next stage that its part feeds.
    private readonly int[] next;

    /// <summary>
    /// Union-find, a stage at a time: each node is labelled before any later stage joins its component to others.
    /// </summary>
    public Components(Network network)
    {
        this.network = network;
        int[] parent = [.. Enumerable.Range(0, network.FirstSink)];
        labels = [.. parent];
        next = new int[labels.Length];
        Array.Fill(next, None);
        int end = network.SourceCount;
        while (end < network.FirstSink)
        {
            int start = end;
            while (end < network.FirstSink && network.Depth[end] == network.Depth[start])
            {
                foreach (int channel in network.InputsOf(new Pass(end, IsSecond: false)))
                {
                    int from = network.Channels[channel].From;
                    parent[Root(from)] = Root(end);
                    next[labels[from]] = end;
                }

                end++;
            }

            for (int node = start; node < end; node++)
            {
                labels[node] = Root(node);
            }
        }

        int Root(int node)
        {
            while (parent[node] != node)
            {
                parent[node] = parent[parent[node]];
                node = parent[node];
            }

            return node;
        }
    }

    /// <summary>The part that holds a node, if the network ends at this stage: the node's own, or a later one.</summary>
    public int Of(int node, int stage)
    {
        if (stage > network.Levels)
        {
            return None;
        }

        int label = labels[node];
        while (network.Depth[label] < stage && next[label] != None)
        {
            label = labels[next[label]];
        }

        return label;
    }
}
