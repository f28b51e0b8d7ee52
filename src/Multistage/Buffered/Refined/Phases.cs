using Multistage.Chains;

namespace Multistage.Buffered;

/// <summary>
/// The joint chain of the independent links into a switch, and what it brings to one queue. Equal links count as a
/// multiset, so k of m states have C(m + k - 1, k) phases.
/// </summary>
internal sealed class Phases<T>
    where T : IScalar<T>
{
    // By phase, how many links are in each state.
    private int[][] census =
    [
        [],
    ];

    /// <summary>A packet asks for the queue with the chance <paramref name="turn"/>, else it passes.</summary>
    public Phases(IEnumerable<(Link<T> Link, int Count)> inputs, T turn, T passes, CancellationToken cancellation)
    {
        foreach ((Link<T> link, int count) in inputs)
        {
            int firstState = census[0].Length;
            int added = link.States > 1 ? link.States : 0;
            census = Array.ConvertAll(census, int[] (counts) => [.. counts, .. new int[added]]);
            for (int copy = 0; copy < count; copy++)
            {
                cancellation.ThrowIfCancellationRequested();
                Include(link, firstState, turn, passes);
            }
        }

        AtLeast = Array.ConvertAll(Exactly, Arrivals.TailSums);
        MostArrivals = Exactly.Max(chances => chances.Length) - 1;
    }

    public int Count => Moves.Length;

    /// <summary>By phase, the chance of each next phase. That does not depend on the arrivals.</summary>
    public T[][] Moves { get; private set; } =
    [
        [1],
    ];

    /// <summary>By phase, the chances of 0, 1, 2, ... arrivals, as far as they are above 0.</summary>
    public T[][] Exactly { get; private set; } =
    [
        [1],
    ];

    /// <summary>The same for so many or more.</summary>
    public T[][] AtLeast { get; }

    /// <summary>By phase, the sum of its links' <see cref="Link{T}.Heat"/>.</summary>
    public double[] Heat { get; private set; } = [0];

    public int MostArrivals { get; }

    /// <summary>The chance that so many packets are taken, if there is <paramref name="room"/> for that many.</summary>
    public T Taken(int phase, int packets, int room)
    {
        T[] chances = packets == room ? AtLeast[phase] : Exactly[phase];
        return packets < chances.Length && packets <= room ? chances[packets] : 0;
    }

    /// <summary>
    /// The chance of a step between levels. A level is the number of packets that a queue keeps when it has sent one,
    /// from 0 to one less than its <paramref name="places"/>.
    /// </summary>
    public T Step(int phase, int from, int to, int places)
    {
        T chance = Taken(phase, to + 1 - from, places - from);
        return from == 0 && to == 0 ? chance + Exactly[phase][0] : chance;
    }

    /// <summary>Weights of phases, one cycle later.</summary>
    public T[] Advanced(T[] weights)
    {
        T[] later = Rows.Zeros<T>(Count);
        for (int phase = 0; phase < Count; phase++)
        {
            Rows.AddScaled(later, weights[phase], Moves[phase]);
        }

        return later;
    }

    private static T[] WithOneMore(T[] chances, T comes, T stays)
    {
        T[] sums = Rows.Zeros<T>(chances.Length + 1);
        Rows.AddScaled<T>(sums, stays, chances);
        Rows.AddScaled<T>(sums.AsSpan(1), comes, chances);
        return sums[^1].IsZero ? sums[..^1] : sums;
    }

    private void Include(Link<T> link, int firstState, T turn, T passes)
    {
        (int[][] joined, List<(int Phase, int State)> origins) = Join(link.States, firstState);
        var moves = new T[origins.Count][];
        var exactly = new T[origins.Count][];
        double[] heat = new double[origins.Count];
        for (int next = 0; next < origins.Count; next++)
        {
            (int phase, int state) = origins[next];
            T carries = link.Carries[state];
            moves[next] = Combined(Moves[phase], link.Moves[state], joined, origins.Count);
            exactly[next] = WithOneMore(Exactly[phase], carries * turn, link.Idles[state] + (carries * passes));
            heat[next] = Heat[phase] + link.Heat[state];
        }

        Moves = moves;
        Exactly = exactly;
        Heat = heat;
    }

    private static T[] Combined(T[] ofPhase, T[] ofLink, int[][] joined, int count)
    {
        T[] row = Rows.Zeros<T>(count);
        for (int phase = 0; phase < ofPhase.Length; phase++)
        {
            for (int state = 0; state < ofLink.Length && !ofPhase[phase].IsZero; state++)
            {
                row[joined[phase][state]] += ofPhase[phase] * ofLink[state];
            }
        }

        return row;
    }

    /// <summary>The new phase for each old one and state of a further link, and one such pair for each.</summary>
    private (int[][] Joined, List<(int Phase, int State)> Origins) Join(int states, int firstState)
    {
        Dictionary<int[], int> numbers = new(SequenceComparer.Instance);
        List<int[]> joinedCensus = [];
        List<(int Phase, int State)> origins = [];
        int[][] joined = new int[Count][];
        for (int phase = 0; phase < Count; phase++)
        {
            joined[phase] = new int[states];
            for (int state = 0; state < states; state++)
            {
                int[] counts = [.. census[phase]];
                if (states > 1)
                {
                    counts[firstState + state]++;
                }

                if (numbers.TryAdd(counts, origins.Count))
                {
                    origins.Add((phase, state));
                    joinedCensus.Add(counts);
                }

                joined[phase][state] = numbers[counts];
            }
        }

        census = [.. joinedCensus];
        return (joined, origins);
    }
}
