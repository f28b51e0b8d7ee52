namespace Multistage.Circuit;

/// <summary>A task in a line, and the direction or fork that it asked for.</summary>
internal readonly record struct Waiter(int Input, int Way);

/// <summary>
/// The lines at <see cref="Crossroads"/>. All who wait at one stand in a single line, and a freed link goes to the
/// first who can use it. That costs a walk along the line, which is no longer than the node has inputs.
/// </summary>
internal sealed class SharedLines
{
    private readonly List<List<Waiter>> lines = [];

    // By link, direction or fork; null away from the crossroads.
    private readonly List<Waiter>?[] lineAt;
    private readonly int[]?[] linksOf;

    public SharedLines(Wiring wiring)
    {
        lineAt = new List<Waiter>[wiring.Links.Length];
        linksOf = new int[wiring.Links.Length][];
        foreach (Crossroads node in wiring.Crossroads)
        {
            List<Waiter> line = [];
            lines.Add(line);
            foreach ((int way, int[] links) in node.LinksByWay)
            {
                linksOf[way] = links;
                lineAt[way] = line;
                Array.ForEach(links, link => lineAt[link] = line);
            }
        }
    }

    public IEnumerable<IReadOnlyList<Waiter>> Lines => lines;

    /// <summary>Those that a task may take, in increasing order; null if the way has a line of its own.</summary>
    public int[]? LinksOf(int way) => linksOf[way];

    /// <summary>False if the way has a line of its own.</summary>
    public bool TryAdd(int input, int way)
    {
        lineAt[way]?.Add(new(input, way));
        return lineAt[way] is not null;
    }

    /// <summary>The first in line who can use this link, who leaves the line; null if there is none.</summary>
    public int? Take(int link)
    {
        List<Waiter>? line = lineAt[link];
        for (int place = 0; place < line?.Count; place++)
        {
            if (Array.BinarySearch(linksOf[line[place].Way]!, link) >= 0)
            {
                int input = line[place].Input;
                line.RemoveAt(place);
                return input;
            }
        }

        return null;
    }

    public void Clear() => lines.ForEach(line => line.Clear());
}
