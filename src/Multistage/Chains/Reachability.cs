namespace Multistage.Chains;

/// <summary>
/// Finds the closed classes of a chain in linear time. Going through the states, keep each that reaches none kept
/// before it. That keeps one state of every closed class, and some transient ones, each of which comes before the
/// classes that it reaches. So the same pass over those kept, backwards, leaves only the classes.
/// </summary>
internal static class Reachability
{
    /// <summary><paramref name="successors"/> has, for each state, the states that can follow it.</summary>
    public static int[][] ClosedClasses(int[][] successors)
    {
        int[][] predecessors = Reversed(successors);
        List<int> candidates = ReachingNoEarlier(Enumerable.Range(0, successors.Length), predecessors);
        candidates.Reverse();
        List<int> oneOfEachClass = ReachingNoEarlier(candidates, predecessors);

        bool[] seen = new bool[successors.Length];
        List<int[]> classes = [];
        foreach (int state in oneOfEachClass)
        {
            List<int> members = Search(state, successors, seen);
            members.Sort();
            classes.Add([.. members]);
        }

        classes.Sort((one, other) => one[0].CompareTo(other[0]));
        return [.. classes];
    }

    private static List<int> ReachingNoEarlier(IEnumerable<int> states, int[][] predecessors)
    {
        bool[] reachesKept = new bool[predecessors.Length];
        List<int> kept = [];
        foreach (int state in states)
        {
            if (!reachesKept[state])
            {
                kept.Add(state);
                Search(state, predecessors, reachesKept);
            }
        }

        return kept;
    }

    /// <summary>Marks and lists the states, not seen before, to which the arrows lead from a start.</summary>
    private static List<int> Search(int start, int[][] arrows, bool[] seen)
    {
        List<int> found = [start];
        seen[start] = true;
        for (int i = 0; i < found.Count; i++)
        {
            foreach (int next in arrows[found[i]])
            {
                if (!seen[next])
                {
                    seen[next] = true;
                    found.Add(next);
                }
            }
        }

        return found;
    }

    private static int[][] Reversed(int[][] arrows)
    {
        List<int>[] reversed = Array.ConvertAll(arrows, _ => new List<int>());
        for (int from = 0; from < arrows.Length; from++)
        {
            foreach (int to in arrows[from])
            {
                reversed[to].Add(from);
            }
        }

        return Array.ConvertAll(reversed, list => list.ToArray());
    }
}
