using System.Runtime.InteropServices;
using Multistage.Workloads;

namespace Multistage.Buffered;

/// <summary>
/// A state of the chain, unpacked so that a cycle can change it. Packed, it is each list's length and then its items. A
/// packet is twice the number of its aim, plus 1 if it is the one that is followed.
/// </summary>
internal sealed class Contents
{
    /// <summary>The origin of a packet that is lost, and does not go back, if it is refused.</summary>
    public const int Nowhere = -1;

    private readonly QueueSite[] sites;
    private readonly List<int>[] lists;
    private readonly List<int> firstCycle = [];

    public Contents(ClockedSystem system, int lines)
    {
        sites = system.Queues;
        Queues = Empty(sites.Length);
        Bursts = Empty(system.Switches.Burst is null ? 0 : system.Network.SourceCount);
        Lines = Empty(lines);
        lists = [.. Queues, .. Bursts, .. Lines, firstCycle];

        static List<int>[] Empty(int count) => [.. Enumerable.Range(0, count).Select(_ => new List<int>())];
    }

    /// <summary>By queue, its packets from the oldest.</summary>
    public List<int>[] Queues { get; }

    /// <summary>With bursts, by source: the packet that it sends while it is on, or nothing while it is off.</summary>
    public List<int>[] Bursts { get; }

    /// <summary>Within a cycle, the sorted requests for each direction.</summary>
    public List<int>[] Lines { get; }

    /// <summary>
    /// With bursts: whether this cycle is the first, in which a source is on with the chance of its load.
    /// </summary>
    public bool IsFirstCycle
    {
        get => firstCycle.Count > 0;
        set
        {
            firstCycle.Clear();
            firstCycle.AddRange(value ? [0] : []);
        }
    }

    public static int Packet(int aim) => 2 * aim;

    public static int AimOf(int packet) => packet / 2;

    public static bool IsFollowed(int packet) => packet % 2 == 1;

    public static int Followed(int packet) => packet | 1;

    public static int WithAim(int packet, int aim) => Packet(aim) + (packet % 2);

    /// <summary>Puts a packet in a line, with the queue to which it goes back if it is refused.</summary>
    public void Request(int line, int packet, int origin)
    {
        Lines[line].Add(checked((packet * (sites.Length + 1)) + origin + 1));
        Lines[line].Sort();
    }

    public (int Packet, int Origin) Read(int request) =>
        (request / (sites.Length + 1), (request % (sites.Length + 1)) - 1);

    /// <summary>A queue offers all its heads alike until they leave, so their order says nothing.</summary>
    public void SortHeads(int queue) =>
        CollectionsMarshal.AsSpan(Queues[queue])[..Math.Min(Queues[queue].Count, sites[queue].Heads)].Sort();

    public void Unpack(int[] state)
    {
        int next = 0;
        foreach (List<int> list in lists)
        {
            int length = state[next++];
            list.Clear();
            for (int end = next + length; next < end; next++)
            {
                list.Add(state[next]);
            }
        }
    }

    public int[] Pack()
    {
        int size = lists.Length;
        foreach (List<int> list in lists)
        {
            size += list.Count;
        }

        int[] state = new int[size];
        int next = 0;
        foreach (List<int> list in lists)
        {
            state[next++] = list.Count;
            foreach (int item in list)
            {
                state[next++] = item;
            }
        }

        return state;
    }
}
