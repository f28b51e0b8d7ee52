namespace Multistage.Queueing;

/// <summary>For each outlet, the servers whose packets wait to enter it, in the order in which they were blocked.</summary>
internal sealed class BlockedServers(int outlets, int servers)
{
    public const int None = -1;

    private readonly int[] first = [.. Enumerable.Repeat(None, outlets)];
    private readonly int[] last = new int[outlets];

    // By server.
    private readonly int[] behind = new int[servers];

    public void Add(int outlet, int server)
    {
        behind[server] = None;
        if (first[outlet] == None)
        {
            first[outlet] = server;
        }
        else
        {
            behind[last[outlet]] = server;
        }

        last[outlet] = server;
    }

    /// <summary>The one that has waited longest, or <see cref="None"/>.</summary>
    public int Take(int outlet)
    {
        int server = first[outlet];
        if (server != None)
        {
            first[outlet] = behind[server];
        }

        return server;
    }
}
