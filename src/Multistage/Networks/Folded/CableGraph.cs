using Multistage.Text;

namespace Multistage.Networks;

/// <summary>Two channels, one each way, and the line of the file that gave them.</summary>
internal readonly record struct Cable(int One, int Other, int Line);

/// <summary>The nodes and cables of a folded network as they were given, with each switch's level.</summary>
internal sealed class CableGraph
{
    /// <summary>The level of a switch that no path joins to a host.</summary>
    public const int Unreached = -1;

    /// <summary>Where no <paramref name="hosts"/> are named, they are the nodes with one neighbour.</summary>
    public CableGraph(string[] names, Cable[] cables, int[]? hosts, string? origin)
    {
        Names = names;
        Cables = cables;
        Origin = origin;
        int[] ends = [.. cables.Select(cable => cable.One), .. cables.Select(cable => cable.Other)];
        Neighbours = Array.ConvertAll(NetworkBuilder.Group(ends, names.Length), Opposite);
        Hosts = hosts ?? [.. Enumerable.Range(0, names.Length).Where(node => Neighbours[node].Length == 1)];
        Levels = DistancesFromHosts();

        int[] Opposite(int[] places) =>
            [.. places.Select(place => ends[(place + cables.Length) % ends.Length]).Distinct()];
    }

    public string[] Names { get; }

    public Cable[] Cables { get; }

    public string? Origin { get; }

    /// <summary>By node, each once.</summary>
    public int[][] Neighbours { get; }

    public int[] Hosts { get; }

    /// <summary>By node: its distance from the nearest host.</summary>
    public int[] Levels { get; }

    public bool IsHost(int node) => Levels[node] == 0;

    public string Quoted(int node) => Place.Quote(Names[node]);

    private int[] DistancesFromHosts()
    {
        int[] levels = [.. Names.Select(_ => Unreached)];
        Array.ForEach(Hosts, host => levels[host] = 0);
        var waiting = new Queue<int>(Hosts);
        while (waiting.TryDequeue(out int node))
        {
            foreach (int next in Neighbours[node].Where(next => levels[next] == Unreached))
            {
                levels[next] = levels[node] + 1;
                waiting.Enqueue(next);
            }
        }

        return levels;
    }
}
