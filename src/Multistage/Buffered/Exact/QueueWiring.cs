using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>
/// How the queues of a system are joined. A line is a direction with a working channel, for which packets contend.
/// </summary>
internal sealed class QueueWiring
{
    /// <summary>In place of a line or a queue.</summary>
    public const int None = -1;

    private readonly ClockedSystem system;
    private readonly Network network;

    // By node and direction, whether a packet that asks for it could still be lost.
    private readonly bool[][] mayLose;

    public QueueWiring(ClockedSystem system)
    {
        this.system = system;
        network = system.Network;
        QueueOf = [.. network.Channels.Select(_ => None)];
        foreach ((int queue, QueueSite site) in system.Queues.Index())
        {
            Array.ForEach(site.Channels, channel => QueueOf[channel] = queue);
        }

        LineOf = new int[network.FirstSink][];
        mayLose = new bool[network.FirstSink][];
        for (int node = network.FirstSink - 1; node >= 0; node--)
        {
            LineOf[node] = [.. network.Directions[node].Select((_, way) => Add(system.Scenario, node, way))];
            mayLose[node] = new bool[LineOf[node].Length];
        }

        foreach ((int node, int direction) in network.DirectionsByStage.SelectMany(stage => stage).Reverse())
        {
            int line = LineOf[node][direction];
            mayLose[node][direction] = line == None || Lines[line].Any(MayLoseOn);
        }

        IsSafe = Array.ConvertAll(system.Queues, HoldsOnlyArrivals);
    }

    /// <summary>By line, its working channels.</summary>
    public List<int[]> Lines { get; } = [];

    /// <summary>By node and direction.</summary>
    public int[][] LineOf { get; }

    /// <summary>By channel, the output queue that sends on it, or the input queue that it ends in.</summary>
    public int[] QueueOf { get; }

    /// <summary>By queue, whether every packet in it is sure to arrive.</summary>
    public bool[] IsSafe { get; }

    private int Add(Scenario scenario, int node, int direction)
    {
        int[] channels = scenario.WorkingChannels(node, direction);
        if (channels.Length == 0)
        {
            return None;
        }

        Lines.Add(channels);
        return Lines.Count - 1;
    }

    private bool MayLoseOn(int channel) =>
        (QueueOf[channel] != None && !system.Switches.Blocks) || MayLoseAfter(channel);

    private bool MayLoseAfter(int channel) =>
        system.DirectionsAfter(channel).Any(direction => mayLose[network.Channels[channel].To][direction]);

    private bool HoldsOnlyArrivals(QueueSite site) =>
        site.Stage > 0 ? !site.Channels.Any(MayLoseAfter) : !mayLose[site.Node].Contains(true);
}
