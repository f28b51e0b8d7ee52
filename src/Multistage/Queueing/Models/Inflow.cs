using Multistage.Chains;

namespace Multistage.Queueing;

/// <summary>So many equal links, each of whose packets asks for a queue with the chance <c>Turn</c>.</summary>
internal sealed record LinkInput<T>(BirthDeathLink<T> Link, int Count, T Turn)
    where T : IScalar<T>;

/// <summary>A change of phase, at a rate. One that brings a packet may keep the phase.</summary>
internal readonly record struct PhaseMove<T>(int To, T Rate);

/// <summary>
/// The joint chain of the independent links into a switch, and what it brings to one queue. Equal links count as a
/// multiset, so k of m states have C(m + k - 1, k) phases. From every phase but the first, some link can fall to an
/// earlier one.
/// </summary>
internal sealed class Inflow<T>
    where T : IScalar<T>
{
    public Inflow(LinkInput<T>[] inputs)
    {
        Inputs = inputs;
        List<int[]>[] censuses = Array.ConvertAll(inputs, input => Censuses(input.Link.States, input.Count));
        Phases = censuses.Aggregate(1, (product, ofInput) => product * ofInput.Count);
        Quiet = [.. Enumerable.Range(0, Phases).Select(_ => new List<PhaseMove<T>>())];
        Bringing = [.. Enumerable.Range(0, Phases).Select(_ => new List<PhaseMove<T>>())];
        Sending = Array.ConvertAll(inputs, _ => Rows.Zeros<T>(Phases));
        int stride = 1;
        for (int input = 0; input < inputs.Length; input++)
        {
            Include(input, censuses[input], stride);
            stride *= censuses[input].Count;
        }
    }

    public LinkInput<T>[] Inputs { get; }

    public int Phases { get; }

    /// <summary>By phase, the moves that bring the queue nothing.</summary>
    public List<PhaseMove<T>>[] Quiet { get; }

    /// <summary>By phase, the moves that bring it a packet.</summary>
    public List<PhaseMove<T>>[] Bringing { get; }

    /// <summary>By input and phase, the rate of its links' packets, wherever they go.</summary>
    public T[][] Sending { get; }

    /// <summary>Every way to put the links into states, as the count in each, from all in the first on.</summary>
    private static List<int[]> Censuses(int states, int links)
    {
        int[] lowest = new int[states];
        lowest[0] = links;
        List<int[]> found = [lowest];
        HashSet<int[]> seen = new(SequenceComparer.Instance);
        for (int next = 0; next < found.Count; next++)
        {
            for (int state = 0; state < states - 1; state++)
            {
                if (found[next][state] > 0 && seen.Add(Moved(found[next], state, +1)))
                {
                    found.Add(Moved(found[next], state, +1));
                }
            }
        }

        return found;
    }

    private static int[] Moved(int[] census, int state, int step)
    {
        int[] after = [.. census];
        after[state]--;
        after[state + step]++;
        return after;
    }

    /// <summary>A phase is a number with one digit for each input, and this one's counts <paramref name="stride"/>.</summary>
    private void Include(int input, List<int[]> censuses, int stride)
    {
        (BirthDeathLink<T> link, _, T turn) = Inputs[input];
        T passes = T.IsRoundedBelow(1 - turn, 0) ? 0 : 1 - turn;
        Dictionary<int[], int> digits = new(SequenceComparer.Instance);
        censuses.ForEach(census => digits[census] = digits.Count);
        for (int phase = 0; phase < Phases; phase++)
        {
            int digit = phase / stride % censuses.Count;
            int[] census = censuses[digit];
            for (int state = 0; state < census.Length; state++)
            {
                if (census[state] == 0)
                {
                    continue;
                }

                T falls = census[state] * link.Falls[state];
                T stays = census[state] * link.Stays[state];
                Sending[input][phase] += falls + stays;
                Add(Quiet, +1, census[state] * link.Rises[state]);
                Add(Quiet, -1, falls * passes);
                Add(Bringing, -1, falls * turn);
                Add(Bringing, 0, stays * turn);

                void Add(List<PhaseMove<T>>[] moves, int step, T rate)
                {
                    if (!rate.IsZero)
                    {
                        int next = digits[Moved(census, state, step)];
                        moves[phase].Add(new(phase + ((next - digit) * stride), rate));
                    }
                }
            }
        }
    }
}
