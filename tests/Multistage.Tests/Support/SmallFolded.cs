using Multistage.Networks;

namespace Multistage.Tests;

/// <summary>A small random folded network, with a slow way to route it that knows only its cables.</summary>
internal sealed record SmallFolded((string One, string Other)[] Cables, string[] Hosts)
{
    public Network Network => field ??= Network.FromCables(Cables, Hosts);

    /// <summary>
    /// The first that is valid. It has up to three levels, and may have parallel cables, hosts on two switches and
    /// cables that no path uses.
    /// </summary>
    public static SmallFolded From(int seed, int mostHosts = 5)
    {
        var random = new Random(seed);
        while (true)
        {
            SmallFolded drawn = Draw(random, mostHosts);
            try
            {
                _ = drawn.Network;
                return drawn;
            }
            catch (InputException) { }
        }
    }

    /// <summary>It need not be valid.</summary>
    public static SmallFolded Draw(Random random, int mostHosts)
    {
        string[] hosts = [.. Enumerable.Range(0, random.Next(2, mostHosts + 1)).Select(host => $"h{host}")];
        List<(string, string)> cables = [];
        string[] lower = hosts;
        int levels = random.GetItems([1, 2, 2, 2, 2, 3, 3, 3], 1)[0];
        for (int level = 1; level <= levels; level++)
        {
            int width = random.Next(level < levels ? 2 : 1, level == 1 ? 5 : 4);
            string[] upper = [.. Enumerable.Range(0, width).Select(node => $"s{level}_{node}")];
            foreach (string node in lower)
            {
                bool isFull = level > 1 && random.Next(2) == 0;
                string[] ends = isFull ? upper : random.GetItems(upper, random.Next(5) == 0 ? 2 : 1);
                cables.AddRange(ends.Select(end => (node, end)));
            }

            lower = [.. upper.Where(node => cables.Any(cable => cable.Item2 == node))];
        }

        return new([.. cables], hosts);
    }

    /// <summary>The level is in a switch's name.</summary>
    public static int Level(string node) => node[0] == 'h' ? 0 : node[1] - '0';

    public IEnumerable<string> Neighbours(string node) =>
        Cables
            .Where(cable => cable.One == node || cable.Other == node)
            .Select(cable => cable.One == node ? cable.Other : cable.One);

    /// <summary>Every shortest path between two hosts, of any shape.</summary>
    public string[][] ShortestPaths(string from, string to) => Shortest(from, to, _ => true);

    /// <summary>Every shortest one of the paths that rise and fall, over the steps that work.</summary>
    public string[][] Routes(string from, string to, Func<string, string, bool> works) =>
        Shortest(from, to, path => RisesAndFalls(path) && works(path[^2], path[^1]));

    public static bool RisesAndFalls(string[] path)
    {
        int[] steps = [.. path.Zip(path.Skip(1), (from, to) => Level(to) - Level(from))];
        return steps.SkipWhile(step => step == 1).All(step => step == -1);
    }

    public override string ToString() => string.Join(' ', Cables.Select(cable => $"{cable.One}~{cable.Other}"));

    private string[][] Shortest(string from, string to, Func<string[], bool> isAllowed)
    {
        string[][] paths =
        [
            [from],
        ];
        while (paths.Length > 0)
        {
            string[][] longer = [.. paths.SelectMany(Extended).Where(isAllowed)];
            string[][] arrived = Array.FindAll(longer, path => path[^1] == to);
            if (arrived.Length > 0)
            {
                return arrived;
            }

            paths = Array.FindAll(longer, path => Level(path[^1]) > 0);
        }

        return [];

        IEnumerable<string[]> Extended(string[] path) =>
            Neighbours(path[^1]).Distinct().Except(path.Skip(1)).Select(next => path.Append(next).ToArray());
    }
}
