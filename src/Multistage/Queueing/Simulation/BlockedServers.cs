namespace Multistage.Queueing;

/// <summary>
/// For each outlet and fork, the servers whose packets wait to enter it, in the order in which they were blocked.
/// </summary>
internal sealed class BlockedServers
{
    public const int None = -1;

    // By outlet or fork.
    private readonly int[] first;
    private readonly int[] last;

    // By outlet, the forks that it is part of; null if the network has none.
    private readonly int[][]? forksOf;

    // By server. Tickets compare the waiters of different lines.
    private readonly int[] behind;
    private readonly long[] tickets;
    private long nextTicket;

    public BlockedServers(PacketLayout layout, int servers)
    {
        int outlets = layout.Outlets.Length;
        first = [.. Enumerable.Repeat(None, outlets + layout.Forks.Length)];
        last = new int[first.Length];
        behind = new int[servers];
        tickets = new long[layout.Forks.Length > 0 ? servers : 0];
        if (layout.Forks.Length > 0)
        {
            ILookup<int, int> forks = layout
                .Forks.SelectMany((own, fork) => own.Select(outlet => (Outlet: outlet, Fork: outlets + fork)))
                .ToLookup(part => part.Outlet, part => part.Fork);
            forksOf = [.. Enumerable.Range(0, outlets).Select(outlet => forks[outlet].ToArray())];
        }
    }

    public void Add(int way, int server)
    {
        behind[server] = None;
        if (first[way] == None)
        {
            first[way] = server;
        }
        else
        {
            behind[last[way]] = server;
        }

        last[way] = server;
        if (forksOf is not null)
        {
            tickets[server] = nextTicket;
            nextTicket++;
        }
    }

    /// <summary>Of those that may enter an outlet, the one that has waited longest, or <see cref="None"/>.</summary>
    public int Take(int outlet)
    {
        int way = forksOf is null ? outlet : LongestWaitedFor(outlet, forksOf[outlet]);
        int server = first[way];
        if (server != None)
        {
            first[way] = behind[server];
        }

        return server;
    }

    private int LongestWaitedFor(int outlet, int[] forks)
    {
        int way = outlet;
        foreach (int fork in forks)
        {
            way = FirstTicket(fork) < FirstTicket(way) ? fork : way;
        }

        return way;
    }

    private long FirstTicket(int way) => first[way] == None ? long.MaxValue : tickets[first[way]];
}
