using Multistage.Text;

namespace Multistage.Networks;

/// <summary>
/// Refuses a graph unless it is in one part and every shortest path between hosts rises and then falls. It costs a
/// search of the graph for each set of switches that a host is joined to.
/// </summary>
internal sealed class CableRules(CableGraph graph)
{
    private const int None = -1;
    private const int LongestPathShown = 12;
    private const double MostSearchSteps = 4e9;
    private const string Rule = "every shortest path between hosts must rise and then fall, as in a fat tree";

    /// <exception cref="InputException">It names the path, or the nodes that no path joins.</exception>
    public void Check()
    {
        RefuseLoops();
        RequireHosts();
        RequireLevels();
        int[] unlike = [.. graph.Hosts.DistinctBy(SwitchesOf, SequenceComparer.Instance)];
        Limits.Require(2.0 * unlike.Length * graph.Cables.Length, MostSearchSteps, "steps to check the hosts' paths");
        Array.ForEach(unlike, RequirePathsFrom);
    }

    private int[] SwitchesOf(int host) => [.. graph.Neighbours[host].Order()];

    private void RefuseLoops()
    {
        int loop = Array.FindIndex(graph.Cables, cable => cable.One == cable.Other);
        if (loop != None)
        {
            (int node, _, int line) = graph.Cables[loop];
            throw new Place(graph.Origin, line).Error($"a cable joins {graph.Quoted(node)} to itself");
        }
    }

    private void RequireHosts()
    {
        if (graph.Hosts.Length == 0)
        {
            Cable first = graph.Cables[0];
            throw new Place(graph.Origin, first.Line).Error(
                "the network has no host, which is a node with one neighbour or one that the file names. "
                    + "If every node has a host of its own, as in a ring or a mesh, "
                    + $"the path {Show([first.One, first.Other])} stays within a level; {Rule}"
            );
        }

        int stray = Array.IndexOf(graph.Levels, CableGraph.Unreached);
        if (stray != None)
        {
            throw InParts(graph.Hosts[0], stray);
        }
    }

    private void RequireLevels()
    {
        foreach ((int one, int other, int line) in graph.Cables)
        {
            if (graph.Levels[one] != graph.Levels[other])
            {
                continue;
            }

            string joined = graph.IsHost(one) ? "two hosts" : $"switches within level {graph.Levels[one]}";
            throw new Place(graph.Origin, line).Error(
                $"the cable from {graph.Quoted(one)} to {graph.Quoted(other)} joins {joined}, "
                    + $"so the path {Show(PathOver(one, other))} does not rise and fall; "
                    + "every cable must join two levels, and a node's level is its distance from the nearest host"
            );
        }
    }

    /// <summary>From a host over a cable to another host, if there is one, and if it can without passing a node twice.</summary>
    private List<int> PathOver(int one, int other)
    {
        int[] first = WayToHost(one, avoided: []);
        int[] second = WayToHost(other, avoided: []);
        (int[] Back, int[] Onward)[] choices =
        [
            (first, WayToHost(other, avoided: [.. first])),
            (WayToHost(one, avoided: [.. second]), second),
            (first, WayToHost(other, avoided: [first[^1]])),
            (first, second),
        ];
        (int[] back, int[] onward) = Array.Find(choices, ways => ways is ([_, ..], [_, ..]));
        return [.. back.Reverse(), .. onward];
    }

    /// <summary>From a node to a nearest host. It is empty if the avoided nodes bar the way to all.</summary>
    private int[] WayToHost(int start, HashSet<int> avoided)
    {
        Dictionary<int, int> before = new() { [start] = None };
        var waiting = new Queue<int>([start]);
        while (waiting.TryDequeue(out int node))
        {
            if (graph.IsHost(node))
            {
                return [.. WayBack(node).Reverse()];
            }

            foreach (int next in graph.Neighbours[node])
            {
                if (!avoided.Contains(next) && before.TryAdd(next, node))
                {
                    waiting.Enqueue(next);
                }
            }
        }

        return [];

        IEnumerable<int> WayBack(int end)
        {
            for (int node = end; node != None; node = before[node])
            {
                yield return node;
            }
        }
    }

    /// <summary>A breadth-first search that notes where a shortest path has fallen, and where one has risen again.</summary>
    private void RequirePathsFrom(int host)
    {
        var visits = new Visit[graph.Names.Length];
        Array.Fill(visits, new(Distance: None, Before: None, FellFrom: None, StrayedFrom: None));
        visits[host].Distance = 0;
        var waiting = new Queue<int>([host]);
        while (waiting.TryDequeue(out int node))
        {
            if (node != host && graph.IsHost(node))
            {
                continue;
            }

            foreach (int next in graph.Neighbours[node])
            {
                if (visits[next].Distance == None)
                {
                    visits[next].Distance = visits[node].Distance + 1;
                    visits[next].Before = node;
                    waiting.Enqueue(next);
                }

                if (visits[next].Distance == visits[node].Distance + 1)
                {
                    NoteStep(visits, node, next);
                }
            }
        }

        foreach (int other in graph.Hosts)
        {
            if (visits[other].Distance == None)
            {
                throw InParts(host, other);
            }

            if (visits[other].StrayedFrom != None)
            {
                throw new Place(graph.Origin).Error(
                    $"the path {Show(StrayPath(visits, other))} does not rise and fall, but rises again; {Rule}"
                );
            }
        }
    }

    private void NoteStep(Visit[] visits, int node, int next)
    {
        bool rises = graph.Levels[next] > graph.Levels[node];
        if (!rises)
        {
            visits[next].FellFrom = node;
        }

        if (visits[node].StrayedFrom != None || (rises && visits[node].FellFrom != None))
        {
            visits[next].StrayedFrom = node;
        }
    }

    /// <summary>Walks back to where the path rose again, over its last fall, and on to the start.</summary>
    private static List<int> StrayPath(Visit[] visits, int end)
    {
        List<int> path = [end];
        while (visits[path[^1]].StrayedFrom != None)
        {
            path.Add(visits[path[^1]].StrayedFrom);
        }

        path.Add(visits[path[^1]].FellFrom);
        while (visits[path[^1]].Before != None)
        {
            path.Add(visits[path[^1]].Before);
        }

        path.Reverse();
        return path;
    }

    private InputException InParts(int one, int other) =>
        new Place(graph.Origin).Error(
            $"the network is in two parts or more: no path over switches joins {graph.Quoted(one)} to {graph.Quoted(other)}"
        );

    private string Show(List<int> path)
    {
        string[] names = [.. path.Select(graph.Quoted)];
        return string.Join(
            " -> ",
            names.Length <= LongestPathShown ? names : [.. names[..LongestPathShown], "...", names[^1]]
        );
    }

    /// <summary>
    /// The nodes before this one on shortest paths: on any, on one that falls to it, and on one that has risen again.
    /// </summary>
    private record struct Visit(int Distance, int Before, int FellFrom, int StrayedFrom);
}
