using System.Runtime.CompilerServices;

namespace Multistage.Circuit;

/// <summary>
/// The system itself, on any wiring: its four events, and what follows from each in no time. A task claims a free link
/// of its direction, chosen uniformly. If there is none, it waits in the direction's line or rests. If none works, it
/// is stranded. Several directions toward its sink, a fork, count as one.
/// </summary>
internal sealed partial class Protocol
{
    private const int Nobody = -1;
    private const int Free = -2;

    private readonly Junction[] sources;
    private readonly Link[] links;
    private readonly int longestPath;
    private readonly bool saturated;
    private readonly bool recycledFirst;
    private readonly bool retries;
    private readonly bool thinks;

    // By link: Free, or else Nobody. But the first link of a direction that has a line gives the last input in it.
    private readonly int[] lines;

    // By input: the next in its line, which is a ring, so that the last leads to the first.
    private readonly int[] behind;

    // Null if the network has no forks.
    private readonly SharedLines? shared;

    // By input: the links that its first task holds, side by side, how many they are, and how many tasks it has.
    private readonly int[] paths;
    private readonly int[] lengths;
    private readonly long[] queues;

    // Inputs, by what their first tasks do. Only the stranded are in order.
    private readonly int[] transmitting;
    private readonly int[] resting;
    private readonly Queue<int> stranded = [];

    // By class of links: the times at which they were freed, less those at which they were claimed.
    private readonly double[] heldTimes;
    private double clock;

    public Protocol(Layout layout, Wiring wiring, CircuitTasks tasks)
    {
        sources = wiring.Inputs;
        links = wiring.Links;
        longestPath = layout.LongestPath;
        saturated = tasks.Population is null;
        recycledFirst = tasks.Order == StartOrder.RecycledFirst;
        retries = tasks.Retries;
        thinks = tasks.Thinks;
        lines = new int[links.Length];
        shared = wiring.Crossroads.Length > 0 ? new(wiring) : null;
        behind = new int[sources.Length];
        paths = new int[(long)sources.Length * longestPath];
        lengths = new int[sources.Length];
        queues = new long[sources.Length];
        transmitting = new int[sources.Length];
        resting = new int[retries ? sources.Length : 0];
        heldTimes = new double[layout.Classes.Count];
        Array.Fill(lines, Free);
    }

    /// <summary>How many tasks hold a whole path.</summary>
    public int Transmitting { get; private set; }

    /// <summary>How many tasks will try again.</summary>
    public int Resting { get; private set; }

    /// <summary>How many tasks are at no input.</summary>
    public long Thinking { get; set; }

    /// <summary>How many inputs have a task.</summary>
    public int Active { get; private set; }

    /// <summary>Whether the next event is <see cref="Lose"/>, which comes at once.</summary>
    public bool HasStranded => stranded.Count > 0;

    /// <summary>Gives an idle input its queue. Its first task has yet to start.</summary>
    public void Fill(int input, long tasks)
    {
        queues[input] = tasks;
        Active += Math.Sign(tasks);
    }

    /// <summary>Lets the first task of every input that has one start.</summary>
    public void StartAll<TChance>(ref TChance chance)
        where TChance : IChance
    {
        for (int input = 0; input < queues.Length; input++)
        {
            Start(queues[input] > 0 ? input : Nobody, ref chance);
        }
    }

    /// <summary>One of the transmitting tasks finishes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Complete<TChance>(int which, ref TChance chance)
        where TChance : IChance
    {
        int input = transmitting[which];
        Transmitting--;
        transmitting[which] = transmitting[Transmitting];
        Leave(input, ref chance);
    }

    /// <summary>The first of the stranded tasks leaves, as a finished one does.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Lose<TChance>(ref TChance chance)
        where TChance : IChance => Leave(stranded.Dequeue(), ref chance);

    /// <summary>One of the resting tasks tries again.</summary>
    public void Retry<TChance>(int which, ref TChance chance)
        where TChance : IChance
    {
        int input = resting[which];
        Resting--;
        resting[which] = resting[Resting];
        Advance(input, sources[input], ref chance);
    }

    /// <summary>A thinking task joins an input.</summary>
    public void Return<TChance>(ref TChance chance)
        where TChance : IChance
    {
        Thinking--;
        Start(Join(chance.Among(queues.Length)), ref chance);
    }

    /// <summary>
    /// Lets time pass. No link is held while nothing transmits, so the clock then starts anew, and a long pause costs
    /// it no digits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Wait(double time) => clock = Transmitting == 0 ? 0 : clock + time;

    /// <summary>Adds, for each class of links, the time that they were held since the last call.</summary>
    public void TakeHeldTimes(Span<double> sums)
    {
        for (int input = 0; input < lengths.Length; input++)
        {
            foreach (int link in PathOf(input))
            {
                heldTimes[links[link].Class] += clock;
            }
        }

        for (int i = 0; i < heldTimes.Length; i++)
        {
            sums[i] += heldTimes[i];
        }

        Array.Clear(heldTimes);
        clock = 0;
    }

    private Span<int> PathOf(int input) => paths.AsSpan(input * longestPath, lengths[input]);

    /// <summary>Frees a task's path, last link first, and starts the tasks that can now start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Leave<TChance>(int input, ref TChance chance)
        where TChance : IChance
    {
        Span<int> path = PathOf(input);
        for (int i = path.Length - 1; i >= 0; i--)
        {
            Release(path[i], ref chance);
        }

        lengths[input] = 0;

        // The inputs at which a task starts: the same one if it has a next task, and an idle one that this task joins.
        int next = input;
        int woken = Nobody;
        if (thinks)
        {
            Thinking++;
            next = Shorten(input);
        }
        else if (!saturated)
        {
            woken = Join(chance.Among(queues.Length));
            next = Shorten(input);
        }

        Start(recycledFirst ? woken : next, ref chance);
        Start(recycledFirst ? next : woken, ref chance);
    }

    /// <summary>Adds a task to a queue. Gives the input if it was idle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Join(int input)
    {
        bool wasIdle = queues[input] == 0;
        queues[input]++;
        Active += wasIdle ? 1 : 0;
        return wasIdle ? input : Nobody;
    }

    /// <summary>Takes a task from a queue. Gives the input if it has another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Shorten(int input)
    {
        bool fallsIdle = queues[input] == 1;
        queues[input]--;
        Active -= fallsIdle ? 1 : 0;
        return fallsIdle ? Nobody : input;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Start<TChance>(int input, ref TChance chance)
        where TChance : IChance
    {
        if (input != Nobody)
        {
            chance.Aim(input);
            Advance(input, sources[input], ref chance);
        }
    }

    /// <summary>Hands a link to the first in its direction's line, who advances, or else frees it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Release<TChance>(int link, ref TChance chance)
        where TChance : IChance
    {
        ref readonly Link released = ref links[link];
        ref int last = ref lines[link];

        // A branch that is seldom taken lets the line be fetched beside the link.
        if (released.Place < 0)
        {
            last = ref lines[link + released.Place];
        }

        int first;
        if (last >= 0)
        {
            first = behind[last];
            behind[last] = behind[first];
            last = first == last ? Nobody : last;
        }
        else if (shared is not null && shared.Take(link) is { } waiter)
        {
            first = waiter;
        }
        else
        {
            lines[link] = Free;
            heldTimes[released.Class] += clock;
            return;
        }

        paths[(first * longestPath) + lengths[first]] = link;
        lengths[first]++;
        Advance(first, released.End, ref chance);
    }

    /// <summary>Takes a task from a node as far as it can go.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Advance<TChance>(int input, Junction at, ref TChance chance)
        where TChance : IChance
    {
        int start = input * longestPath;
        int length = lengths[input];
        while (!at.IsSink)
        {
            int direction = chance.Direction(input, at);
            int link = links[direction].Place == 1 ? direction : Pick(direction, ref chance);
            if (link == Nobody || lines[link] != Free)
            {
                lengths[input] = length;
                Stop(input, direction);
                return;
            }

            ref readonly Link claimed = ref links[link];
            lines[link] = Nobody;
            heldTimes[claimed.Class] -= clock;
            paths[start + length] = link;
            length++;
            at = claimed.End;
        }

        lengths[input] = length;
        Transmit(input);
    }

    /// <summary>One of the free links of a direction, or Nobody.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private int Pick<TChance>(int direction, ref TChance chance)
        where TChance : IChance
    {
        if (shared?.LinksOf(direction) is { } scattered)
        {
            return Pick(scattered, ref chance);
        }

        int free = 0;
        foreach (int line in lines.AsSpan(direction, links[direction].Place))
        {
            free += line == Free ? 1 : 0;
        }

        if (free == 0)
        {
            return Nobody;
        }

        int link = direction - 1;
        for (int toPass = chance.Among(free); toPass >= 0; toPass -= lines[link] == Free ? 1 : 0)
        {
            link++;
        }

        return link;
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private int Pick<TChance>(int[] scattered, ref TChance chance)
        where TChance : IChance
    {
        int free = 0;
        foreach (int link in scattered)
        {
            free += lines[link] == Free ? 1 : 0;
        }

        if (free == 0)
        {
            return Nobody;
        }

        int place = -1;
        for (int toPass = chance.Among(free); toPass >= 0; toPass -= lines[scattered[place]] == Free ? 1 : 0)
        {
            place++;
        }

        return scattered[place];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Stop(int input, int direction)
    {
        if (links[direction].Place == 0)
        {
            stranded.Enqueue(input);
        }
        else if (retries)
        {
            Rest(input);
        }
        else
        {
            Enqueue(input, direction);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enqueue(int input, int direction)
    {
        if (shared is not null && shared.TryAdd(input, direction))
        {
            return;
        }

        int last = lines[direction];
        int ahead = last == Nobody ? input : last;

        // In an empty line it ends up behind itself.
        behind[input] = behind[ahead];
        behind[ahead] = input;
        lines[direction] = input;
    }

    /// <summary>Where tasks retry there are no lines, so nobody takes the links over.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Rest(int input)
    {
        foreach (int link in PathOf(input))
        {
            lines[link] = Free;
            heldTimes[links[link].Class] += clock;
        }

        lengths[input] = 0;
        resting[Resting] = input;
        Resting++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Transmit(int input)
    {
        int count = Transmitting;
        transmitting[count] = input;
        Transmitting = count + 1;
    }
}
