using Multistage.Networks;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>
/// Finds renamings of a scenario's nodes that change nothing in it: not its channels, failures, loads or destinations.
/// For each node from the last, it seeks those that fix the nodes before it and move it where none yet does, so a few
/// generate all. The search is bounded: fewer renamings lump fewer states, and are no less exact.
/// </summary>
internal sealed class Automorphisms
{
    private const int MostNodes = 256;
    private const int MostTrials = 200_000;

    private readonly (int Depth, Expr? Load, Expr? Weight)[] colors;
    private readonly Tie[,] ties;

    // Each node is joined to one before it if it can be, so that a wrong image soon shows.
    private readonly List<int> order = [];
    private int trials;

    private Automorphisms(Scenario scenario)
    {
        Network network = scenario.Network;
        int count = network.Names.Length;
        colors = [.. Enumerable.Range(0, count).Select(Color)];
        ties = new Tie[count, count];
        foreach ((int number, Channel channel) in network.Channels.Index())
        {
            ref Tie tie = ref ties[channel.From, channel.To];
            tie = scenario.Working[number]
                ? tie with
                {
                    Working = tie.Working + 1,
                }
                : tie with
                {
                    Failed = tie.Failed + 1,
                };
        }

        foreach ((int source, Destination[] own) in (scenario.OwnDestinations ?? []).Index())
        {
            foreach ((int sink, Fraction chance) in own)
            {
                ref Tie tie = ref ties[source, network.FirstSink + sink];
                tie = tie with { Traffic = chance + (tie.Traffic ?? 0) };
            }
        }

        for (int node = 0; node < count; node++)
        {
            Visit(node);
        }

        (int, Expr?, Expr?) Color(int node) =>
            (
                network.Depth[node],
                node < network.SourceCount ? scenario.Loads[node] : null,
                node >= network.FirstSink ? scenario.Weights[node - network.FirstSink] : null
            );
    }

    /// <summary>Each gives the image of every node.</summary>
    public static List<int[]> Of(Scenario scenario) =>
        scenario.Network.Names.Length > MostNodes ? [] : new Automorphisms(scenario).Generators();

    /// <summary>All that repeated <paramref name="maps"/> make of an item.</summary>
    public static List<int> Orbit(int item, IEnumerable<int[]> maps)
    {
        List<int> orbit = [item];
        HashSet<int> seen = [item];
        for (int i = 0; i < orbit.Count; i++)
        {
            int member = orbit[i];
            orbit.AddRange(maps.Select(map => map[member]).Where(seen.Add));
        }

        return orbit;
    }

    private void Visit(int node)
    {
        if (order.Contains(node))
        {
            return;
        }

        order.Add(node);
        for (int other = 0; other < colors.Length; other++)
        {
            if (ties[node, other] != default || ties[other, node] != default)
            {
                Visit(other);
            }
        }
    }

    private List<int[]> Generators()
    {
        List<int[]> generators = [];
        for (int place = order.Count - 1; place >= 0; place--)
        {
            foreach (int image in order.Skip(place + 1))
            {
                int[] images = [.. Enumerable.Range(0, order.Count)];
                if (!Orbit(order[place], generators).Contains(image) && Completes(images, place, image))
                {
                    generators.Add(images);
                }
            }
        }

        return generators;
    }

    /// <summary>Whether the images before a place, with this one there, extend to all nodes.</summary>
    private bool Completes(int[] images, int place, int image)
    {
        int node = order[place];
        if (!colors[node].Equals(colors[image]) || ++trials > MostTrials)
        {
            return false;
        }

        for (int earlier = 0; earlier < place; earlier++)
        {
            int other = order[earlier];
            int its = images[other];
            if (its == image || ties[node, other] != ties[image, its] || ties[other, node] != ties[its, image])
            {
                return false;
            }
        }

        images[node] = image;
        return place + 1 == order.Count || order.Exists(next => Completes(images, place + 1, next));
    }

    /// <summary>The channels from one node to another, and the chance that a source's packet is for a sink.</summary>
    private readonly record struct Tie(int Working, int Failed, Fraction? Traffic);
}
