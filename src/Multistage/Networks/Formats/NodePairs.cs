using Multistage.Text;

namespace Multistage.Networks;

/// <summary>
/// The pairs of nodes that a file lists. Whether they are channels or cables, and whether a pair and its reverse are
/// one cable, is known only once all are read.
/// </summary>
internal sealed class NodePairs(NetworkBuilder builder, string origin)
{
    private readonly List<Pair> pairs = [];
    private readonly Dictionary<(int From, int To), int> totals = [];
    private double total;

    /// <summary>Adds a pair from the builder's present line.</summary>
    public void Add(int from, int to, int count = 1)
    {
        total += count;
        Limits.Require(total, Limits.Channels, "channels");
        pairs.Add(new Pair(from, to, count, builder.Line));
        totals[(from, to)] = totals.GetValueOrDefault((from, to)) + count;
    }

    /// <summary>Each pair is a channel. If all of them go both ways, the network is folded.</summary>
    public Network AsChannels()
    {
        if (!pairs.Exists(IsReversed))
        {
            pairs.ForEach(Connect);
            return builder.Build();
        }

        if (pairs.Find(IsOneWay) is not { } single)
        {
            return AsNeighbours(hosts: null);
        }

        const string Rule = "a folded network lists every channel both ways";
        if (2 * pairs.Count(IsReversed) > pairs.Count)
        {
            throw PlaceOf(single).Error($"the channel {Show(single)} has none back, though most have; {Rule}");
        }

        Pair closing = FirstReversal();
        throw PlaceOf(closing)
            .Error(
                $"the network has a cycle: {builder.Name(closing.To)} -> {Show(closing)}; "
                    + $"{Rule}, but {Show(single)} on line {single.Line} has none back"
            );
    }

    /// <summary>Each pair is a cable, unless the whole list gives every cable from both of its ends.</summary>
    public Network AsCables(IEnumerable<int>? hosts)
    {
        if (pairs.Exists(IsReversed) && pairs.Find(IsOneWay) is { } single)
        {
            Pair again = FirstReversal();
            throw PlaceOf(again)
                .Error(
                    $"{Ends(again)} are also listed the other way round, which may be the same cable or a second one, "
                        + $"since {Ends(single)} on line {single.Line} are not; "
                        + "list each cable once, and parallel ones the same way round"
                );
        }

        return AsNeighbours(hosts);
    }

    /// <summary>Each pair is a node and a neighbour. A cable may be listed from one of its ends or from both.</summary>
    public Network AsNeighbours(IEnumerable<int>? hosts)
    {
        foreach (Pair pair in pairs)
        {
            int forth = totals[(pair.From, pair.To)];
            if (IsReversed(pair) && Back(pair) != forth)
            {
                throw PlaceOf(pair)
                    .Error(
                        $"{Ends(pair)} are joined by {forth} from the first but by {Back(pair)} from the second; "
                            + "a cable is a channel each way, so the two numbers must agree"
                    );
            }

            if (!IsReversed(pair) || pair.From < pair.To)
            {
                Connect(pair);
            }
        }

        return builder.BuildFolded(hosts);
    }

    private int Back(Pair pair) => totals.GetValueOrDefault((pair.To, pair.From));

    private bool IsReversed(Pair pair) => pair.From != pair.To && Back(pair) > 0;

    /// <summary>A loop is its own reverse.</summary>
    private bool IsOneWay(Pair pair) => Back(pair) == 0;

    /// <summary>The first pair whose reverse stands above it.</summary>
    private Pair FirstReversal()
    {
        HashSet<(int, int)> seen = [];
        return pairs
            .Where(IsReversed)
            .First(pair => seen.Add((pair.From, pair.To)) && seen.Contains((pair.To, pair.From)));
    }

    private void Connect(Pair pair)
    {
        builder.Line = pair.Line;
        builder.Connect(pair.From, pair.To, pair.Count);
    }

    private Place PlaceOf(Pair pair) => new(origin, pair.Line);

    private string Show(Pair pair) => $"{builder.Name(pair.From)} -> {builder.Name(pair.To)}";

    private string Ends(Pair pair) => $"{builder.Name(pair.From)} and {builder.Name(pair.To)}";

    private sealed record Pair(int From, int To, int Count, int Line);
}
